"""What every spectra reader yields."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

NEGATIVE, FAIMS, PARTIAL, LOW_RESOLUTION = "negative", "FAIMS", "SIM or BoxCar", "ion trap"
OTHER_FUNCTION = "high energy or lock mass"
_HIGH_RESOLUTION = re.compile(
    r"orbitrap|flight|tof|fourier|ftms|ft-?icr|astral|lossless|sector"
    r"|exactive|exploris|fusion|eclipse|ascend|maxis|impact|compact|synapt|xevo g"
)
SIMULATED_MARK = "simulated by pepcharge"
# No instrument comes near these limits, so a value beyond them is damage. Below them, intensities
# can be summed and scaled in single precision without overflowing.
LARGEST_MZ = 1e7
LARGEST_INTENSITY = 1e18
LATEST_TIME_MIN = 1e9


class Scan(NamedTuple):
    """An MS1 scan as the file holds it. Unknown numbers are NaN."""

    rt: float  # minutes
    mz: np.ndarray
    intensity: np.ndarray
    number: float = math.nan
    tic: float = math.nan
    window: tuple[float, float] = (math.nan, math.nan)
    unfit: str = ""  # why it would distort a CSD
    profile: bool = False
    events: bool = False  # timsTOF detector events, resolved by mobility
    tof: np.ndarray | None = None  # the events' TOF indices; `mz` is then the m/z of every index
    push: np.ndarray | None = None  # the events' places in `mobility`
    mobility: np.ndarray | None = None  # the 1/K0 of every push


class Fragments(NamedTuple):
    """An MS2 spectrum."""

    scan: Scan
    precursor_mz: float
    charge: int  # 0 if unknown
    inverse_mobility: float = math.nan


@dataclass
class Source:
    format: str
    instrument: str = ""
    conversion: str = ""  # what turned a vendor's file into m/z values
    simulated: bool = False
    mobility_range: tuple[float, float] | None = None  # of 1/K0, where the file states it


Batch = Callable[[], Iterable[Scan]]
"""Some scans, decoded when called, possibly on another thread."""


def batches_of(scans: Iterable[Scan], size: int = 64) -> Iterator[Batch]:
    """For readers that must decode on the calling thread."""
    iterator = iter(scans)
    while batch := list(islice(iterator, size)):
        yield partial(list, batch)


@lru_cache(maxsize=4096)
def read_filter(text: str) -> tuple[str, bool, tuple[float, float]]:
    """From a Thermo filter string: why the scan is unfit, whether it names a high-resolution
    analyser, and the scan window."""
    words = text.partition("[")[0].split()
    ranges = re.findall(r"(\d+\.?\d*)-\s*(\d+\.?\d*)", text.partition("[")[2])
    reasons = (
        (NEGATIVE, "-" in words),
        (LOW_RESOLUTION, not {"ITMS", "SQMS", "TQMS"}.isdisjoint(words)),
        (FAIMS, any(word.startswith("cv=") for word in words)),
        (PARTIAL, len(ranges) > 1 or not {"SIM", "Z", "SRM", "msx"}.isdisjoint(words)),
    )
    window = (float(ranges[0][0]), float(ranges[-1][1])) if ranges else (math.nan, math.nan)
    unfit = next((reason for reason, holds in reasons if holds), "")
    return unfit, not {"FTMS", "ASTMS", "TOFMS"}.isdisjoint(words), window


def is_low_resolution(analysers: Iterable[str]) -> bool:
    """Whether these names, of analysers and the model, tell of a trap or quadrupole alone."""
    names = " ".join(analysers).lower()
    return not _HIGH_RESOLUTION.search(names) and bool(re.search(r"trap|quadrupole|itms", names))


def named_analysers(analysers: list[str], model: str) -> list[str]:
    """Converters may name only a hybrid's first analyser. A lone quadrupole only selects ions, so
    the model decides; a hybrid's ion trap takes scans of its own."""
    return (
        [*analysers, model] if [name.lower() for name in analysers] == ["quadrupole"] else analysers
    )


def time_or_nan(minutes: float) -> float:
    """Return a scan's time, or NaN if no run can have such a time."""
    return minutes if abs(minutes) <= LATEST_TIME_MIN else math.nan


def within_limits(mz: np.ndarray, intensity: np.ndarray) -> np.ndarray:
    """Tell for each point whether both of its values are numbers of a possible size."""
    possible_mz = (mz >= 0) & (mz <= LARGEST_MZ)
    possible_intensity = (intensity >= -LARGEST_INTENSITY) & (intensity <= LARGEST_INTENSITY)
    return possible_mz & possible_intensity


def invalid_points(scan: Scan) -> int:
    """Count those that are no measurement. A profile may dip a little below its baseline."""
    if scan.tof is not None:  # whole counts on an m/z axis, both of which the reader has checked
        return 0
    if not len(scan.intensity):
        return 0
    # Most scans have none, which their extremes show several times sooner. NaN carries into those.
    mz_ends = np.array([scan.mz.min(), scan.mz.max()])
    intensity_ends = np.array([scan.intensity.min(), scan.intensity.max()])
    if intensity_ends[0] >= 0 and within_limits(mz_ends, intensity_ends).all():
        return 0
    possible = scan.intensity[within_limits(scan.mz, scan.intensity)]
    floor = -possible.max() if scan.profile and len(possible) else 0
    return len(scan.intensity) - int(np.count_nonzero(possible >= floor))


def without_invalid_events(scan: Scan) -> Scan:
    """Return a scan of detector events without those that are no measurement."""
    if scan.tof is not None:
        return scan
    valid = within_limits(scan.mz, scan.intensity) & (scan.intensity >= 0)
    if valid.all():
        return scan
    push = None if scan.push is None else scan.push[valid]
    return scan._replace(mz=scan.mz[valid], intensity=scan.intensity[valid], push=push)
