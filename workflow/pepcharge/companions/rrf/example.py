"""A made-up study with a known answer. Its series are random numbers, not molecular dynamics."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.dataset import SIMULATED
from pepcharge.companions.rrf.descriptors import PARTNERS

NOISE = 0.1  # of log RRF, which no model can explain
_FRAMES = 101
_NEW = 4
_BACKGROUND, _IN_SAMPLE = 500, 40


@dataclass(frozen=True)
class Example:
    compounds: pd.DataFrame
    areas: pd.DataFrame
    energies: pd.DataFrame
    samples: pd.DataFrame
    truth: pd.DataFrame


def simulate_study(standards: int = 60, seed: int = 1) -> Example:
    """Standards with peak areas, of which the first two saturate, and four compounds without.

    log RRF depends on the mean proton Coulomb energy, the mean water Lennard-Jones energy and
    log_kow. The last compound lies far from all others. One sample holds the four at 40 each.
    """
    rng = np.random.default_rng(seed)
    n = standards + _NEW
    codes = [f"simulated-{number:02d}" for number in range(1, standards + 1)]
    codes += [f"simulated-new-{number}" for number in range(1, _NEW + 1)]
    drivers = {(partner, e): rng.normal(size=n) for partner in PARTNERS for e in ("coul", "lj")}
    drivers["proton", "coul"][-1] = drivers["water", "lj"][-1] = 7
    log_kow = rng.normal(2.5, 1.5, n).round(2)
    log_rrf = 2.25 + 0.1 * log_kow + rng.normal(0, NOISE, n)
    log_rrf += 0.3 * drivers["proton", "coul"] - 0.2 * drivers["water", "lj"]

    # The mean, its spread between compounds, and the spread within a series, in kJ/mol.
    scales = {"coul": (50, 90, 60), "lj": (-25, 8, 5)}
    series = []
    for partner in PARTNERS:
        frames = {
            "code": np.repeat(codes, _FRAMES),
            "partner": partner,
            "time_ps": np.tile(np.linspace(0, 1000, _FRAMES), n),
        }
        for energy, (mean, between, within) in scales.items():
            centres = mean + between * drivers[partner, energy]
            widths = within * rng.uniform(0.7, 1.3, n)
            frames[f"{energy}_sr"] = rng.normal(centres, widths, (_FRAMES, n)).T.ravel().round(3)
        series.append(pd.DataFrame(frames))

    amounts = np.repeat([0, 25, 50, 100], 2)
    seen = np.tile(amounts, (standards, 1))
    seen[:2] = np.repeat([0, 25, 40, 30], 2)
    areas = (10 ** log_rrf[:standards, None] * seen + _BACKGROUND) * rng.normal(1, 0.02, seen.shape)
    return Example(
        pd.DataFrame(
            {
                "code": codes,
                "log_kow": log_kow,
                "sw": 10 ** rng.uniform(-3, -2, n).round(2),
                "penalty_total": rng.uniform(0, 420, n).round(1),
                "force_field": SIMULATED,
            }
        ),
        pd.DataFrame(
            {
                "code": np.repeat(codes[:standards], len(amounts)),
                "concentration": np.tile(amounts, standards),
                "area": areas.ravel().round(),
            }
        ),
        pd.concat(series).assign(force_field=SIMULATED),
        pd.DataFrame(
            {
                "code": codes[standards:] * 2,
                "sample": np.repeat(["blank", "simulated-sample"], _NEW),
                "area": np.outer([0, _IN_SAMPLE], 10 ** log_rrf[standards:]).ravel().round()
                + _BACKGROUND,
            }
        ),
        pd.DataFrame({"code": codes, "log_rrf": log_rrf, "simulated": True}),
    )
