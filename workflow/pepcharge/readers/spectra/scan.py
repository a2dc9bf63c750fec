"""What every reader of spectra yields, and which values in a scan count as measurements."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# The reasons why a scan would distort a CSD, as users see them. docs/inputs.md explains each.
NEGATIVE = "negative"
FAIMS = "FAIMS"
PARTIAL = "SIM or BoxCar"
LOW_RESOLUTION = "ion trap"
OTHER_FUNCTION = "high energy or lock mass"

# The simulator writes this into its files, so that their results are marked as simulated.
SIMULATED_MARK = "simulated by pepcharge"

# No instrument comes near these limits, so a value beyond them is damage. Below them, intensities
# can be summed and scaled in single precision without overflowing.
LARGEST_MZ = 1e7
LARGEST_INTENSITY = 1e18
LATEST_TIME_MIN = 1e9


class Scan(NamedTuple):
    """A scan as the file holds it. Unknown numbers are NaN.

    A timsTOF frame is a scan whose points are detector events. Each event comes from one push of
    the time-of-flight (TOF) analyser, and the push's place in the frame gives its ion mobility.
    """

    rt: float  # minutes
    mz: np.ndarray  # of each point; but if there is `tof`, of each TOF index
    intensity: np.ndarray
    number: float = math.nan  # the instrument's scan number
    tic: float = math.nan  # total ion current
    window: tuple[float, float] = (math.nan, math.nan)  # the lowest and highest m/z scanned
    unfit: str = ""  # one of the reasons above, or "" for a scan that can give a CSD
    profile: bool = False  # whether the file labels it as a profile, and not as centroids
    events: bool = False  # whether the points are timsTOF detector events
    tof: np.ndarray | None = None  # each event's TOF index, which is its place in `mz`
    push: np.ndarray | None = None  # each event's push, which is its place in `mobility`
    mobility: np.ndarray | None = None  # the 1/K0 of each push


class Fragments(NamedTuple):
    """An MS2 spectrum and its precursor."""

    scan: Scan
    precursor_mz: float
    charge: int  # 0 if unknown
    inverse_mobility: float = math.nan


@dataclass
class Source:
    """What a file says about where its scans come from. A reader fills it in as it reads."""

    format: str
    instrument: str = ""
    conversion: str = ""  # what turned a vendor's file into m/z values
    simulated: bool = False
    mobility_range: tuple[float, float] | None = None  # of 1/K0, where the file states it


def time_or_nan(minutes: float) -> float:
    """Return a scan's time, or NaN if no run can have such a time."""
    return minutes if abs(minutes) <= LATEST_TIME_MIN else math.nan


def within_limits(mz: np.ndarray, intensity: np.ndarray) -> np.ndarray:
    """Tell for each point whether both of its values are numbers of a possible size."""
    possible_mz = (mz >= 0) & (mz <= LARGEST_MZ)
    possible_intensity = (intensity >= -LARGEST_INTENSITY) & (intensity <= LARGEST_INTENSITY)
    return possible_mz & possible_intensity


def invalid_points(scan: Scan) -> int:
    """Count the points that are no measurement: not finite, impossibly large or negative.

    A profile may dip below its baseline, by up to the height of its tallest peak.
    """
    if scan.tof is not None:  # whole counts on an m/z axis, both of which the reader has checked
        return 0
    possible = scan.intensity[within_limits(scan.mz, scan.intensity)]
    lowest_valid = 0
    if scan.profile and len(possible) > 0:
        lowest_valid = -possible.max()
    valid_points = int(np.count_nonzero(possible >= lowest_valid))
    return len(scan.intensity) - valid_points


def without_invalid_events(scan: Scan) -> Scan:
    """Return a scan of detector events without those that are no measurement."""
    if scan.tof is not None:  # the reader has checked them
        return scan
    valid = within_limits(scan.mz, scan.intensity) & (scan.intensity >= 0)
    if valid.all():
        return scan
    push = None if scan.push is None else scan.push[valid]
    return scan._replace(mz=scan.mz[valid], intensity=scan.intensity[valid], push=push)
