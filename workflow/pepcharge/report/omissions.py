"""The report's list of the runs, figures and analyses that a study could not give, and why."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

_MOST_RUNS_NAMED = 3
_WHY_NOT_FITTED = {  # by the `outcome` in regions.tsv
    "too few peptides": "Too few peptides show both charges.",
    "did not converge": "The fit did not converge.",
}


class Omission(NamedTuple):
    """A row of the report's section "What was left out, and why"."""

    what: str
    why: str


def omissions(
    tables: Mapping[str, pd.DataFrame],
    why_not_drawn: Mapping[str, str],
    summaries: Sequence[Mapping[str, Any]],
    not_available: Sequence[str],
) -> list[Omission]:
    """List all that was left out.

    `why_not_drawn` gives the reason for each missing figure. The other arguments are those of
    `html.render_report`.
    """
    return [
        *_runs(summaries, not_available),
        *_figures(why_not_drawn),
        *_pairs_of_runs(tables["runs"], tables["run_errors"]),
        *_regions(tables["regions"]),
        *_fluctuations(tables["runs"], tables["fluctuations"]),
    ]


def _runs(summaries: Sequence[Mapping[str, Any]], not_available: Sequence[str]) -> list[Omission]:
    found = []
    for summary in summaries:
        if summary["csds"] == 0:
            found.append(Omission(f"Run {summary['run']}", " ".join(summary["warnings"])))
    if not_available:
        why = "The folder of extracted runs does not hold them."
        found.append(Omission(f"Runs {_name_a_few(not_available)}", why))
    return found


def _figures(why_not_drawn: Mapping[str, str]) -> list[Omission]:
    """Give one row to all the figures that are missing for the same reason."""
    names_by_reason = defaultdict(list)
    for name, reason in why_not_drawn.items():
        names_by_reason[reason].append(name)

    found = []
    for reason, names in names_by_reason.items():
        noun = "Figure" if len(names) == 1 else "Figures"
        sentence = f"{reason[0].upper()}{reason[1:]}."
        found.append(Omission(f"{noun} {', '.join(names)}", sentence))
    return found


def _pairs_of_runs(runs: pd.DataFrame, run_errors: pd.DataFrame) -> list[Omission]:
    # A censored run is never compared with an extracted one, so such pairs are not missed.
    run_counts = runs.loc[runs["csds"] > 0, "censored"].value_counts()
    possible = sum(math.comb(count, 2) for count in run_counts)
    missing = possible - len(run_errors)
    if missing == 0:
        return []
    why = "They share too few peptides for an error."
    return [Omission(f"{missing} of {possible} pairs of runs", why)]


def _regions(regions: pd.DataFrame) -> list[Omission]:
    found = []
    not_fitted = regions[regions["outcome"] != "fitted"]
    for (outcome, region), rows in not_fitted.groupby(["outcome", "region"]):
        what = f"Region {region} of {_name_a_few(list(rows['run']))}"
        found.append(Omission(what, _WHY_NOT_FITTED[outcome]))
    return found


def _fluctuations(runs: pd.DataFrame, fluctuations: pd.DataFrame) -> list[Omission]:
    # A censored run has no readings of single scans, so its fluctuations are not missed.
    is_censored = fluctuations["merged_run"].isin(runs.loc[runs["censored"], "run"])
    has_enough_pairs = fluctuations["counts"].astype(bool)
    names = list(fluctuations.loc[~is_censored & ~has_enough_pairs, "run"])
    if not names:
        return []
    why = "Too few pairs of peptides co-elute long enough."
    return [Omission(f"Fluctuations of {_name_a_few(names)}", why)]


def _name_a_few(runs: Sequence[str]) -> str:
    text = ", ".join(runs[:_MOST_RUNS_NAMED])
    if len(runs) > _MOST_RUNS_NAMED:
        text += f" and {len(runs) - _MOST_RUNS_NAMED} more"
    return text
