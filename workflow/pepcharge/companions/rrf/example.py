"""A made-up study with a known answer. Its series are random numbers, not molecular dynamics.

Every number here is invented. The tables depend on the order of the random draws, and
`pepcharge rrf example` recognises its own files by their exact text.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.descriptors import PARTNERS
from pepcharge.companions.rrf.force_fields import SIMULATED

NOISE = 0.1  # the standard deviation of the part of log RRF that no model can explain

_UNKNOWN_COUNT = 4  # compounds that have no standard
_CONCENTRATION_IN_SAMPLE = 40  # of each of those
_OUTLIER_Z_SCORE = 7  # of the last unknown's energies

_FRAME_COUNT = 101
_DURATION_PS = 1000

_BACKGROUND_AREA = 500
_RELATIVE_AREA_NOISE = 0.02
_INJECTED = (0, 0, 25, 25, 50, 50, 100, 100)  # the concentration of each injection of a standard
_SATURATING_COUNT = 2  # standards whose areas follow these concentrations instead:
_SEEN_WHEN_SATURATED = (0, 0, 25, 25, 40, 40, 30, 30)


class _EnergyScale(NamedTuple):
    """The size of one kind of energy, in kJ/mol."""

    mean: float
    sd_between_compounds: float
    sd_within_series: float


_ENERGY_SCALES = {
    "coul": _EnergyScale(mean=50, sd_between_compounds=90, sd_within_series=60),
    "lj": _EnergyScale(mean=-25, sd_between_compounds=8, sd_within_series=5),
}

# By partner and energy, how many standard deviations each compound's mean lies from the middle.
_ZScores = dict[tuple[str, str], np.ndarray]


class Example(NamedTuple):
    """The tables of a study, laid out as a user's would be, and the true log RRF."""

    compounds: pd.DataFrame
    areas: pd.DataFrame
    energies: pd.DataFrame
    samples: pd.DataFrame
    truth: pd.DataFrame


def simulate_study(standard_count: int = 60, seed: int = 1) -> Example:
    """Make up standards with calibration curves, and four unknowns that one sample holds at 40.

    With z the z-score of a compound's mean energy, the true response is

        log RRF = 2.25 + 0.1 log_kow + 0.3 z(proton, Coulomb) - 0.2 z(water, Lennard-Jones) + noise.

    The curves of the first two standards saturate, and the last unknown lies far from all others.
    """
    rng = np.random.default_rng(seed)
    standards = [f"simulated-{number:02d}" for number in range(1, standard_count + 1)]
    unknowns = [f"simulated-new-{number}" for number in range(1, _UNKNOWN_COUNT + 1)]
    codes = standards + unknowns

    z_scores = _draw_z_scores(len(codes), rng)
    log_kow = rng.normal(2.5, 1.5, len(codes)).round(2)
    log_rrf = 2.25 + 0.1 * log_kow + rng.normal(0, NOISE, len(codes))
    log_rrf += 0.3 * z_scores["proton", "coul"] - 0.2 * z_scores["water", "lj"]

    energies = _draw_energy_series(codes, z_scores, rng)
    areas = _draw_calibration_areas(standards, log_rrf[:standard_count], rng)
    log_solubility = rng.uniform(-3, -2, len(codes)).round(2)
    penalties = rng.uniform(0, 420, len(codes)).round(1)
    compounds = pd.DataFrame(
        {
            "code": codes,
            "log_kow": log_kow,
            "sw": 10**log_solubility,
            "penalty_total": penalties,
            "force_field": SIMULATED,
        }
    )
    samples = _sample_areas(unknowns, log_rrf[standard_count:])
    truth = pd.DataFrame({"code": codes, "log_rrf": log_rrf, "simulated": True})
    return Example(compounds, areas, energies, samples, truth)


def _draw_z_scores(compound_count: int, rng: np.random.Generator) -> _ZScores:
    z_scores = {}
    for partner in PARTNERS:
        for energy in _ENERGY_SCALES:
            z_scores[partner, energy] = rng.normal(size=compound_count)
    z_scores["proton", "coul"][-1] = _OUTLIER_Z_SCORE
    z_scores["water", "lj"][-1] = _OUTLIER_Z_SCORE
    return z_scores


def _draw_energy_series(
    codes: list[str], z_scores: _ZScores, rng: np.random.Generator
) -> pd.DataFrame:
    """Return a row for each partner, compound and frame, with normally distributed energies."""
    times = np.linspace(0, _DURATION_PS, _FRAME_COUNT)
    tables = []
    for partner in PARTNERS:
        table = pd.DataFrame(
            {
                "code": np.repeat(codes, _FRAME_COUNT),
                "partner": partner,
                "time_ps": np.tile(times, len(codes)),
            }
        )
        for energy, scale in _ENERGY_SCALES.items():
            means = scale.mean + scale.sd_between_compounds * z_scores[partner, energy]
            spreads = scale.sd_within_series * rng.uniform(0.7, 1.3, len(codes))
            by_frame = rng.normal(means, spreads, size=(_FRAME_COUNT, len(codes)))
            table[f"{energy}_sr"] = by_frame.T.ravel().round(3)
        tables.append(table)
    return pd.concat(tables).assign(force_field=SIMULATED)


def _draw_calibration_areas(
    codes: list[str], log_rrf: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    """Return a row for each injection of each standard."""
    seen = np.tile(_INJECTED, (len(codes), 1))  # shape (standards, injections)
    seen[:_SATURATING_COUNT] = _SEEN_WHEN_SATURATED
    true_areas = 10 ** log_rrf[:, np.newaxis] * seen + _BACKGROUND_AREA
    areas = true_areas * rng.normal(1, _RELATIVE_AREA_NOISE, seen.shape)
    return pd.DataFrame(
        {
            "code": np.repeat(codes, len(_INJECTED)),
            "concentration": np.tile(_INJECTED, len(codes)),
            "area": areas.ravel().round(),
        }
    )


def _sample_areas(codes: list[str], log_rrf: np.ndarray) -> pd.DataFrame:
    """Return the unknowns' peaks in a blank and in one sample, without noise."""
    concentrations = {"blank": 0, "simulated-sample": _CONCENTRATION_IN_SAMPLE}
    tables = []
    for sample, concentration in concentrations.items():
        areas = (concentration * 10**log_rrf).round() + _BACKGROUND_AREA
        tables.append(pd.DataFrame({"code": codes, "sample": sample, "area": areas}))
    return pd.concat(tables, ignore_index=True)
