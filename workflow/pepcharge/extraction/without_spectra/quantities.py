"""CSDs from the MS1 intensities in search results.

They are censored: a charge counts only if it was identified.
"""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, MAX_CHARGE, QUANTITIES, csd_table
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.extraction.results.run_result import RunResult, summary_without_spectra
from pepcharge.readers.identifications.rows import (
    MATCHED,
    NO_TIME,
    NO_WINDOW,
    count_reasons,
    leave_out,
)
from pepcharge.readers.run_names import is_same_run
from pepcharge.support.errors import InputError
from pepcharge.support.log import log_kept
from pepcharge.support.losses import loss_warnings, without_lost_rows
from pepcharge.support.stamps import Recipe, settings_used, stamped

# Extraction from spectra leaves out rows for these reasons, but their intensities can be used.
_HARMLESS_REASONS = [MATCHED, NO_WINDOW, NO_TIME]
# Among so many peptides, some must have been identified with two charges.
_MANY_PEPTIDES = 100


def check_quantities(rows: pd.DataFrame, source: object) -> None:
    """Refuse rows without MS1 intensities. No other quantity is a share of a peptide's ions."""
    readers_reason = rows.attrs.get("no_intensity")
    if readers_reason or rows["intensity"].isna().all():
        cause = "it holds no MS1 intensities of precursors"
        if readers_reason:
            cause += f": {readers_reason}"
        remedy = "Export them too, or give it as identifications beside the spectra."
        raise InputError(source, cause, remedy)


def quantified(run: str, rows: pd.DataFrame, recipe: Recipe, raw_file: str) -> RunResult:
    """Return a run's result from its rows of the identification table.

    `raw_file` is the name by which the sheet picked those rows.
    """
    check_quantities(rows, f"{rows.attrs['origin']}, run {raw_file}")
    table_info = dict(rows.attrs)
    steps = stamped(recipe, table_info.pop("steps"), raw_file=raw_file)
    warnings = without_lost_rows(table_info.pop("warnings"))

    rows = _with_reasons(rows)
    rows_left_out = count_reasons(rows["left_out"])
    log_kept("rows", len(rows), rows_left_out)
    intensities = _intensities_by_charge(rows[rows["left_out"] == ""], table_info["features"])
    csd = _csd_table(intensities)
    left_out = _peptides_left_out(rows, intensities.index)

    warnings += loss_warnings("rows", len(rows), rows_left_out)
    name_in_table = rows["run"].iloc[0]
    if name_in_table and not is_same_run(name_in_table, raw_file):
        warnings.append(f"The table names its only run {name_in_table!r}, not {raw_file!r}.")
    charges_per_peptide = intensities.gt(0).sum(axis=1)
    if len(csd) >= _MANY_PEPTIDES and charges_per_peptide.max() <= 1:
        warnings.append("No peptide has two charges. Does the table keep only one for each?")

    summary = summary_without_spectra(run, QUANTITIES, csd, left_out, table_info["origin"])
    summary["left_out"]["rows"] = rows_left_out
    summary["spectra"]["ion_mobility"] = bool(rows["inverse_mobility"].notna().any())
    summary |= {
        "identifications": table_info | {"rows": len(rows)},
        "parameters": settings_used(steps),
        "steps": steps,
        "warnings": warnings,
    }
    return RunResult(csd, left_out, summary)


def _with_reasons(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a copy whose `left_out` says why a row's intensity cannot be used."""
    rows = rows.assign(left_out=rows["left_out"].replace(_HARMLESS_REASONS, ""))
    leave_out(rows, rows["intensity"].isna(), "no MS1 intensity")
    leave_out(rows, rows["charge"] > MAX_CHARGE, f"charge above {MAX_CHARGE}+")
    return rows


def _intensities_by_charge(rows: pd.DataFrame, rows_are_features: bool) -> pd.DataFrame:
    """Return a table with a row per peptide and a column per charge, which is 0 if not seen."""
    by_ion = rows.groupby(["peptide", "charge"])["intensity"]
    # Features add up. Several spectra of one ion each see the same feature.
    intensities = by_ion.sum() if rows_are_features else by_ion.max()
    return intensities.unstack().reindex(columns=CHARGES).fillna(0)


def _csd_table(intensities: pd.DataFrame) -> pd.DataFrame:
    peptides = [parse_proforma(text) for text in intensities.index]
    mass = np.array([peptide.mass for peptide in peptides], float)
    sites = np.array([peptide.basic_sites for peptide in peptides], int)
    csd = csd_table(intensities.index, intensities.to_numpy(float), mass, sites)
    return csd.assign(intensity=intensities.sum(axis=1).to_numpy(), scans=np.nan, outside_window="")


def _peptides_left_out(rows: pd.DataFrame, kept_peptides: pd.Index) -> pd.DataFrame:
    """Return left_out.tsv. A peptide that has lost all its rows has the reason of the first."""
    is_target = ~rows["decoy"] & rows["peptide"].ne("")
    lost = rows[is_target & ~rows["peptide"].isin(kept_peptides)]
    lost = lost.drop_duplicates("peptide").sort_values("peptide")
    return lost[["peptide", "left_out"]].rename(columns={"left_out": "reason"})
