"""Precision and recall of the partition on simulated mixtures (the paper's Figure 3)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.partition import cutoffs, members, pagerank, with_adopted
from pepcharge.companions.msn.simulation import NOISE, Mixture, random_peptides, simulate_mixture

PERCENTILES = range(0, 100, 5)
THRESHOLDS = [(t1, t2) for t1 in PERCENTILES for t2 in PERCENTILES if t2 < t1]
METHODS = ("published", "adopt")


class Setting(NamedTuple):
    peptides: int
    identified: int
    noise: str


SETTINGS = {
    "A": Setting(5, 5, "low"),
    "B": Setting(10, 5, "high"),
    "C": Setting(15, 15, "low"),
    "D": Setting(20, 10, "high"),
}


def draw_mixture(setting: Setting, rng: np.random.Generator) -> Mixture:
    return simulate_mixture(random_peptides(setting.peptides, rng), NOISE[setting.noise], rng)


def precision_recall(assigned: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """The last two axes, peptides and nodes, become precision and recall averaged over peptides."""
    right = (assigned & truth).sum(axis=-1)
    shares = right / assigned.sum(axis=-1), right / truth.sum(axis=-1)
    return np.stack([share.mean(axis=-1) for share in shares], axis=-1)


def sweep(mixture: Mixture, identified: int) -> np.ndarray:
    """Precision and recall by method and thresholds, and of taking all that an ion reaches."""
    graph = Graph.from_signals(mixture.signals)
    scores = pagerank(graph, mixture.molecular_ions[:identified])
    truth = np.array([np.isin(graph.mz, own) for own in mixture.own_ions[:identified]])
    cutoff = dict(zip(PERCENTILES, cutoffs(scores, PERCENTILES), strict=True))
    published = np.array([members(scores, cutoff[t1], cutoff[t2]) for t1, t2 in THRESHOLDS])
    adopted = with_adopted(graph, scores, published)
    naive = np.broadcast_to(scores > 0, published.shape)
    return precision_recall(np.array([published, adopted, naive]), truth)


def evaluate(
    samples: int, seed: int, advance: Callable[[int], object] = lambda done: None
) -> dict[str, pd.DataFrame]:
    """Choose each setting's thresholds by F1 on `samples` mixtures, and test on as many others."""
    curves, summary = [], []
    for number, (name, setting) in enumerate(SETTINGS.items()):
        results = []
        for sample in range(2 * samples):
            mixture = draw_mixture(setting, np.random.default_rng([seed, number, sample]))
            results.append(sweep(mixture, setting.identified))
            advance(1)
        tuning, test = np.mean(results[:samples], axis=0), np.mean(results[samples:], axis=0)
        described = {"setting": name, **setting._asdict(), "samples": samples}
        for index, method in enumerate(METHODS):
            rows = [
                described | {"method": method, "t1": t1, "t2": t2, "precision": p, "recall": r}
                for (t1, t2), (p, r) in zip(THRESHOLDS, test[index], strict=True)
            ]
            curves += rows
            summary.append(rows[np.argmax(tuning[index].prod(axis=1) / tuning[index].sum(axis=1))])
        precision, recall = test[-1, 0]
        summary.append(described | {"method": "naive", "precision": precision, "recall": recall})
    return {
        "curves": pd.DataFrame(curves).assign(simulated=True),
        "thresholds": pd.DataFrame(summary).assign(simulated=True),
    }
