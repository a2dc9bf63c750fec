"""Turning what a file says into the identification table, by the same rules for every format.

The steps change `rows` in place. A row that is left out keeps the first reason that it is given,
except that being a runner-up replaces an earlier reason, and being a decoy replaces any.
"""

import numpy as np
import pandas as pd

from pepcharge.readers.identifications.decoys import mark_decoys
from pepcharge.readers.identifications.fdr import Scores, comparable_scores, q_values
from pepcharge.readers.identifications.peptides import add_peptides, differs_from_observed
from pepcharge.readers.identifications.ranks import rank_hits
from pepcharge.readers.identifications.raw_matches import MINUTES, SECONDS, RawMatches
from pepcharge.readers.identifications.rows import (
    COLUMNS,
    FLOAT_COLUMNS,
    MATCHED,
    NO_MATCH,
    NO_TIME,
    NO_WINDOW,
    RUNNER_UP,
    TIED,
    count_reasons,
    leave_out,
    no_identifications,
)
from pepcharge.readers.run_names import run_name
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.losses import loss_warnings

_TIME_COLUMNS = ["start", "finish", "rt"]
_LONGEST_RUN_MIN = 400  # times without a unit that go beyond this are taken for seconds
_SMALLEST_MEASUREMENT = 1e-3  # engines write 0 or 1e-6 for a mobility or intensity that they lack
_PARENT_FOLDER = r"(?:^|[/\\])([^/\\]+)[/\\]+[^/\\]+[/\\]*$"  # captures `b` of `a/b/run.raw`


def standardise(raw: RawMatches, path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    """Return the table that `read_identifications` describes, without its `format`."""
    if raw.rows.empty:
        raise no_identifications(path)
    rows = _with_all_columns(raw.rows)
    rows["run"] = _run_names(rows["run"])
    unit_warnings = _convert_to_minutes(rows)
    fixed_modifications = add_peptides(rows, raw, path, settings.fixed_modifications)
    decoys = mark_decoys(rows, raw.decoy_prefix)

    scores = comparable_scores(raw.scores)
    competing = _keep_best_hits(rows, scores)
    q_value_origin = _add_q_values(rows, scores, competing)
    if rows["q_value"].isna().all() and raw.filtered_to > settings.q_value:
        raise _may_be_unfiltered(path, raw.filtered_to)

    _leave_out_unreliable(rows, settings.q_value)
    # These two reasons come last, because such a row still has a sound peptide and intensity.
    leave_out(rows, rows["matched"], MATCHED)
    is_timed = any(column in raw.rows for column in [*_TIME_COLUMNS, "scan"])
    if is_timed:
        leave_out(rows, _has_no_time(rows), NO_WINDOW if "start" in raw.rows else NO_TIME)
    for column in ("inverse_mobility", "ccs", "intensity"):
        rows[column] = rows[column].where(rows[column] > _SMALLEST_MEASUREMENT)

    losses = loss_warnings("rows", len(rows), count_reasons(rows["left_out"]))
    table = rows[[*COLUMNS, "parsed"]]
    table.attrs = {
        "warnings": raw.warnings + unit_warnings + decoys.warnings + losses,
        "fixed_modifications": fixed_modifications,
        "decoys": decoys.origin,
        "q_values": q_value_origin,
        "dia": raw.dia,
        "timed": is_timed,
        "features": raw.features,
    }
    if raw.no_intensity:
        table.attrs["no_intensity"] = raw.no_intensity
    return table


def _with_all_columns(raw_rows: pd.DataFrame) -> pd.DataFrame:
    """Return a copy that is numbered from 0, and has a default for what the file does not state."""
    rows = raw_rows.reset_index(drop=True)
    for column in [*FLOAT_COLUMNS, "engine_mass", "rank", "decoy"]:
        rows[column] = rows[column].astype(float) if column in rows else np.nan
    rows["run"] = rows.get("run", "")
    rows["proteins"] = rows.get("proteins", "")
    rows["matched"] = rows.get("matched", False)
    rows["left_out"] = rows.get("rejected", "")
    return rows


def _run_names(locations: pd.Series) -> np.ndarray:
    """Return each row's run. Files of one name in different folders stay apart, as `folder/run`."""
    location_of_row, distinct_locations = pd.factorize(locations)
    names = pd.Series([run_name(location) for location in distinct_locations])
    folders = pd.Series(distinct_locations).str.extract(_PARENT_FOLDER, expand=False)
    is_ambiguous = folders.groupby(names).transform("nunique") > 1
    names = names.mask(is_ambiguous, folders.fillna("") + "/" + names)
    return names.to_numpy()[location_of_row]


def _convert_to_minutes(rows: pd.DataFrame) -> list[str]:
    """Convert the times, and return a warning if their unit had to be guessed."""
    if "units_per_minute" not in rows:
        return []
    lacks_unit = rows["units_per_minute"].isna() & rows["rt"].notna()
    looks_like_seconds = rows.loc[lacks_unit, "rt"].max() > _LONGEST_RUN_MIN
    units_per_minute = rows["units_per_minute"].fillna(SECONDS if looks_like_seconds else MINUTES)
    rows[_TIME_COLUMNS] = rows[_TIME_COLUMNS].div(units_per_minute, axis=0)
    if not lacks_unit.any():
        return []
    unit = "seconds" if looks_like_seconds else "minutes"
    return [f"The times have no unit; by their size they are {unit}."]


def _keep_best_hits(rows: pd.DataFrame, scores: Scores) -> np.ndarray:
    """Leave out all but each precursor's clear best hit. Return the rows that count for the FDR."""
    ranking = rank_hits(rows, scores)
    rows.loc[ranking.is_runner_up, "left_out"] = RUNNER_UP
    leave_out(rows, ranking.is_tied, TIED)
    return ranking.is_first & (rows["left_out"].to_numpy() != NO_MATCH)


def _add_q_values(rows: pd.DataFrame, scores: Scores, competing: np.ndarray) -> str:
    """Fill in `q_value` unless the reader has, and return where the values came from."""
    if rows["q_value"].notna().any():
        return "stated"
    found = q_values(scores, rows["decoy"].to_numpy(), competing)
    rows["q_value"] = found.values
    return found.origin


def _leave_out_unreliable(rows: pd.DataFrame, q_value_cut: float) -> None:
    rows.loc[rows["decoy"], "left_out"] = "decoy"
    leave_out(rows, rows["q_value"] > q_value_cut, "q-value above the cut")
    leave_out(rows, rows["charge"] < 1, "charge not positive")
    leave_out(rows, differs_from_observed(rows), "mass differs from the observed one")


def _has_no_time(rows: pd.DataFrame) -> pd.Series:
    has_no_window = rows["start"].isna() | rows["finish"].isna()
    return has_no_window & rows["rt"].isna() & rows["scan"].isna()


def _may_be_unfiltered(path: StrPath, filtered_to: float) -> InputError:
    cause = "it has no q-values, nor error probabilities or scored decoys to get them from"
    if filtered_to < 1:
        return InputError(
            path,
            f"{cause}, and was filtered only to {filtered_to:g}",
            f"Filter the search again, or set the q-value cut to {filtered_to:g}.",
        )
    remedy = "Validate the search first or, if it is already filtered, set the q-value cut to 1."
    return InputError(path, cause, remedy)
