"""Which runs and pairs stand for the study: those configured, else by a stated rule."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepcharge.analysis.settings import AnalysisParameters
from pepcharge.run_names import MEMBER_SEPARATOR

FLOW = "flow_nl_min"


def merged_name(name: str, runs: pd.DataFrame) -> str | None:
    """The merged run that is, or holds, the run of this name, if it has CSDs."""
    for run, members in runs.loc[runs["csds"] > 0, ["run", "members"]].itertuples(index=False):
        if name == run or name in members.split(MEMBER_SEPARATOR):
            return str(run)
    return None


def representative_runs(runs: pd.DataFrame, configured: Sequence[str]) -> list[str]:
    """The configured runs, then the run with most CSDs of each source that has none yet."""
    chosen = list(dict.fromkeys(filter(None, (merged_name(name, runs) for name in configured))))
    for _, members in runs[runs["csds"] > 0].groupby("source", sort=False):
        if not members["run"].isin(chosen).any():
            chosen.append(members["run"].iloc[members["csds"].argmax()])
    return chosen


def flows(runs: pd.DataFrame) -> pd.Series:
    """Each run's flow rate; NaN where the sheet gives none."""
    columns = [name for name in runs if name.lower().replace(" ", "_") == FLOW]
    stated = runs[columns[0]] if columns else pd.Series("", runs.index)
    return pd.to_numeric(stated.str.replace(",", "."), errors="coerce").set_axis(runs["run"])


def batch_pairs(
    runs: pd.DataFrame, errors: pd.DataFrame, parameters: AnalysisParameters
) -> pd.DataFrame:
    """Two rows of `errors`: the configured pairs; else the pair that differs most in flow rate (or,
    failing that, in beta), then the pair of different sources with most common peptides."""
    chosen = []
    for names in parameters.batch_pairs:
        pair = [merged_name(name, runs) for name in names]
        chosen += list(errors.index[errors["run_a"].isin(pair) & errors["run_b"].isin(pair)])
    flow, source = flows(runs), runs.set_index("run")["source"]
    ranking = errors.assign(
        flow=(errors["run_a"].map(flow) - errors["run_b"].map(flow)).astype(float).abs().fillna(0),
        shift=np.abs(np.log(errors["beta"].astype(float))),
        apart=errors["run_a"].map(source) != errors["run_b"].map(source),
    )
    for order in (["flow", "shift"], ["apart", "common"])[len(chosen) :]:
        ranked = ranking.drop(chosen).sort_values(order, ascending=False, kind="stable")
        chosen += list(ranked.index[:1])
    return errors.loc[chosen[:2]]
