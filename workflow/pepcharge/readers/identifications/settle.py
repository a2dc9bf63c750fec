"""From what a file states to the identification table, by the same rules for every format."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.identifications.decoys import settle_decoys
from pepcharge.readers.identifications.fdr import q_values, ranked_scores
from pepcharge.readers.identifications.peptides import differs_from_observed, settle_peptides
from pepcharge.readers.identifications.rows import (
    COLUMNS,
    MATCHED,
    NO_TIME,
    NO_WINDOW,
    NUMBERS,
    RUNNER_UP,
    count_reasons,
    leave_out,
)
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.losses import loss_warnings

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_LONGEST_RUN_MIN = 400
_TIMES = ["start", "finish", "rt"]


def settle(stated: Stated, path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    rows = stated.rows.reset_index(drop=True)
    if rows.empty:
        raise InputError(path, "it holds no identification", "Check that the search finished.")
    has_windows, has_times = "start" in rows, bool({*_TIMES, "scan"} & set(rows))
    for column in (*NUMBERS[1:], "stated_mass", "rank", "decoy"):
        rows[column] = rows[column].astype(float) if column in rows else np.nan
    rows["left_out"] = rows.get("rejected", "")
    rows.attrs = {"warnings": list(stated.warnings)}
    _settle_runs(rows)
    _settle_units(rows)
    settle_peptides(rows, stated, path, settings.fixed_modifications)
    settle_decoys(rows, stated.decoy_prefix)
    scores = ranked_scores(stated.scores)
    competing = _settle_ranks(rows, scores)
    competing &= rows["left_out"].to_numpy() != "no match"
    rows.attrs["q_values"] = "stated"
    if rows["q_value"].isna().all():
        rows["q_value"], rows.attrs["q_values"] = q_values(
            scores, rows["decoy"].to_numpy(), competing
        )
    if rows["q_value"].isna().all() and stated.filtered_to > settings.q_value:
        raise _unfiltered(path, stated.filtered_to)

    rows.loc[rows["decoy"], "left_out"] = "decoy"
    leave_out(rows, rows["q_value"] > settings.q_value, "q-value above the cut")
    leave_out(rows, rows["charge"] < 1, "charge not positive")
    leave_out(rows, differs_from_observed(rows), "mass differs from the observed one")
    # These come last: such a row still has a sound peptide and intensity.
    leave_out(rows, rows.get("matched", False), MATCHED)
    if has_times:
        untimed = (rows["start"] + rows["finish"]).isna() & rows[["rt", "scan"]].isna().all(axis=1)
        leave_out(rows, untimed, NO_WINDOW if has_windows else NO_TIME)
    for column in ("inverse_mobility", "ccs", "intensity"):  # engines write 0 or 1e-6 for none
        rows[column] = rows[column].where(rows[column] > 1e-3)
    rows.attrs["warnings"] += loss_warnings("rows", len(rows), count_reasons(rows["left_out"]))
    rows.attrs |= {"dia": stated.dia, "timed": has_times, "features": stated.features}
    if stated.no_intensity:
        rows.attrs["no_intensity"] = stated.no_intensity
    return rows[[*COLUMNS, "parsed"]]


def _settle_runs(rows: pd.DataFrame) -> None:
    """Files of one name in different folders stay apart, under their folders' names."""
    codes, locations = pd.factorize(rows["run"] if "run" in rows else np.full(len(rows), ""))
    names = pd.Series([run_name(location) for location in locations])
    folders = pd.Series(locations).str.extract(r"(?:^|[/\\])([^/\\]+)[/\\]+[^/\\]+[/\\]*$")[0]
    alike = folders.groupby(names).transform("nunique") > 1
    rows["run"] = names.mask(alike, folders.fillna("") + "/" + names).to_numpy()[codes]


def _settle_units(rows: pd.DataFrame) -> None:
    if "per_minute" not in rows:
        return
    unsaid = rows["per_minute"].isna() & rows["rt"].notna()
    seconds = rows.loc[unsaid, "rt"].max() > _LONGEST_RUN_MIN
    if unsaid.any():
        unit = "seconds" if seconds else "minutes"
        rows.attrs["warnings"].append(f"The times have no unit; by their size they are {unit}.")
    rows[_TIMES] = rows[_TIMES].div(rows["per_minute"].fillna(60 if seconds else 1), axis=0)


def _settle_ranks(rows: pd.DataFrame, scores: dict[str, np.ndarray]) -> np.ndarray:
    """Leave out all but the best hit of each precursor. Returns one row of each, for the FDR."""
    beaten = (rows["rank"] > 1).to_numpy()
    first = ~beaten
    tied = np.zeros(len(rows), dtype=bool)
    if "spectrum" in rows:
        # A chimeric spectrum has several precursors, each with a best hit of its own.
        precursor = (rows["precursor_mass"] / rows["charge"] + PROTON).round(2).fillna(0)
        hits = pd.DataFrame(scores, index=rows.index).fillna(np.inf)
        hits["key"] = rows.groupby(["run", "spectrum", precursor], sort=False).ngroup()
        hits = hits[first & (rows["spectrum"] != "")]
        hits = hits[hits["key"].duplicated(keep=False)].sort_values(["key", *scores], kind="stable")
        best = hits.eq(hits.groupby("key").transform("first").assign(key=hits["key"])).all(axis=1)
        beaten[hits.index[~best]] = True
        first[hits.index[hits["key"].duplicated()]] = False
        rivals = rows.loc[hits.index[best], "peptide"].groupby(hits["key"]).transform("nunique")
        tied[rivals.index[rivals > 1]] = True
    rows.loc[beaten, "left_out"] = RUNNER_UP
    leave_out(rows, tied, "tied with another peptide")
    return first


def _unfiltered(path: StrPath, filtered_to: float) -> InputError:
    cause = "it has no q-values, nor error probabilities or scored decoys to get them from"
    if filtered_to < 1:
        return InputError(
            path,
            f"{cause}, and was filtered only to {filtered_to:g}",
            f"Filter the search again, or set the q-value cut to {filtered_to:g}.",
        )
    remedy = "Validate the search first or, if it is already filtered, set the q-value cut to 1."
    return InputError(path, cause, remedy)
