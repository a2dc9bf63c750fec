"""CSDs from the MS1 intensities in search results. They are censored: a charge counts only if
it was identified."""

from collections.abc import Mapping
from typing import Any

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
from pepcharge.support.stamps import settings_used, stamped


def check_quantities(rows: pd.DataFrame, source: object) -> None:
    """Only a precursor's own MS1 intensity is a share of its peptide's ions."""
    cause = rows.attrs.get("no_intensity")
    if cause or rows["intensity"].isna().all():
        raise InputError(
            source,
            f"it holds no MS1 intensities of precursors{f': {cause}' if cause else ''}",
            "Export them too, or give it as identifications beside the spectra.",
        )


def quantified(run: str, rows: pd.DataFrame, recipe: Mapping[str, Any], raw_file: str) -> RunResult:
    """From one run's rows of the identification table."""
    check_quantities(rows, f"{rows.attrs['origin']}, run {raw_file}")
    attributes = dict(rows.attrs)
    rows = rows.assign(left_out=rows["left_out"].replace([MATCHED, NO_WINDOW, NO_TIME], ""))
    leave_out(rows, rows["intensity"].isna(), "no MS1 intensity")
    leave_out(rows, rows["charge"] > MAX_CHARGE, f"charge above {MAX_CHARGE}+")
    used, lost_rows = rows[rows["left_out"] == ""], count_reasons(rows["left_out"])
    log_kept("rows", len(rows), lost_rows)
    # Features add up. Several spectra of one ion each see the same feature.
    ions = used.groupby(["peptide", "charge"])["intensity"].agg(
        "sum" if attributes["features"] else "max"
    )
    weights = ions.unstack().reindex(columns=CHARGES).fillna(0)
    peptides = [parse_proforma(text) for text in weights.index]
    csd = csd_table(
        weights.index,
        weights.to_numpy(float),
        np.array([peptide.mass for peptide in peptides], float),
        np.array([peptide.basic_sites for peptide in peptides], int),
    ).assign(intensity=weights.sum(axis=1).to_numpy(), scans=np.nan, outside_window="")

    lost = rows[~rows["decoy"] & ~rows["peptide"].isin([*weights.index, ""])]
    left_out = lost.drop_duplicates("peptide").sort_values("peptide")[["peptide", "left_out"]]
    left_out = left_out.rename(columns={"left_out": "reason"})
    steps = stamped(recipe, attributes.pop("steps"), raw_file=raw_file)
    warnings = without_lost_rows(attributes.pop("warnings"))
    warnings += loss_warnings("rows", len(rows), lost_rows)
    name_in_table = rows["run"].iloc[0]
    if name_in_table and not is_same_run(name_in_table, raw_file):
        warnings.append(f"The table names its only run {name_in_table!r}, not {raw_file!r}.")
    if len(csd) >= 100 and not (weights.gt(0).sum(axis=1) > 1).any():
        warnings.append("No peptide has two charges. Does the table keep only one for each?")
    summary = summary_without_spectra(run, QUANTITIES, csd, left_out, attributes["origin"])
    summary["left_out"]["rows"] = lost_rows
    summary["spectra"]["ion_mobility"] = bool(rows["inverse_mobility"].notna().any())
    summary |= {
        "identifications": attributes | {"rows": len(rows)},
        "parameters": settings_used(steps),
        "steps": steps,
        "warnings": warnings,
    }
    return RunResult(csd, left_out, summary)
