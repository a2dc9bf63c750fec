"""The power law by which the cross sections of one charge grow with m/z."""

from typing import NamedTuple

import numpy as np

_MIN_SUM_OF_SQUARES = 1e-12  # below it, all ions have the same m/z and there is no slope to fit


class PowerLaw(NamedTuple):
    """CCS = factor * (m/z) ** exponent, for one charge."""

    factor: float
    exponent: float

    def at(self, mz: np.ndarray) -> np.ndarray:
        """Return the cross section at each m/z, in square angstroms."""
        return self.factor * mz**self.exponent


def fit_power_law(mz: np.ndarray, ccs: np.ndarray) -> PowerLaw:
    """Fit log CCS = log factor + exponent * log m/z by least squares.

    On logarithms, a deviation of 1% weighs the same for a small ion as for a large one.
    """
    log_mz = np.log(mz)
    log_ccs = np.log(ccs)
    centred_log_mz = log_mz - log_mz.mean()
    sum_of_squares = float(np.sum(centred_log_mz**2))
    if sum_of_squares > _MIN_SUM_OF_SQUARES:
        exponent = float(np.sum(centred_log_mz * log_ccs)) / sum_of_squares
    else:
        exponent = 0.0
    factor = float(np.exp(log_ccs.mean() - exponent * log_mz.mean()))
    return PowerLaw(factor, exponent)
