"""One cross section per ion from many runs: pick features, align the runs, merge."""

from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pepcharge.support.errors import InputError, closest_names

ION = ["peptide", "charge"]
MAX_RUNS = 3000
MIN_FOR_CORRELATION = 5


class _Cluster(NamedTuple):
    runs: list[int]
    ions: np.ndarray  # sorted
    totals: np.ndarray  # of aligned values
    counts: np.ndarray


def most_abundant(features: pd.DataFrame) -> pd.DataFrame:
    """One feature per ion and run. A tie goes to the lower CCS, whatever the order of rows."""
    keys = ["run", *ION]
    order = [*keys, "intensity", "ccs", "rt"]
    ranked = features.sort_values(order, ascending=[name != "intensity" for name in order])
    return ranked.drop_duplicates(keys).reset_index(drop=True)


def align_runs(
    features: pd.DataFrame, min_shared: int = 5, reference: str | None = None
) -> pd.DataFrame:
    """The `offset` to add to each run, given one feature per ion and run.

    Runs join from the pair that shares most ions to the pair that shares fewest. Each join
    shifts one whole cluster by the median difference of the ions that both clusters hold.
    Clusters that never share `min_shared` ions stay separate groups, the largest being 1.
    The offsets of a group average zero, unless it holds `reference`, which then stays put.
    """
    names, runs, ions = _numbered(features)
    if reference is not None and reference not in names:
        raise InputError(
            "reference",
            f"no run is named {reference!r}",
            f"Nearest: {closest_names(reference, names)}.",
        )
    values = sparse.csr_array((features["ccs"].to_numpy(), (runs, ions)))
    values.sort_indices()
    clusters = {
        run: _Cluster([run], values.indices[a:b], values.data[a:b], np.ones(b - a))
        for run, (a, b) in enumerate(zip(values.indptr[:-1], values.indptr[1:], strict=True))
    }
    present = sparse.csr_array((np.ones(len(runs)), (runs, ions)))
    shared = sparse.triu(present @ present.T, 1).tocoo()
    order = np.lexsort((shared.col, shared.row, -shared.data))
    pairs = [*zip(shared.row[order].tolist(), shared.col[order].tolist(), strict=True)]

    offsets, cluster_of = np.zeros(len(names)), list(range(len(names)))
    labels, too_far, before = count(len(names)), set(), 0
    # Two clusters that shared too little may share enough once either has grown.
    while before != len(clusters):
        before = len(clusters)
        for a, b in pairs:
            key = cluster_of[a], cluster_of[b]
            if key[0] == key[1] or key in too_far:
                continue
            joined = _join(clusters[key[0]], clusters[key[1]], min_shared)
            if joined is None:
                too_far.add(key)
                continue
            offsets[clusters[key[1]].runs] += joined[1]
            del clusters[key[0]], clusters[key[1]]
            clusters[label := next(labels)] = joined[0]
            for run in joined[0].runs:
                cluster_of[run] = label

    groups = np.zeros(len(names), int)
    members = sorted((sorted(c.runs) for c in clusters.values()), key=lambda m: (-len(m), m))
    for group, own in enumerate(members, 1):
        anchors = [run for run in own if names[run] == reference] or own
        offsets[own] -= offsets[anchors].mean()
        groups[own] = group
    return pd.DataFrame(
        {"run": names, "ions": np.bincount(runs), "group": groups, "offset": offsets}
    )


def merge_runs(features: pd.DataFrame) -> pd.DataFrame:
    """Each ion's mean `aligned_ccs`, and its coefficient of variation before and after aligning."""
    ions = features.groupby(ION)
    aligned, raw = ions["aligned_ccs"], ions["ccs"]
    merged = {
        "mz": ions["mz"].first(),
        "ccs": aligned.mean(),
        "runs": ions.size(),
        "cv_percent": 100 * aligned.std() / aligned.mean(),
        "unaligned_cv_percent": 100 * raw.std() / raw.mean(),
    }
    return pd.DataFrame(merged).reset_index()


def cv_histogram(merged: pd.DataFrame) -> pd.DataFrame:
    """Ions in bins of 0.1%; the last bin takes all above it."""
    edges = np.arange(51) / 10
    table = {"cv_from_percent": edges[:-1], "cv_to_percent": edges[1:]}
    for name, column in (("aligned", "cv_percent"), ("unaligned", "unaligned_cv_percent")):
        table[name] = np.histogram(merged[column].dropna().clip(upper=edges[-1]), edges)[0]
    return pd.DataFrame(table)


def run_correlations(features: pd.DataFrame) -> pd.DataFrame:
    """Pearson's r of CCS and of retention time over the ions that each pair of runs shares."""
    names, runs, ions = _numbered(features)
    a, b = np.triu_indices(len(names), 1)
    table = pd.DataFrame({"run_a": names[a], "run_b": names[b]})
    shape = (len(names), ions.max() + 1)
    for column in ("ccs", "rt"):
        values = (features[column] - features[column].mean()).to_numpy(float)
        known = np.isfinite(values)
        ones, x, squares = (
            sparse.csr_array((values[known] ** power, (runs[known], ions[known])), shape)
            for power in range(3)
        )
        n, sums, square_sums, products = (
            (left @ right.T).toarray()
            for left, right in ((ones, ones), (x, ones), (squares, ones), (x, x))
        )
        scatter = n * square_sums - sums**2
        varies = (scatter > 1e-10 * n * square_sums) & (n >= MIN_FOR_CORRELATION)
        scatter[~varies] = np.nan
        r = (n * products - sums * sums.T) / np.sqrt(scatter * scatter.T)
        if column == "ccs":
            table["shared"] = n[a, b].astype(int)
        table[f"{column}_r"] = r[a, b].clip(-1, 1)
    return table


def _numbered(features: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    runs, names = pd.factorize(features["run"], sort=True)
    if len(names) > MAX_RUNS:
        raise InputError(
            "evidence", f"{len(names):,} runs are more than {MAX_RUNS:,}", "Align them in parts."
        )
    return names.to_numpy(), runs, features.groupby(ION).ngroup().to_numpy()


def _join(a: _Cluster, b: _Cluster, min_shared: int) -> tuple[_Cluster, float] | None:
    """Both clusters on the scale of `a`, and the offset that puts `b` there."""
    places = np.searchsorted(a.ions, b.ions).clip(max=len(a.ions) - 1)
    common = a.ions[places] == b.ions
    if common.sum() < min_shared:
        return None
    in_a = places[common]
    offset = float(np.median(a.totals[in_a] / a.counts[in_a] - (b.totals / b.counts)[common]))
    ions, slots = np.unique(np.concatenate([a.ions, b.ions]), return_inverse=True)
    totals = np.bincount(slots, np.concatenate([a.totals, b.totals + offset * b.counts]))
    counts = np.bincount(slots, np.concatenate([a.counts, b.counts]))
    return _Cluster(a.runs + b.runs, ions, totals, counts), offset
