"""Getting one cross section for each ion from many runs: pick features, align the runs, merge.

The runs of a study differ by a constant offset in CCS. Two fractions may have no ion in common, so
the runs are aligned step by step, by joining them into ever larger clusters.
"""

from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pepcharge.companions.ccs.settings import MIN_SHARED_IONS
from pepcharge.support.errors import InputError, closest_names

ION = ["peptide", "charge"]  # the columns that identify an ion
MAX_RUNS = 3000  # the pairs of runs grow with the square of this


class FeatureNumbers(NamedTuple):
    """Each feature's run and ion as numbers from 0, to index a matrix of runs by ions."""

    run_names: np.ndarray  # sorted
    runs: np.ndarray
    ions: np.ndarray


class _Cluster(NamedTuple):
    """Runs that are aligned with each other. The arrays have an entry for each of their ions."""

    runs: list[int]
    ions: np.ndarray  # sorted
    ccs_sums: np.ndarray  # of the aligned values
    run_counts: np.ndarray  # how many values each sum holds


def most_abundant(features: pd.DataFrame) -> pd.DataFrame:
    """Keep the most intense feature of each ion in each run.

    A tie goes to the lower CCS and then to the earlier time, whatever the order of the rows.
    """
    ranked = features.sort_values(
        by=["run", "peptide", "charge", "intensity", "ccs", "rt"],
        ascending=[True, True, True, False, True, True],
    )
    return ranked.drop_duplicates(["run", *ION]).reset_index(drop=True)


def align_runs(
    features: pd.DataFrame, min_shared: int = MIN_SHARED_IONS, reference: str | None = None
) -> pd.DataFrame:
    """Return each `run`, its number of `ions`, its `group` and the `offset` to add to its CCS.

    `features` has one row for each ion in each run. Runs are joined from the pair that shares most
    ions to the pair that shares fewest. Each join shifts one whole cluster by the median difference
    of the ions that both clusters hold. Clusters that never share `min_shared` ions stay separate
    groups, of which the largest is number 1. The offsets of a group average zero, unless it holds
    the run named `reference`, which then stays put.
    """
    numbers = number_features(features)
    run_names = numbers.run_names
    if reference is not None and reference not in run_names:
        raise InputError(
            "reference",
            f"no run is named {reference!r}",
            f"Nearest: {closest_names(reference, run_names)}.",
        )

    single_runs = _cluster_for_each_run(numbers, features["ccs"].to_numpy())
    groups, offsets = _join_clusters(single_runs, _pairs_by_shared_ions(numbers), min_shared)

    group_of_run = np.zeros(len(run_names), int)
    largest_first = sorted(groups, key=lambda runs: (-len(runs), runs))
    for group, runs in enumerate(largest_first, start=1):
        group_of_run[runs] = group
        anchors = [run for run in runs if run_names[run] == reference]
        if not anchors:
            anchors = runs
        offsets[runs] -= offsets[anchors].mean()

    ion_counts = np.bincount(numbers.runs)
    return pd.DataFrame(
        {"run": run_names, "ions": ion_counts, "group": group_of_run, "offset": offsets}
    )


def merge_runs(features: pd.DataFrame) -> pd.DataFrame:
    """Return each ion's mean `aligned_ccs` as its `ccs`, and its CV after and before aligning."""
    by_ion = features.groupby(ION)
    aligned = by_ion["aligned_ccs"]
    unaligned = by_ion["ccs"]
    merged = {
        "mz": by_ion["mz"].first(),
        "ccs": aligned.mean(),
        "runs": by_ion.size(),
        "cv_percent": 100 * aligned.std() / aligned.mean(),
        "unaligned_cv_percent": 100 * unaligned.std() / unaligned.mean(),
    }
    return pd.DataFrame(merged).reset_index()


def number_features(features: pd.DataFrame) -> FeatureNumbers:
    """Number the runs and the ions, each in sorted order."""
    runs, run_names = pd.factorize(features["run"], sort=True)
    if len(run_names) > MAX_RUNS:
        cause = f"{len(run_names):,} runs are more than {MAX_RUNS:,}"
        raise InputError("evidence", cause, "Align them in parts.")
    ions = features.groupby(ION).ngroup().to_numpy()
    return FeatureNumbers(run_names.to_numpy(), runs, ions)


def _cluster_for_each_run(numbers: FeatureNumbers, ccs: np.ndarray) -> list[_Cluster]:
    runs_by_ions = sparse.csr_array((ccs, (numbers.runs, numbers.ions)))
    runs_by_ions.sort_indices()
    clusters = []
    for run, (start, stop) in enumerate(pairwise(runs_by_ions.indptr)):
        ions = runs_by_ions.indices[start:stop]
        run_ccs = runs_by_ions.data[start:stop]
        clusters.append(_Cluster([run], ions, ccs_sums=run_ccs, run_counts=np.ones(len(ions))))
    return clusters


def _pairs_by_shared_ions(numbers: FeatureNumbers) -> list[tuple[int, int]]:
    """List the pairs of runs that share any ion, from those that share most."""
    ones = np.ones(len(numbers.runs))
    is_present = sparse.csr_array((ones, (numbers.runs, numbers.ions)))
    shared = sparse.triu(is_present @ is_present.T, k=1).tocoo()
    order = np.lexsort((shared.col, shared.row, -shared.data))  # the last key counts first
    return list(zip(shared.row[order].tolist(), shared.col[order].tolist(), strict=True))


def _join_clusters(
    single_runs: list[_Cluster], pairs: list[tuple[int, int]], min_shared: int
) -> tuple[list[list[int]], np.ndarray]:
    """Join clusters for as long as any can be. Return the runs of each, and each run's offset."""
    offsets = np.zeros(len(single_runs))
    clusters = dict(enumerate(single_runs))  # by label
    label_of_run = list(clusters)
    # A joined cluster gets a new label, so that it is tried again with those that shared too
    # little with its parts. That is also why the pairs are gone through more than once.
    unused_labels = count(len(single_runs))
    sharing_too_little = set()

    joined_any = True
    while joined_any:
        joined_any = False
        for run_a, run_b in pairs:
            label_a = label_of_run[run_a]
            label_b = label_of_run[run_b]
            if label_a == label_b or (label_a, label_b) in sharing_too_little:
                continue
            offset = _offset_between(clusters[label_a], clusters[label_b], min_shared)
            if offset is None:
                sharing_too_little.add((label_a, label_b))
                continue

            kept = clusters.pop(label_a)
            shifted = clusters.pop(label_b)
            offsets[shifted.runs] += offset
            label = next(unused_labels)
            clusters[label] = _joined(kept, shifted, offset)
            for run in clusters[label].runs:
                label_of_run[run] = label
            joined_any = True
    return [sorted(cluster.runs) for cluster in clusters.values()], offsets


def _offset_between(kept: _Cluster, shifted: _Cluster, min_shared: int) -> float | None:
    """Return what puts `shifted` on the scale of `kept`, or None if they share too few ions."""
    index_in_kept = np.searchsorted(kept.ions, shifted.ions).clip(max=len(kept.ions) - 1)
    is_shared = kept.ions[index_in_kept] == shifted.ions
    if is_shared.sum() < min_shared:
        return None
    shared_in_kept = index_in_kept[is_shared]
    kept_means = kept.ccs_sums[shared_in_kept] / kept.run_counts[shared_in_kept]
    shifted_means = shifted.ccs_sums[is_shared] / shifted.run_counts[is_shared]
    return float(np.median(kept_means - shifted_means))


def _joined(kept: _Cluster, shifted: _Cluster, offset: float) -> _Cluster:
    """Return one cluster of both, with `offset` added to every value of `shifted`."""
    shifted_sums = shifted.ccs_sums + offset * shifted.run_counts
    all_ions = np.concatenate([kept.ions, shifted.ions])
    all_sums = np.concatenate([kept.ccs_sums, shifted_sums])
    all_counts = np.concatenate([kept.run_counts, shifted.run_counts])
    ions, index_in_joined = np.unique(all_ions, return_inverse=True)
    return _Cluster(
        runs=kept.runs + shifted.runs,
        ions=ions,
        ccs_sums=np.bincount(index_in_joined, weights=all_sums),
        run_counts=np.bincount(index_in_joined, weights=all_counts),
    )
