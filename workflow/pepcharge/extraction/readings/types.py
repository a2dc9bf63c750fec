"""What both methods make of a run: readings scan by scan, and estimates peptide by peptide.

The names of the classes and of their fields are stored in step files, so they must not change.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

NO_SIGNAL = "no signal"


@dataclass(frozen=True)
class Readings:
    """Intensities, with a row for each peptide and each scan in its window."""

    bounds: np.ndarray  # peptide `i` has the rows `bounds[i]:bounds[i + 1]`
    scan: np.ndarray  # each row's scan, as its position in Ms1
    intensity: np.ndarray  # a column per charge; 0 if absent, NaN if ambiguous
    info: dict[str, Any]


@dataclass(frozen=True)
class Estimates:
    """What a peptide's CSD is made from, with a row per peptide."""

    intensity: np.ndarray  # a column per charge, summed over the elution
    scans: np.ndarray  # how many scans gave signal
    reason: np.ndarray  # why there is no CSD; blank if there is one
    columns: dict[str, np.ndarray] = field(default_factory=dict)  # further columns of csd.tsv
    mobility: np.ndarray | None = None  # each charge's 1/K0, where the run has mobility


@dataclass(frozen=True)
class MobilityReadings(Readings):
    """The adaptive readings of a run with ion mobility.

    The arrays below have a row per peptide and, except for `reason`, a column per charge.
    """

    signal: np.ndarray  # the intensity, summed over the elution
    variance: np.ndarray  # of that signal
    mobility: np.ndarray  # the 1/K0 of the strongest conformer, or NaN
    reason: np.ndarray  # why there is no CSD; blank if there is one


@dataclass(frozen=True)
class MobilityPeaks:
    """The mobility peaks that were found for a run's peptides, in order of peptide."""

    facts: np.ndarray  # a row per peak; `mobility.peak_table` names the columns
    trace: np.ndarray  # one peak after another, its intensity in each frame of its peptide's window
    info: dict[str, Any]


def row_peptides(bounds: np.ndarray) -> np.ndarray:
    """Return the peptide of each row of readings, from their `bounds`."""
    return np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
