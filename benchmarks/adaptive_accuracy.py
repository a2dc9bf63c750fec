"""The adaptive method against the published one, on simulated runs.

    python benchmarks/adaptive_accuracy.py

The simulations' seeds and noise settings are not those that the method was developed on.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepcharge.extraction.settings import RunSettings
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from trials import BAND_STEP, against_truth, decoy_rate, in_memory

PUBLISHED, ADAPTIVE = RunSettings(), RunSettings(method="adaptive")
SEEDS = (101, 102, 103)
USUAL = Design(
    scans=900, peak_scans=3.2, swing=0.25, intensity_cv=0.08, floor_cv=0.3, scatter_ppm=0.9,
    apex_over_floor=120, offset_ppm=-1.5, drift_ppm=2, jitter_ppm=0.3, noise_peaks=300,
)  # fmt: skip
SETTINGS = {
    "usual": USUAL,
    "calm spray, strong signal": replace(USUAL, swing=0.08, apex_over_floor=400, interference=1),
    "noisy and crowded": replace(USUAL, intensity_cv=0.15, scatter_ppm=1.5, interference=5),
    "15 ppm off": replace(USUAL, offset_ppm=15),
    "50 ppm off": replace(USUAL, offset_ppm=-50),
    "3% identified": replace(USUAL, identified=0.03),
}


def shifts(count: int) -> dict[str, np.ndarray]:
    """Decoy masses: anywhere, or where other peptides' masses lie, which is far harder."""
    rng = np.random.default_rng(7)
    steps = rng.choice([-1, 1], count) * rng.integers(4, 30, count)
    return {"decoys": steps + rng.random(count), "peptide-like decoys": steps * BAND_STEP}


def simulated() -> pd.DataFrame:
    rows = []
    for name, design in SETTINGS.items():
        for seed in SEEDS:
            run = simulate_run(random_digest(3000, seed), replace(design, seed=seed))
            ms1, targets = in_memory(run)
            old, new = (against_truth(ms1, targets, run.truth, p) for p in (PUBLISHED, ADAPTIVE))
            rows.append(
                {
                    "simulated setting": name,
                    "peptides": len(run.truth),
                    "published read": len(old) / len(run.truth),
                    "adaptive read": len(new) / len(run.truth),
                    "published error": old["error"].mean(),
                    "adaptive error": new["error"].mean(),
                    "covered": new["covered"].mean(),
                    **{k: decoy_rate(ms1, targets, ADAPTIVE, v) for k, v in shifts(10).items()},
                }
            )
    table = pd.DataFrame(rows).groupby("simulated setting", sort=False).mean()
    return table.assign(ratio=table["adaptive error"] / table["published error"])


if __name__ == "__main__":
    print(simulated().round(4).to_string())
