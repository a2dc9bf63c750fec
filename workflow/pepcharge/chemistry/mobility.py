"""Ion mobility in nitrogen: 1/K0 in V s/cm^2, and cross sections."""

import numpy as np

from pepcharge.chemistry.elements import PROTON

_ELEMENTARY_CHARGE = 1.602176634e-19  # C
_BOLTZMANN = 1.380649e-23  # J/K
_DALTON = 1.66053906660e-27  # kg
_LOSCHMIDT = 2.686780111e25  # per m^3, at 273.15 K and 101.325 kPa
NITROGEN_MASS = 28.013
TIMS_KELVIN = 305.0  # the gas temperature that timsTOF software assumes

# For 1+ to 5+: 1/K0 at m/z 700, its power in m/z, and the standard deviation of its logarithm.
# Fitted to the measured peptides in IM2Deep 2.0.2's reference table (Apache-2.0).
_AT_700 = np.array([1.205, 0.987, 0.911, 0.925, 0.959])
_POWER = np.array([0.534, 0.493, 0.403, 0.386, 0.438])
SCATTER = np.array([0.026, 0.028, 0.047, 0.046, 0.046])  # too few 5+ to tell it from 4+


def mass_to_mz(mass: np.ndarray, charge: np.ndarray) -> np.ndarray:
    return mass / charge + PROTON


def ccs_per_mobility(mz: np.ndarray, charge: np.ndarray) -> np.ndarray:
    """Mason-Schamp in nitrogen: square angstroms of cross section per V s/cm^2 of 1/K0."""
    ion = mz * charge
    reduced = ion * NITROGEN_MASS / (ion + NITROGEN_MASS) * _DALTON
    thermal = np.sqrt(2 * np.pi / (reduced * _BOLTZMANN * TIMS_KELVIN))
    return 3 * charge * _ELEMENTARY_CHARGE / (16 * _LOSCHMIDT) * thermal * 1e4 * 1e20


def usual_mobility(mass: np.ndarray) -> np.ndarray:
    """The 1/K0 that peptides of these masses usually have, with a column per charge."""
    return _AT_700 * (mass_to_mz(mass[:, None], np.arange(1, 6)) / 700) ** _POWER
