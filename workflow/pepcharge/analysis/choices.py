"""Which runs and pairs stand for the study: those configured, else by a stated rule."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepcharge.readers.run_names import MEMBER_SEPARATOR

FLOW = "flow_nl_min"


def merged_name(name: str, runs: pd.DataFrame) -> str | None:
    """The merged run that is, or holds, the run of this name, if it has CSDs."""
    for run, members in runs.loc[runs["csds"] > 0, ["run", "members"]].itertuples(index=False):
        if name == run or name in members.split(MEMBER_SEPARATOR):
            return str(run)
    return None


def representative_runs(runs: pd.DataFrame, configured: Sequence[str]) -> list[str]:
    """The configured runs, then each other source's run with most CSDs, larger sources first and
    censored ones last."""
    chosen = list(dict.fromkeys(filter(None, (merged_name(name, runs) for name in configured))))
    runs = runs.assign(total=runs.groupby("source")["csds"].transform("sum"))[runs["csds"] > 0]
    runs = runs.sort_values(
        ["censored", "total", "csds", "run"], ascending=[True, False, False, True]
    )
    others = runs[~runs["source"].isin(runs.loc[runs["run"].isin(chosen), "source"])]
    return chosen + list(others.drop_duplicates("source")["run"])


def flows(runs: pd.DataFrame) -> pd.Series:
    """Each run's flow rate; NaN where the sheet gives none."""
    columns = [name for name in runs if name.lower().replace(" ", "_") == FLOW]
    stated = runs[columns[0]] if columns else pd.Series("", runs.index)
    return pd.to_numeric(stated.str.replace(",", "."), errors="coerce").set_axis(runs["run"])


def batch_pairs(
    runs: pd.DataFrame, errors: pd.DataFrame, configured: Sequence[Sequence[str]]
) -> list[list[str]]:
    """Two pairs of `errors`, in each of which the second run is to be corrected to the first.

    They are the configured ones; else the pair that differs most in flow rate (or, failing that,
    in beta), then the pair of different sources with most common peptides. In these the higher
    flow comes first, as in the paper.
    """
    flow, source = flows(runs), runs.set_index("run")["source"]
    ranking = errors.assign(
        flow=(errors["run_a"].map(flow) - errors["run_b"].map(flow)).astype(float).abs().fillna(0),
        shift=np.abs(np.log(errors["beta"].astype(float))),
        apart=errors["run_a"].map(source) != errors["run_b"].map(source),
    )
    compared = list(map(set, errors[["run_a", "run_b"]].to_numpy()))
    named = ([merged_name(name, runs) or "" for name in pair] for pair in configured)
    chosen = [pair for pair in named if set(pair) in compared]
    for order in (["flow", "shift"], ["apart", "common"])[len(chosen) :]:
        ranked = ranking.sort_values(order, ascending=False, kind="stable")[["run_a", "run_b"]]
        for a, b in ranked.to_numpy():
            if {a, b} not in map(set, chosen):
                chosen.append([b, a] if flow[b] > flow[a] else [a, b])
                break
    return chosen
