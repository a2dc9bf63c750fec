"""Precision and recall of the partition on simulated mixtures (the paper's Figure 3)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.partition import (
    Thresholds,
    adopt_products,
    members,
    pagerank,
    score_cutoffs,
)
from pepcharge.companions.msn.simulation import NOISE, Mixture, random_peptides, simulate_mixture

# The thresholds that are tried, in the paper's steps of five percentiles.
PERCENTILES = range(0, 100, 5)
THRESHOLDS = [Thresholds(t1, t2) for t1 in PERCENTILES for t2 in PERCENTILES if t2 < t1]


class Setting(NamedTuple):
    """A kind of mixture."""

    peptides: int
    identified: int  # those of the peptides whose molecular ion the partition is given
    noise: str  # a key of simulation.NOISE


# By the letter of the panel.
SETTINGS = {
    "A": Setting(peptides=5, identified=5, noise="low"),
    "B": Setting(peptides=10, identified=5, noise="high"),
    "C": Setting(peptides=15, identified=15, noise="low"),
    "D": Setting(peptides=20, identified=10, noise="high"),
}


class PrecisionRecall(NamedTuple):
    """Each field has a value for each partition that was judged."""

    precision: np.ndarray
    recall: np.ndarray


def evaluate(
    samples: int, seed: int, advance: Callable[[int], object] = lambda mixtures: None
) -> dict[str, pd.DataFrame]:
    """Choose each setting's thresholds by F1 on `samples` mixtures, and test on as many others.

    Returns two tables of the precision and recall on the test mixtures. `curves` has a row for
    each setting, method and pair of thresholds. `thresholds` has the rows of the chosen pairs, and
    one for the naive method, which gives a peptide all that its molecular ion reaches.
    `advance` is called with 1 after each mixture.
    """
    curve_rows = []
    chosen_rows = []
    for setting_number, (name, setting) in enumerate(SETTINGS.items()):
        sweeps = []
        for sample in range(2 * samples):
            rng = np.random.default_rng([seed, setting_number, sample])
            sweeps.append(sweep_thresholds(draw_mixture(setting, rng), setting.identified))
            advance(1)
        tuning_sweeps = sweeps[:samples]
        test_sweeps = sweeps[samples:]

        description = {"setting": name, **setting._asdict(), "samples": samples}
        for method in ("published", "adopt"):
            test = _mean([sweep[method] for sweep in test_sweeps])
            rows = [description | {"method": method} | row for row in _rows_by_thresholds(test)]
            curve_rows += rows
            tuning = _mean([sweep[method] for sweep in tuning_sweeps])
            f1 = 2 * tuning.precision * tuning.recall / (tuning.precision + tuning.recall)
            chosen_rows.append(rows[np.argmax(f1)])

        naive = _mean([sweep["naive"] for sweep in test_sweeps])
        naive_row = {"method": "naive", "precision": naive.precision[0], "recall": naive.recall[0]}
        chosen_rows.append(description | naive_row)
    return {
        "curves": pd.DataFrame(curve_rows).assign(simulated=True),
        "thresholds": pd.DataFrame(chosen_rows).assign(simulated=True),
    }


def draw_mixture(setting: Setting, rng: np.random.Generator) -> Mixture:
    """Return a simulated mixture of random peptides."""
    return simulate_mixture(random_peptides(setting.peptides, rng), NOISE[setting.noise], rng)


def sweep_thresholds(mixture: Mixture, identified: int) -> dict[str, PrecisionRecall]:
    """Return each method's precision and recall at each of THRESHOLDS, on one mixture.

    Only the first `identified` peptides are looked for. The naive method has no thresholds, so
    its values are all the same.
    """
    graph = Graph.from_signals(mixture.signals)
    scores = pagerank(graph, mixture.molecular_ions[:identified])
    truth = np.array([np.isin(graph.mz, ions) for ions in mixture.true_ions[:identified]])
    cutoff_rows = score_cutoffs(scores, PERCENTILES)
    cutoffs: dict[float, np.ndarray] = dict(zip(PERCENTILES, cutoff_rows, strict=True))

    published = np.array([members(scores, cutoffs[t1], cutoffs[t2]) for t1, t2 in THRESHOLDS])
    adopted = adopt_products(graph, scores, published)
    naive = np.broadcast_to(scores > 0, published.shape)
    return {
        "published": precision_recall(published, truth),
        "adopt": precision_recall(adopted, truth),
        "naive": precision_recall(naive, truth),
    }


def precision_recall(assigned: np.ndarray, truth: np.ndarray) -> PrecisionRecall:
    """Return the precision and the recall of the assigned nodes, each averaged over the peptides.

    The masks are by peptide and node. `assigned` may have an axis in front, for several partitions.
    """
    correct = (assigned & truth).sum(axis=-1)
    precision = correct / assigned.sum(axis=-1)
    recall = correct / truth.sum(axis=-1)
    return PrecisionRecall(precision.mean(axis=-1), recall.mean(axis=-1))


def _mean(results: Sequence[PrecisionRecall]) -> PrecisionRecall:
    """The mean over mixtures."""
    return PrecisionRecall(
        precision=np.mean([result.precision for result in results], axis=0),
        recall=np.mean([result.recall for result in results], axis=0),
    )


def _rows_by_thresholds(result: PrecisionRecall) -> list[dict[str, float]]:
    rows = []
    for pair, precision, recall in zip(THRESHOLDS, result.precision, result.recall, strict=True):
        rows.append({"t1": pair.t1, "t2": pair.t2, "precision": precision, "recall": recall})
    return rows
