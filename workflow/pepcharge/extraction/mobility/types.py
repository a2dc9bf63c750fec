"""What the search for one peptide's mobility peaks is given."""

from typing import NamedTuple

import numpy as np


class TracedPeptide(NamedTuple):
    """A peptide whose last frame has been binned. Its ions are the charges that were sought."""

    row: int  # in Targets
    shares: np.ndarray  # of the isotopes #0, #1 and #2 in its envelope
    rt: np.ndarray  # of each frame in its window, in minutes
    single_ion: np.ndarray  # the intensity that one detected ion has in each of those frames
    charge: np.ndarray  # of each ion
    log_usual_mobility: np.ndarray  # of each ion: the log of the 1/K0 that its bins are centred on
    mobilograms: np.ndarray  # all that the buffer holds, shaped (slots, CHANNELS, BINS)
    slots: np.ndarray  # the peptide's places in that, with a row per ion and a column per frame


class Identifications(NamedTuple):
    """What the search results state about a peptide, with one value per identification."""

    charge: np.ndarray
    rt: np.ndarray  # in minutes; for a stated window, its middle
    width: np.ndarray  # of a stated window in minutes, or 0 for the time of a spectrum
    log_mobility: np.ndarray  # the log of 1/K0, or NaN

    def take(self, rows: slice) -> "Identifications":
        return Identifications(
            self.charge[rows], self.rt[rows], self.width[rows], self.log_mobility[rows]
        )
