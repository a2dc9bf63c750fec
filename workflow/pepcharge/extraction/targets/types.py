"""The peptides and ions to look for in a run, with their windows and envelopes."""

from __future__ import annotations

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
    # A row per identification, as in the identification table.
    owner: np.ndarray  # its peptide's row
    charge: np.ndarray
    start: np.ndarray
    finish: np.ndarray
    rt: np.ndarray
    scan: np.ndarray
    mobility: np.ndarray
    run: str  # as the file names it
    info: dict[str, Any]


@dataclass(frozen=True)
class Targets:
    """Peptides in alphabetical order, and the identified ions of each."""

    peptide: np.ndarray
    mass: np.ndarray
    basic_sites: np.ndarray
    masses: np.ndarray  # of isotope peaks #0, #1 and #2
    shares: np.ndarray  # their probabilities
    start: np.ndarray  # NaN where the window is too long
    finish: np.ndarray
    ion_peptide: np.ndarray
    ion_charge: np.ndarray
    ion_start: np.ndarray  # likewise
    ion_finish: np.ndarray
    # A row per identification, in order of peptide.
    match_peptide: np.ndarray
    match_charge: np.ndarray
    match_rt: np.ndarray  # for a stated window, its middle
    match_width: np.ndarray  # of a stated window; 0 for the time of a spectrum
    match_mobility: np.ndarray  # 1/K0, or NaN
    info: dict[str, Any]

    @property
    def ions(self) -> Ions:
        return ions_of(
            self.masses[self.ion_peptide], self.shares[self.ion_peptide], self.ion_charge
        )


def ions_of(masses: np.ndarray, shares: np.ndarray, charge: np.ndarray) -> Ions:
    return Ions(
        mz=masses[:, 0] / charge + PROTON,
        step=(masses[:, 1] - masses[:, 0]) / charge,
        ratio=shares[:, 1] / shares[:, 0],
    )
