"""Time the partition and check the proposed molecular ions, on simulated mixtures.

`pepcharge msn evaluate` gives the partition's precision and recall.
"""

import time

import numpy as np

from pepcharge.companions.msn.evaluation import SETTINGS, draw_mixture
from pepcharge.companions.msn.graph import Graph, propose_molecular_ions
from pepcharge.companions.msn.partition import DEFAULT_THRESHOLDS, pagerank, partition, with_adopted

SAMPLES = 50


def main() -> None:
    print("simulated setting, CPU ms to simulate, CPU ms to partition, ions' precision and recall")
    for number, (name, setting) in enumerate(SETTINGS.items()):
        rng = np.random.default_rng([2025, number])
        simulating = partitioning = 0.0
        right = proposed = 0
        for _ in range(SAMPLES):
            start = time.process_time()
            mixture = draw_mixture(setting, rng)
            drawn = time.process_time()
            graph = Graph.from_signals(mixture.signals)
            scores = pagerank(graph, mixture.molecular_ions[: setting.identified])
            with_adopted(graph, scores, partition(scores, *DEFAULT_THRESHOLDS["adopt"]))
            partitioning += time.process_time() - drawn
            simulating += drawn - start
            ions = set(propose_molecular_ions(graph)["molecular_ion_mz"])
            right += len(ions & set(mixture.molecular_ions))
            proposed += len(ions)
        print(
            f"{name}  {1000 * simulating / SAMPLES:.1f}  {1000 * partitioning / SAMPLES:.1f}"
            f"  {right / proposed:.2f}  {right / (SAMPLES * setting.peptides):.2f}"
        )


if __name__ == "__main__":
    main()
