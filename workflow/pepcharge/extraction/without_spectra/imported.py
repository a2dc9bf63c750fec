"""A run that Xu et al.'s own program extracted, as a result of ours.

Their folder has the CSDs (csd.csv), the readings of each scan (extracted_intensity_df.csv), or
both. Until they are translated, peptides go by their names in that program's notation.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import I_COLUMNS, P_COLUMNS, charge_labels, csd_table, outside_window
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.extraction.aggregation.published import aggregate
from pepcharge.extraction.results.run_result import (
    RunResult,
    left_out_table,
    summary_without_spectra,
)
from pepcharge.extraction.run_files import SCAN_COLUMNS
from pepcharge.readers.extracted import parse_notation, read_extracted
from pepcharge.support.files import StrPath, checksum
from pepcharge.support.log import counted
from pepcharge.support.stamps import Recipe, stamped


def import_extracted(run: str, folder: StrPath, recipe: Recipe) -> tuple[RunResult, pd.DataFrame]:
    """Return the result, and the table for scans.parquet, which is empty if there are only CSDs."""
    extracted = read_extracted(folder)
    scans = _typed_scans(extracted.scans)
    sums = _sums_by_peptide(scans)
    if extracted.csd is None:
        weights = sums.loc[sums["reason"] == "", I_COLUMNS]
        source_file = Path(folder, "extracted_intensity_df.csv")
    else:
        weights = extracted.csd.dropna().drop_duplicates("peptide").set_index("peptide")[P_COLUMNS]
        source_file = Path(folder, "csd.csv")

    peptides, reasons = _translate(list(dict.fromkeys([*sums.index, *weights.index])))
    for name, reason in sums["reason"].items():
        if name in peptides and name not in weights.index:
            reasons[peptides[name].proforma] = reason or "not in csd.csv"
    left_out = left_out_table(reasons)
    csd = _csd_table(weights, sums, peptides, extracted.window)

    source = {"origin": str(source_file), "sha256": checksum(source_file)}
    summary = summary_without_spectra(run, "imported", csd, left_out, str(folder))
    summary["spectra"] |= {"format": "extracted", "scan_window_mz": extracted.window, **source}
    summary |= {
        "fwhm": extracted.settings.get("EXTRACTION_MAXIMUM_MZ_OFFSET_FOR_MATCH"),
        "peptide_scan_pairs": len(scans),
        "parameters": extracted.settings,
        "steps": stamped(recipe, extracted=source),
        "warnings": _warnings(csd, summary["left_out"]["peptides"]),
    }
    return RunResult(csd, left_out, summary), _scans_in_proforma(scans, peptides)


def _typed_scans(scans: pd.DataFrame | None) -> pd.DataFrame:
    """Return the readings with the columns and types of scans.parquet, in order of peptide."""
    columns = list(SCAN_COLUMNS)
    if scans is None:
        scans = pd.DataFrame(columns=columns)
    return scans[columns].astype(SCAN_COLUMNS).sort_values(["peptide", "scan"])


def _sums_by_peptide(scans: pd.DataFrame) -> pd.DataFrame:
    """Aggregate the readings by the published method, into a table whose index is the peptide.

    It has each charge's intensity, their total, the number of scans and any reason for no CSD.
    """
    peptide_of_row, names = pd.factorize(scans["peptide"])
    bounds = np.searchsorted(peptide_of_row, np.arange(len(names) + 1))
    estimates = aggregate(bounds, scans[I_COLUMNS].to_numpy())
    sums = pd.DataFrame(estimates.intensity, index=names, columns=I_COLUMNS)
    sums["intensity"] = estimates.intensity.sum(axis=1)
    sums["scans"] = estimates.scans
    sums["reason"] = estimates.reason
    return sums


def _translate(names: list[str]) -> tuple[dict[str, Peptide], dict[str, str]]:
    """Return the peptide of each name that can be read, and the reason for each that cannot."""
    peptides = {}
    reasons = {}
    for name in names:
        try:
            peptides[name] = parse_notation(name)
        except UnknownModification as error:
            reasons[name] = f"unknown modification {error}"
        except InvalidPeptide:
            reasons[name] = "not a peptide of known residues"
    return peptides, reasons


def _csd_table(
    weights: pd.DataFrame,
    sums: pd.DataFrame,
    peptides: dict[str, Peptide],
    scan_window: tuple[float, float] | None,
) -> pd.DataFrame:
    """Return csd.tsv for those rows of `weights` whose peptides could be read."""
    weights = weights[weights.index.isin(peptides)]
    kept = [peptides[name] for name in weights.index]
    mass = np.array([peptide.mass for peptide in kept], float)
    sites = np.array([peptide.basic_sites for peptide in kept], int)
    csd = csd_table([peptide.proforma for peptide in kept], weights.to_numpy(), mass, sites)
    totals = ["intensity", "scans"]
    csd[totals] = sums[totals].reindex(weights.index).to_numpy()
    if scan_window:
        csd["outside_window"] = charge_labels(outside_window(mass, scan_window))
    else:
        csd["outside_window"] = ""
    return csd.sort_values("peptide", ignore_index=True)


def _scans_in_proforma(scans: pd.DataFrame, peptides: dict[str, Peptide]) -> pd.DataFrame:
    """Rename the peptides, and drop the rows of those that could not be read."""
    proforma = {name: peptide.proforma for name, peptide in peptides.items()}
    scans = scans.assign(peptide=scans["peptide"].map(proforma)).dropna(subset="peptide")
    return scans.sort_values(["peptide", "scan"], ignore_index=True)


def _warnings(csd: pd.DataFrame, count_by_reason: dict[str, int]) -> list[str]:
    unreadable = {
        reason: count
        for reason, count in count_by_reason.items()
        if reason.startswith(("unknown", "not a"))
    }
    warnings = []
    if unreadable:
        warnings.append(f"Some peptides could not be used ({counted(unreadable)}).")
    if csd.empty:
        warnings.append("The folder holds no CSD.")
    return warnings
