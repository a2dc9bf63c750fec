"""What both methods make of a run: readings scan by scan, and estimates peptide by peptide."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

NO_SIGNAL = "no signal"


@dataclass(frozen=True)
class Readings:
    """A row per peptide and scan. Peptide `p` has rows `bounds[p]:bounds[p + 1]`."""

    bounds: np.ndarray
    scan: np.ndarray  # position in Ms1
    intensity: np.ndarray  # a column per charge; 0 if absent, NaN if ambiguous
    info: dict[str, Any]


@dataclass(frozen=True)
class Estimates:
    """A row per peptide."""

    intensity: np.ndarray  # a column per charge
    scans: np.ndarray  # how many gave signal
    reason: np.ndarray  # why there is no CSD; blank if there is one
    columns: dict[str, np.ndarray] = field(default_factory=dict)  # what else a method reports
    mobility: np.ndarray | None = None  # each charge's 1/K0, where the run has mobility


@dataclass(frozen=True)
class MobilityReadings(Readings):
    """The further arrays have a row per peptide and, but for `reason`, a column per charge."""

    signal: np.ndarray
    variance: np.ndarray
    mobility: np.ndarray  # 1/K0 of the strongest conformer
    reason: np.ndarray


@dataclass(frozen=True)
class MobilityPeaks:
    """A row per peak, in order of peptide. Each has a value in `trace` for every frame of its
    peptide's window, one peak after another."""

    facts: np.ndarray  # with the columns of `conformers.FACTS`
    trace: np.ndarray
    info: dict[str, Any]
