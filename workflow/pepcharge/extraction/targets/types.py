"""The peptides and ions to look for in a run, with their elution windows and isotope envelopes.

Step files store these classes by the names of their fields. Times are in minutes, and masses are
neutral and in Da.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pepcharge.chemistry.elements import PROTON
from pepcharge.extraction.calibration.mass_error import Ions


@dataclass(frozen=True)
class Identified:
    """A run's usable identifications, before they meet its spectra."""

    # A row per peptide, as in Targets.
    peptide: np.ndarray
    mass: np.ndarray
    basic_sites: np.ndarray
    masses: np.ndarray
    shares: np.ndarray

    # A row per identification. What the file does not state is NaN.
    owner: np.ndarray  # its peptide's row
    charge: np.ndarray
    start: np.ndarray  # of its elution window
    finish: np.ndarray
    rt: np.ndarray  # of the matched spectrum
    scan: np.ndarray  # that spectrum's scan number
    mobility: np.ndarray  # 1/K0

    run: str  # as the file names it
    info: dict[str, Any]  # counts and warnings, for the summary


@dataclass(frozen=True)
class Targets:
    """Peptides in alphabetical order, and the identified ions of each."""

    # A row per peptide.
    peptide: np.ndarray  # in ProForma
    mass: np.ndarray  # monoisotopic
    basic_sites: np.ndarray
    masses: np.ndarray  # of isotope peaks #0, #1 and #2
    shares: np.ndarray  # their probabilities
    start: np.ndarray  # of the window that spans all its identifications; NaN if that is too long
    finish: np.ndarray

    # A row per identified charge of a peptide.
    ion_peptide: np.ndarray  # its peptide's row
    ion_charge: np.ndarray
    ion_start: np.ndarray  # of the window that spans this ion's identifications, or NaN
    ion_finish: np.ndarray

    # A row per identification, in order of peptide.
    match_peptide: np.ndarray  # its peptide's row
    match_charge: np.ndarray
    match_rt: np.ndarray  # for a stated window, its middle
    match_width: np.ndarray  # of a stated window; 0 for the time of a spectrum
    match_mobility: np.ndarray  # 1/K0, or NaN

    info: dict[str, Any]  # counts and warnings, for the summary

    @property
    def ions(self) -> Ions:
        """The identified ions, in the order of `ion_peptide`."""
        masses = self.masses[self.ion_peptide]
        shares = self.shares[self.ion_peptide]
        return ions_of(masses, shares, self.ion_charge)


def ions_of(masses: np.ndarray, shares: np.ndarray, charge: np.ndarray) -> Ions:
    """Return where each ion's isotope peaks #0 and #1 lie, and the ratio of their heights.

    `masses` and `shares` have a row per ion and a column per isotope peak.
    """
    return Ions(
        mz=masses[:, 0] / charge + PROTON,
        step=(masses[:, 1] - masses[:, 0]) / charge,
        ratio=shares[:, 1] / shares[:, 0],
    )
