"""Ion mobility in nitrogen: its relation to the cross section, and its usual value for peptides.

Mobility is always the inverse reduced mobility 1/K0, in V s/cm^2.
"""

import numpy as np

from pepcharge.chemistry.elements import PROTON

_ELEMENTARY_CHARGE = 1.602176634e-19  # C
_BOLTZMANN = 1.380649e-23  # J/K
_DALTON = 1.66053906660e-27  # kg
_LOSCHMIDT = 2.686780111e25  # molecules per m^3, at 273.15 K and 101.325 kPa
_CM2_PER_M2 = 1e4
_ANGSTROM2_PER_M2 = 1e20
NITROGEN_MASS = 28.013  # Da, of N2
TIMS_KELVIN = 305.0  # the gas temperature that timsTOF software assumes

# The trend of 1/K0 with m/z, for each charge. It was fitted to the measured peptides in
# IM2Deep 2.0.2's reference table (Apache-2.0).
_TREND_CHARGES = np.arange(1, 6)
_REFERENCE_MZ = 700
_MOBILITY_AT_REFERENCE = np.array([1.205, 0.987, 0.911, 0.925, 0.959])
_EXPONENT = np.array([0.534, 0.493, 0.403, 0.386, 0.438])
# The standard deviation of log 1/K0 about the trend. There were too few 5+ to tell it from 4+.
SCATTER = np.array([0.026, 0.028, 0.047, 0.046, 0.046])


def mass_to_mz(mass: np.ndarray, charge: np.ndarray) -> np.ndarray:
    """Return the m/z of a neutral mass, in Da, that has taken up `charge` protons."""
    return mass / charge + PROTON


def ccs_per_mobility(mz: np.ndarray, charge: np.ndarray) -> np.ndarray:
    """Return the factor that turns 1/K0, in V s/cm^2, into a cross section in square angstroms.

    This is the Mason-Schamp equation, CCS = 3 z e / (16 N0) sqrt(2 pi / (mu k T)) / K0, where mu
    is the reduced mass of the ion and a nitrogen molecule, and N0 is the Loschmidt constant.
    """
    ion_mass = mz * charge
    reduced_mass_kg = ion_mass * NITROGEN_MASS / (ion_mass + NITROGEN_MASS) * _DALTON
    thermal_term = np.sqrt(2 * np.pi / (reduced_mass_kg * _BOLTZMANN * TIMS_KELVIN))
    in_si_units = 3 * charge * _ELEMENTARY_CHARGE / (16 * _LOSCHMIDT) * thermal_term
    return in_si_units * _CM2_PER_M2 * _ANGSTROM2_PER_M2


def usual_mobility(mass: np.ndarray) -> np.ndarray:
    """Return the 1/K0 that peptides of these neutral masses usually have, as (peptides, charges).

    For each charge from 1+ to 5+ it is a power law, 1/K0 = a (m/z / 700)^b.
    """
    mz = mass_to_mz(mass[:, None], _TREND_CHARGES)
    return _MOBILITY_AT_REFERENCE * (mz / _REFERENCE_MZ) ** _EXPONENT
