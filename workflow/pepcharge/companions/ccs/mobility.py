"""Cross sections, ion mobilities and how both grow with m/z."""

from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.elements import PROTON

_ELEMENTARY_CHARGE = 1.602176634e-19  # C
_BOLTZMANN = 1.380649e-23  # J/K
_DALTON = 1.66053906660e-27  # kg
_LOSCHMIDT = 2.686780111e25  # per m^3, at 273.15 K and 101.325 kPa
NITROGEN_MASS = 28.013
TIMS_KELVIN = 305.0  # the gas temperature that timsTOF software assumes


def mass_to_mz(mass: np.ndarray, charge: np.ndarray) -> np.ndarray:
    return mass / charge + PROTON


def ccs_per_mobility(mz: np.ndarray, charge: np.ndarray) -> np.ndarray:
    """Mason-Schamp in nitrogen: square angstroms of cross section per V s/cm^2 of 1/K0."""
    ion = mz * charge
    reduced = ion * NITROGEN_MASS / (ion + NITROGEN_MASS) * _DALTON
    thermal = np.sqrt(2 * np.pi / (reduced * _BOLTZMANN * TIMS_KELVIN))
    return 3 * charge * _ELEMENTARY_CHARGE / (16 * _LOSCHMIDT) * thermal * 1e4 * 1e20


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
