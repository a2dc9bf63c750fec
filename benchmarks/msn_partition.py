"""Time the partition and check the proposed molecular ions, on simulated mixtures.

`pepcharge msn evaluate` gives the partition's precision and recall.
"""

import time

import numpy as np

from pepcharge.companions.msn.evaluation import SETTINGS, Setting, draw_mixture
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.molecular_ions import propose_molecular_ions
from pepcharge.companions.msn.partition import (
    DEFAULT_THRESHOLDS,
    adopt_products,
    pagerank,
    partition,
)

SAMPLES = 50
SEED = 2025


def measure(name: str, setting: Setting, rng: np.random.Generator) -> None:
    """Print one line of the table, from SAMPLES mixtures of this setting."""
    thresholds = DEFAULT_THRESHOLDS["adopt"]
    simulating_seconds = 0.0
    partitioning_seconds = 0.0
    proposed_count = 0
    correct_count = 0
    for _ in range(SAMPLES):
        start = time.process_time()
        mixture = draw_mixture(setting, rng)
        simulating_seconds += time.process_time() - start

        start = time.process_time()
        graph = Graph.from_signals(mixture.signals)
        scores = pagerank(graph, mixture.molecular_ions[: setting.identified])
        adopt_products(graph, scores, partition(scores, thresholds.t1, thresholds.t2))
        partitioning_seconds += time.process_time() - start

        proposed = set(propose_molecular_ions(graph)["molecular_ion_mz"])
        proposed_count += len(proposed)
        correct_count += len(proposed & set(mixture.molecular_ions))

    simulating_ms = 1000 * simulating_seconds / SAMPLES
    partitioning_ms = 1000 * partitioning_seconds / SAMPLES
    precision = correct_count / proposed_count
    recall = correct_count / (SAMPLES * setting.peptides)
    print(f"{name}  {simulating_ms:.1f}  {partitioning_ms:.1f}  {precision:.2f}  {recall:.2f}")


def main() -> None:
    print("simulated setting, CPU ms to simulate, CPU ms to partition, ions' precision and recall")
    for number, (name, setting) in enumerate(SETTINGS.items()):
        measure(name, setting, np.random.default_rng([SEED, number]))


if __name__ == "__main__":
    main()
