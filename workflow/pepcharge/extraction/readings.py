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
