"""Compares the adaptive method with the published one, on simulated runs.

    python benchmarks/adaptive_accuracy.py

The simulations' seeds and noise settings are not those that the method was developed on.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from trials import ADAPTIVE, BAND_STEP, PUBLISHED, against_truth, decoy_rate, in_memory

SEEDS = (101, 102, 103)
PEPTIDES = 3000
DECOY_TURNS = 10
USUAL = Design(
    scans=900,
    peak_scans=3.2,
    swing=0.25,
    intensity_cv=0.08,
    floor_cv=0.3,
    scatter_ppm=0.9,
    apex_over_floor=120,
    offset_ppm=-1.5,
    drift_ppm=2,
    jitter_ppm=0.3,
    noise_peaks=300,
)
DESIGNS = {
    "usual": USUAL,
    "calm spray, strong signal": replace(USUAL, swing=0.08, apex_over_floor=400, interference=1),
    "noisy and crowded": replace(USUAL, intensity_cv=0.15, scatter_ppm=1.5, interference=5),
    "15 ppm off": replace(USUAL, offset_ppm=15),
    "50 ppm off": replace(USUAL, offset_ppm=-50),
    "3% identified": replace(USUAL, identified=0.03),
}


def decoy_shifts() -> dict[str, np.ndarray]:
    """Return shifts in daltons: to anywhere, and to where peptides lie, which is far harder."""
    rng = np.random.default_rng(7)
    steps = rng.choice([-1, 1], DECOY_TURNS) * rng.integers(4, 30, DECOY_TURNS)
    return {"decoys": steps + rng.random(DECOY_TURNS), "peptide-like decoys": steps * BAND_STEP}


def try_both_methods(design: Design) -> dict[str, float]:
    """Simulate one run, and return how many peptides each method reads and how well."""
    run = simulate_run(random_digest(PEPTIDES, design.seed), design)
    ms1, targets = in_memory(run)
    published = against_truth(ms1, targets, run.truth, PUBLISHED)
    adaptive = against_truth(ms1, targets, run.truth, ADAPTIVE)
    figures = {
        "peptides": len(run.truth),
        "published read": len(published) / len(run.truth),
        "adaptive read": len(adaptive) / len(run.truth),
        "published error": published["error"].mean(),
        "adaptive error": adaptive["error"].mean(),
        "covered": adaptive["covered"].mean(),
    }
    for name, shifts in decoy_shifts().items():
        figures[name] = decoy_rate(ms1, targets, ADAPTIVE, shifts)
    return figures


def main() -> None:
    """Print a row for each design, with the means over the seeds."""
    rows = []
    for name, design in DESIGNS.items():
        for seed in SEEDS:
            figures = try_both_methods(replace(design, seed=seed))
            rows.append({"simulated setting": name, **figures})
    table = pd.DataFrame(rows).groupby("simulated setting", sort=False).mean()
    table["ratio"] = table["adaptive error"] / table["published error"]
    print(table.round(4).to_string())


if __name__ == "__main__":
    main()
