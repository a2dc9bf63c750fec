"""Reads a timsTOF folder's database, `analysis.tdf`: its frames, its axes and its precursors.

Bruker calls each push of the time-of-flight (TOF) analyser a scan. Here a scan is a whole frame.
"""

import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pepcharge.readers.damage import damaged
from pepcharge.readers.spectra.bruker_library import Axes, calibrated_axes
from pepcharge.readers.spectra.scan import LARGEST_MZ
from pepcharge.support.files import existing

# Values of `Tables.conversion`.
CALIBRATED = "Bruker's library"
ESTIMATED = "estimated from the acquisition range, without Bruker's library"

# Kinds of frame, as in the column MsMsType.
MS1 = 0
DDA = 8
# Kinds of compression, as in the key TimsCompressionType.
LZF = 1  # in older runs
ZSTD = 2

_REQUIRED_METADATA = (
    "TimsCompressionType",
    "DigitizerNumSamples",
    "MzAcqRangeLower",
    "MzAcqRangeUpper",
)
# Array sizes and the axes come from these numbers, so each must lie in its range. The ranges are
# far wider than any instrument's.
_METADATA_RANGES = {
    "TimsCompressionType": (LZF, ZSTD),
    "DigitizerNumSamples": (1, 50_000_000),
    "MzAcqRangeLower": (0, LARGEST_MZ),
    "MzAcqRangeUpper": (0, LARGEST_MZ),
    "OneOverK0AcqRangeLower": (0, 1000),
    "OneOverK0AcqRangeUpper": (0, 1000),
}
_INTEGER_METADATA = ("TimsCompressionType", "DigitizerNumSamples")
_MOST_PUSHES = 1 << 16  # an event's push is kept in 16 bits
_MOST_EVENTS = 1 << 28  # of one frame

_OTOF_CONTROL_MARGIN_MZ = 5  # that software records this far beyond either end of the range
_FLAT_RAMP_RATIO = 0.99  # of the lowest 1/K0 to the highest, above which mobility was switched off


class Frame(NamedTuple):
    """A row of the Frames table."""

    number: int
    seconds: float
    polarity: str  # "+" or "-"
    offset: int  # where its events start in analysis.tdf_bin, in bytes
    pushes: int
    events: int
    tic: float  # total ion current


class Tables(NamedTuple):
    """What the database says about a run and about its frames of one kind."""

    folder: Path
    metadata: dict[str, str]  # the GlobalMetadata table
    frames: list[Frame]
    mz: np.ndarray  # of each TOF index
    mobility: np.ndarray | None  # the 1/K0 of each push; None if the run has no mobility ramp
    conversion: str  # where the two axes come from: CALIBRATED or ESTIMATED

    @property
    def window(self) -> tuple[float, float]:
        """The lowest and highest m/z that were acquired."""
        return _stated_range(self.metadata, "MzAcqRange")

    @property
    def mobility_range(self) -> tuple[float, float] | None:
        """The lowest and highest 1/K0 that were set, or None without a mobility ramp.

        The ramp runs on a little at either end, where next to nothing is trapped.
        """
        if self.mobility is None:
            return None
        stated_low, stated_high = _stated_range(self.metadata, "OneOverK0AcqRange")
        low = max(stated_low, float(self.mobility.min()))
        high = float(self.mobility.max())
        if stated_high:
            high = min(stated_high, high)
        return low, high


class Precursor(NamedTuple):
    """A row of the Precursors table, with the time of the MS1 frame in which it was found."""

    seconds: float
    monoisotopic_mz: float | None
    tallest_mz: float  # of its tallest isotope peak
    charge: int | None
    push: float  # at the apex of its mobility peak


class Selection(NamedTuple):
    """The pushes of one ddaPASEF frame in which a precursor was fragmented."""

    frame: int
    precursor: int
    first_push: int
    stop_push: int  # the one after the last


def read_tables(folder: Path, kind: int) -> Tables:
    """Return the run's axes and its frames of one kind, such as `MS1` or `DDA`."""
    with _copy_of_database(folder) as (database, copied_folder):
        metadata = dict(database.execute("SELECT Key, Value FROM GlobalMetadata"))
        frames = _read_frames(database, folder, kind)
        _check_metadata(folder, metadata)
        tof_indices = int(metadata["DigitizerNumSamples"]) + 1
        pushes = max((frame.pushes for frame in frames), default=0)
        axes = None
        if _has_calibration(database):
            axes = calibrated_axes(copied_folder, tof_indices, pushes)

    conversion = CALIBRATED
    if axes is None:
        conversion = ESTIMATED
        axes = _estimated_axes(metadata, tof_indices, pushes)
    mz_rises = (np.diff(axes.mz) > 0).all()
    if not (mz_rises and axes.mz[0] >= 0 and axes.mz[-1] <= LARGEST_MZ):
        raise damaged(folder, "analysis.tdf", "its m/z values do not rise with the time of flight")
    mobility = axes.mobility if _is_ramp(axes.mobility) else None
    return Tables(folder, metadata, frames, axes.mz, mobility, conversion)


def read_precursors(folder: Path) -> tuple[dict[int, Precursor], list[Selection]]:
    """Return a ddaPASEF run's precursors by their number, and its selections in frame order."""
    with _copy_of_database(folder) as (database, _):
        rows = database.execute(
            "SELECT Frame, Precursor, ScanNumBegin, ScanNumEnd FROM PasefFrameMsMsInfo "
            "WHERE Precursor IS NOT NULL ORDER BY Frame, Precursor"
        )
        selections = [Selection._make(row) for row in rows]
        rows = database.execute(
            "SELECT Precursors.Id, Time, MonoisotopicMz, LargestPeakMz, Charge, ScanNumber "
            "FROM Precursors JOIN Frames ON Frames.Id = Precursors.Parent"
        )
        precursors = {row[0]: Precursor._make(row[1:]) for row in rows}
    return precursors, selections


def estimated_mz_axis(low: float, high: float, indices: int) -> np.ndarray:
    """Return the m/z of each TOF index, for equal steps in sqrt(m/z) as alphatims assumes."""
    step = (np.sqrt(high) - np.sqrt(low)) / indices
    return (np.sqrt(low) + step * np.arange(indices)) ** 2


@contextmanager
def _copy_of_database(folder: Path) -> Iterator[tuple[sqlite3.Connection, Path]]:
    """Open a copy of the database, and give the `.d` folder that holds the copy.

    SQLite and Bruker's library may write beside a database, and must not do so in a user's folder.
    """
    events_file = existing(folder / "analysis.tdf_bin").resolve()
    with tempfile.TemporaryDirectory(suffix=".d") as scratch:
        copied_folder = Path(scratch)
        shutil.copyfile(folder / "analysis.tdf", copied_folder / "analysis.tdf")
        (copied_folder / "analysis.tdf_bin").symlink_to(events_file)
        try:
            with closing(sqlite3.connect(copied_folder / "analysis.tdf")) as database:
                yield database, copied_folder
        except sqlite3.DatabaseError as error:
            raise damaged(folder, "analysis.tdf", error) from error


def _read_frames(database: sqlite3.Connection, folder: Path, kind: int) -> list[Frame]:
    rows = database.execute(
        "SELECT Id, Time, Polarity, TimsId, NumScans, NumPeaks, SummedIntensities "
        "FROM Frames WHERE MsMsType = ? ORDER BY Id",
        (kind,),
    )
    return [_checked_frame(folder, Frame._make(row)) for row in rows]


def _checked_frame(folder: Path, frame: Frame) -> Frame:
    """Refuse a row of the Frames table that cannot be right. SQLite lets a cell hold anything."""

    def check_count(column: str, value: object, most: int) -> None:
        if not (isinstance(value, int) and 0 <= value <= most):
            raise damaged(folder, "analysis.tdf", f"frame {frame.number} has {column} {value!r}")

    if frame.events != 0:  # an empty frame is never looked up
        check_count("TimsId", frame.offset, sys.maxsize)
    check_count("NumScans", frame.pushes, _MOST_PUSHES)
    check_count("NumPeaks", frame.events, _MOST_EVENTS)
    if not isinstance(frame.seconds, int | float):
        raise damaged(folder, "analysis.tdf", f"frame {frame.number} has Time {frame.seconds!r}")
    if not isinstance(frame.tic, int | float):
        return frame._replace(tic=np.nan)  # the events will be summed instead
    return frame


def _check_metadata(folder: Path, metadata: dict[str, str]) -> None:
    """Refuse GlobalMetadata if a value is missing, is no number, or lies outside its range."""
    for key in _REQUIRED_METADATA:
        if key not in metadata:
            raise damaged(folder, "analysis.tdf", f"it lacks {key}")
    for key, (least, most) in _METADATA_RANGES.items():
        if key not in metadata:
            continue
        try:
            value = int(metadata[key]) if key in _INTEGER_METADATA else float(metadata[key])
        except (TypeError, ValueError):
            value = np.nan
        if not least <= value <= most:
            raise damaged(folder, "analysis.tdf", f"its {key} is {metadata[key]!r}")


def _has_calibration(database: sqlite3.Connection) -> bool:
    tables = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'CalibrationInfo'")
    return tables.fetchone() is not None


def _estimated_axes(metadata: dict[str, str], tof_indices: int, pushes: int) -> Axes:
    """Return the axes as far as the acquisition ranges tell them. 1/K0 falls along the ramp."""
    lowest_mz, highest_mz = _stated_range(metadata, "MzAcqRange")
    if metadata.get("AcquisitionSoftware") == "Bruker otofControl":
        lowest_mz = max(lowest_mz - _OTOF_CONTROL_MARGIN_MZ, 0)
        highest_mz += _OTOF_CONTROL_MARGIN_MZ
    lowest_mobility, highest_mobility = _stated_range(metadata, "OneOverK0AcqRange")
    return Axes(
        mz=estimated_mz_axis(lowest_mz, highest_mz, tof_indices),
        mobility=np.linspace(highest_mobility, lowest_mobility, pushes, endpoint=False),
    )


def _is_ramp(mobility: np.ndarray) -> bool:
    return len(mobility) > 1 and 0 < mobility.min() < _FLAT_RAMP_RATIO * mobility.max()


def _stated_range(metadata: dict[str, str], name: str) -> tuple[float, float]:
    """Return the keys `name` + Lower and `name` + Upper. A missing one counts as 0."""
    return float(metadata.get(f"{name}Lower", 0)), float(metadata.get(f"{name}Upper", 0))
