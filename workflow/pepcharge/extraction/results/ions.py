"""A run's ions in the mobility dimension, for both methods: where each was, or would have been.

Mobility is 1/K0 in V s/cm^2. Arrays of it have a row per peptide and a column per charge.
"""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES
from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz, usual_mobility
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings.types import Estimates, Readings
from pepcharge.extraction.targets.types import Targets

# The usual trend weighs as much as so many measured ions, so that a few cannot move it far.
_PRIOR_IONS = 10
_TINY = 1e-300  # keeps a peptide without any signal from dividing by zero


def expected_mobility(mass: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """Return the usual 1/K0 of each mass and charge, scaled as this run's `measured` ones are.

    1+ does not count towards the scale: those that are seen are the few that lie low enough to be
    trapped.
    """
    usual = usual_mobility(mass)
    log_ratios = np.log(measured / usual)[:, 1:]
    log_ratios = log_ratios[np.isfinite(log_ratios)]
    count = len(log_ratios)
    if count == 0:
        return usual
    return usual * np.exp(np.median(log_ratios) * count / (count + _PRIOR_IONS))


def beyond_mobility_range(ms1: Ms1, mass: np.ndarray, measured: np.ndarray | None) -> np.ndarray:
    """Return, for each mass and charge, whether such an ion is trapped in part or not at all."""
    if measured is None:
        return np.zeros((len(mass), len(CHARGES)), bool)
    low, high = ms1.info["mobility_range"]
    expected = expected_mobility(mass, measured)
    return (expected < low) | (expected > high)


def ion_table(
    run: str, ms1: Ms1, targets: Targets, readings: Readings, estimates: Estimates, kept: np.ndarray
) -> pd.DataFrame | None:
    """Return ions.tsv: a row for each measured ion of the `kept` peptides, with its cross section.

    A run without ion mobility has no such table.
    """
    if estimates.mobility is None:
        return None
    is_measured = kept[:, None] & (estimates.intensity > 0) & (estimates.mobility > 0)
    peptide, charge_column = np.nonzero(is_measured)
    charge = charge_column + 1
    mz = mass_to_mz(targets.mass[peptide], charge)
    mobility = estimates.mobility[is_measured]
    table = pd.DataFrame(
        {
            "run": run,
            "peptide": targets.peptide[peptide],
            "charge": charge,
            "mz": mz,
            "rt": _apex_times(ms1, readings)[peptide],
            "intensity": estimates.intensity[is_measured],
            "inverse_mobility": mobility,
            "ccs": mobility * ccs_per_mobility(mz, charge),
        }
    )
    if ms1.info["simulated"]:
        table["simulated"] = "yes"
    return table


def _apex_times(ms1: Ms1, readings: Readings) -> np.ndarray:
    """Return each peptide's mean time in minutes, weighted by the square of its intensity."""
    peptides = len(readings.bounds) - 1
    peptide_of_row = np.repeat(np.arange(peptides), np.diff(readings.bounds))
    weights = np.nansum(readings.intensity, axis=1, dtype=float) ** 2
    weighted_times = np.bincount(peptide_of_row, weights * ms1.rt[readings.scan], peptides)
    total_weights = np.bincount(peptide_of_row, weights, peptides)
    return weighted_times / np.maximum(total_weights, _TINY)
