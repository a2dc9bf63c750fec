"""A run that Xu et al.'s own program extracted, as a result of ours."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import I_COLUMNS, P_COLUMNS, charge_labels, csd_table, outside_window
from pepcharge.chemistry.peptide import InvalidPeptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.extraction.aggregation.published import aggregate
from pepcharge.extraction.results.run_result import RunResult, summary_without_spectra
from pepcharge.extraction.results.storage import SCAN_COLUMNS
from pepcharge.readers.extracted import parse_notation, read_extracted
from pepcharge.support.files import StrPath, checksum
from pepcharge.support.log import counted
from pepcharge.support.stamps import stamped


def import_extracted(
    run: str, folder: StrPath, recipe: Mapping[str, Any]
) -> tuple[RunResult, pd.DataFrame]:
    """The result, and the per-scan readings (none if the folder has only CSDs)."""
    found = read_extracted(folder)
    scans = pd.DataFrame(columns=list(SCAN_COLUMNS)) if found.scans is None else found.scans
    scans = scans[list(SCAN_COLUMNS)].astype(SCAN_COLUMNS).sort_values(["peptide", "scan"])
    owner, names = pd.factorize(scans["peptide"])
    summed = aggregate(
        np.searchsorted(owner, np.arange(len(names) + 1)), scans[I_COLUMNS].to_numpy()
    )
    totals = pd.DataFrame({"intensity": summed.intensity.sum(axis=1), "scans": summed.scans}, names)
    if found.csd is None:
        weights = pd.DataFrame(summed.intensity, names)[summed.reason == ""]
    else:
        weights = found.csd.dropna().drop_duplicates("peptide").set_index("peptide")[P_COLUMNS]

    peptides, lost = {}, {}
    outcomes = dict(zip(names, summed.reason, strict=True)) | dict.fromkeys(weights.index)
    for name, reason in outcomes.items():
        try:
            peptides[name] = parse_notation(name)
        except UnknownModification as error:
            lost[name] = f"unknown modification {error}"
        except InvalidPeptide:
            lost[name] = "not a peptide of known residues"
        else:
            if reason is not None:
                lost[peptides[name].proforma] = reason or "not in csd.csv"
    weights = weights[weights.index.isin(peptides)]
    kept = [peptides[name] for name in weights.index]
    mass = np.array([peptide.mass for peptide in kept], float)
    sites = np.array([peptide.basic_sites for peptide in kept], int)
    csd = csd_table([peptide.proforma for peptide in kept], weights.to_numpy(), mass, sites)
    csd[["intensity", "scans"]] = totals.reindex(weights.index).to_numpy()
    csd["outside_window"] = (
        charge_labels(outside_window(mass, found.window)) if found.window else ""
    )
    scans["peptide"] = scans["peptide"].map({name: p.proforma for name, p in peptides.items()})

    left_out = pd.DataFrame(sorted(lost.items()), columns=["peptide", "reason"])
    reasons = left_out["reason"].value_counts().sort_index().to_dict()
    unread = {reason: n for reason, n in reasons.items() if reason.startswith(("unknown", "not a"))}
    warnings = [f"Some peptides could not be used ({counted(unread)})."] if unread else []
    table = Path(folder, "extracted_intensity_df.csv" if found.csd is None else "csd.csv")
    source = {"origin": str(table), "sha256": checksum(table)}
    summary = summary_without_spectra(run, "imported", csd, left_out, str(folder))
    summary["spectra"] |= {"format": "extracted", "scan_window_mz": found.window, **source}
    summary |= {
        "fwhm": found.settings.get("EXTRACTION_MAXIMUM_MZ_OFFSET_FOR_MATCH"),
        "peptide_scan_pairs": len(scans),
        "parameters": found.settings,
        "steps": stamped(recipe, extracted=source),
        "warnings": warnings + ["The folder holds no CSD."] * csd.empty,
    }
    result = RunResult(csd.sort_values("peptide", ignore_index=True), left_out, summary)
    return result, scans.dropna(subset="peptide").sort_values(
        ["peptide", "scan"], ignore_index=True
    )
