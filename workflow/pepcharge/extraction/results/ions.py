"""A run's ions in the mobility dimension, for both methods: where each was, or would be."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES
from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz, usual_mobility
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings.types import Estimates, Readings
from pepcharge.extraction.targets.types import Targets

_FEW = 10  # the weight, in ions, of the usual trend


def expected_mobility(mass: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """The usual 1/K0 of each charge, scaled as this run's `measured` ones are.

    1+ does not count: those that are seen are the few that lie low enough to be trapped.
    """
    usual = usual_mobility(mass)
    shifts = np.log(measured / usual)[:, 1:]
    known = shifts[np.isfinite(shifts)]
    return usual * np.exp(np.median(known) * len(known) / (len(known) + _FEW) if len(known) else 0)


def beyond_mobility_range(ms1: Ms1, mass: np.ndarray, measured: np.ndarray | None) -> np.ndarray:
    """For each mass and charge, whether such an ion is trapped in part or not at all."""
    if measured is None:
        return np.zeros((len(mass), len(CHARGES)), bool)
    (low, high), expected = ms1.info["mobility_range"], expected_mobility(mass, measured)
    return (expected < low) | (expected > high)


def ion_table(
    run: str, ms1: Ms1, targets: Targets, readings: Readings, estimates: Estimates, kept: np.ndarray
) -> pd.DataFrame | None:
    if estimates.mobility is None:
        return None
    peptide, column = np.nonzero(
        kept[:, None] & (estimates.intensity > 0) & (estimates.mobility > 0)
    )
    mz, mobility = (
        mass_to_mz(targets.mass[peptide], column + 1),
        estimates.mobility[peptide, column],
    )
    owner, height = (
        np.repeat(np.arange(len(kept)), np.diff(readings.bounds)),
        np.nansum(readings.intensity, axis=1, dtype=float),
    )
    moment, total = (
        np.bincount(owner, height**2 * value, len(kept))[peptide]
        for value in (ms1.rt[readings.scan], 1)
    )
    table = pd.DataFrame(
        {
            "run": run,
            "peptide": targets.peptide[peptide],
            "charge": column + 1,
            "mz": mz,
            "rt": moment / np.maximum(total, 1e-300),
            "intensity": estimates.intensity[peptide, column],
            "inverse_mobility": mobility,
            "ccs": mobility * ccs_per_mobility(mz, column + 1),
        }
    )
    return table.assign(simulated="yes") if ms1.info["simulated"] else table
