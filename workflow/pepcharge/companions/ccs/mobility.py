"""How cross sections grow with m/z."""

from typing import NamedTuple

import numpy as np


class PowerLaw(NamedTuple):
    """CCS = factor * (m/z) ** exponent, for one charge."""

    factor: float
    exponent: float

    def at(self, mz: np.ndarray) -> np.ndarray:
        return self.factor * mz**self.exponent


def fit_power_law(mz: np.ndarray, ccs: np.ndarray) -> PowerLaw:
    """Least squares on logarithms, which weighs relative deviations alike."""
    x, y = np.log(mz), np.log(ccs)
    centred = x - x.mean()
    spread = float(np.sum(centred**2))
    exponent = float(np.sum(centred * y)) / spread if spread > 1e-12 else 0.0
    return PowerLaw(float(np.exp(y.mean() - exponent * x.mean())), exponent)
