"""A timsTOF folder's `analysis.tdf`: its frames, and its m/z and mobility axes."""

import ctypes
import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pepcharge.readers.spectra.scan import LARGEST_MZ
from pepcharge.readers.xml import damaged
from pepcharge.support.files import existing

ESTIMATED = "estimated from the acquisition range, without Bruker's library"
MS1, DDA = 0, 8  # kinds of frame
LZF = 1  # a kind of compression, in older runs
ZSTD = 2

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
_WHOLE_METADATA = ("TimsCompressionType", "DigitizerNumSamples")
_MOST_PUSHES = 1 << 16  # an event's push is kept in 16 bits
_MOST_EVENTS = 1 << 28  # of one frame


class Frame(NamedTuple):
    number: int
    seconds: float
    polarity: str
    offset: int
    pushes: int
    events: int
    tic: float


class Tables(NamedTuple):
    folder: Path
    metadata: dict[str, str]
    frames: list[Frame]
    mz: np.ndarray  # of every TOF index
    mobility: np.ndarray | None  # 1/K0 of every push; None if the run has no mobility ramp
    conversion: str

    @property
    def window(self) -> tuple[float, float]:
        return _range(self.metadata, "MzAcqRange")

    @property
    def mobility_range(self) -> tuple[float, float]:
        """As set. The ramp runs on a little at either end, where next to nothing is trapped."""
        assert self.mobility is not None
        low, high = _range(self.metadata, "OneOverK0AcqRange")
        return max(low, float(self.mobility.min())), min(high or np.inf, float(self.mobility.max()))


@contextmanager
def opened(folder: Path) -> Iterator[tuple[sqlite3.Connection, Path]]:
    """SQLite and Bruker's library may write beside a database, so they get a copy of it."""
    events = existing(folder / "analysis.tdf_bin").resolve()
    with tempfile.TemporaryDirectory(suffix=".d") as scratch:
        shutil.copyfile(folder / "analysis.tdf", copy := Path(scratch, "analysis.tdf"))
        Path(scratch, "analysis.tdf_bin").symlink_to(events)
        try:
            with closing(sqlite3.connect(copy)) as database:
                yield database, copy.parent
        except sqlite3.DatabaseError as error:
            raise damaged(folder, "analysis.tdf", error) from error


def read_tables(folder: Path, kind: int) -> Tables:
    with opened(folder) as (database, copy):
        metadata = dict(database.execute("SELECT Key, Value FROM GlobalMetadata"))
        rows = database.execute(
            "SELECT Id, Time, Polarity, TimsId, NumScans, NumPeaks, SummedIntensities "
            "FROM Frames WHERE MsMsType = ? ORDER BY Id",
            (kind,),
        )
        frames = [_checked_frame(folder, Frame(*row)) for row in rows]
        needed = (
            "TimsCompressionType",
            "DigitizerNumSamples",
            "MzAcqRangeLower",
            "MzAcqRangeUpper",
        )
        if missing := [key for key in needed if key not in metadata]:
            raise damaged(folder, "analysis.tdf", f"it lacks {missing[0]}")
        _check_metadata(folder, metadata)
        sizes = int(metadata["DigitizerNumSamples"]) + 1, max((f.pushes for f in frames), default=0)
        calibrated = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'CalibrationInfo'")
        exact = _by_brukers_library(copy, *sizes) if calibrated.fetchone() else None
    mz, mobility = exact or _estimated(metadata, *sizes)
    if not (mz[0] >= 0 and mz[-1] <= LARGEST_MZ and (np.diff(mz) > 0).all()):
        raise damaged(folder, "analysis.tdf", "its m/z values do not rise with the time of flight")
    ramp = len(mobility) > 1 and 0 < mobility.min() < 0.99 * mobility.max()
    conversion = "Bruker's library" if exact else ESTIMATED
    return Tables(folder, metadata, frames, mz, mobility if ramp else None, conversion)


def _checked_frame(folder: Path, frame: Frame) -> Frame:
    """Refuse a row of the Frames table that cannot be right. SQLite lets a cell hold anything."""
    counts = (
        ("TimsId", frame.offset, sys.maxsize),
        ("NumScans", frame.pushes, _MOST_PUSHES),
        ("NumPeaks", frame.events, _MOST_EVENTS),
    )
    for column, value, most in counts:
        if column == "TimsId" and frame.events == 0:
            continue  # an empty frame is never looked up
        if not (isinstance(value, int) and 0 <= value <= most):
            raise damaged(folder, "analysis.tdf", f"frame {frame.number} has {column} {value!r}")
    if not isinstance(frame.seconds, int | float):
        raise damaged(folder, "analysis.tdf", f"frame {frame.number} has Time {frame.seconds!r}")
    if not isinstance(frame.tic, int | float):
        return frame._replace(tic=np.nan)  # the events will be summed instead
    return frame


def _check_metadata(folder: Path, metadata: dict[str, str]) -> None:
    """Refuse a value in GlobalMetadata that is no number, or lies outside its range."""
    for key, (least, most) in _METADATA_RANGES.items():
        if key not in metadata:
            continue
        try:
            value = int(metadata[key]) if key in _WHOLE_METADATA else float(metadata[key])
        except (TypeError, ValueError):
            value = np.nan
        if not least <= value <= most:
            raise damaged(folder, "analysis.tdf", f"its {key} is {metadata[key]!r}")


def estimated_mz_axis(low: float, high: float, indices: int) -> np.ndarray:
    """Equal steps in sqrt(m/z) over the acquisition range, as alphatims assumes."""
    return (np.sqrt(low) + (np.sqrt(high) - np.sqrt(low)) / indices * np.arange(indices)) ** 2


def _estimated(
    metadata: dict[str, str], indices: int, pushes: int
) -> tuple[np.ndarray, np.ndarray]:
    margin = 5 if metadata.get("AcquisitionSoftware") == "Bruker otofControl" else 0
    (low, high), (least, most) = (
        _range(metadata, "MzAcqRange"),
        _range(metadata, "OneOverK0AcqRange"),
    )
    mobility = np.linspace(most, least, pushes, endpoint=False)
    return estimated_mz_axis(max(low - margin, 0), high + margin, indices), mobility


def _range(metadata: dict[str, str], name: str) -> tuple[float, float]:
    return float(metadata.get(f"{name}Lower", 0)), float(metadata.get(f"{name}Upper", 0))


def _by_brukers_library(
    copy: Path, indices: int, pushes: int
) -> tuple[np.ndarray, np.ndarray] | None:
    from alpharaw.bruker import dll

    def axis(convert: Any, size: int) -> np.ndarray:
        given, found = np.arange(size, dtype=float), np.zeros(size)
        pointers = [
            array.ctypes.data_as(ctypes.POINTER(ctypes.c_double)) for array in (given, found)
        ]
        return found if convert(handle, 1, *pointers, size) else found[:0]

    try:
        if not (dll.BRUKER_DLL_FILE_NAME and dll.init_bruker_dll()):
            return None
    except OSError:  # it does not load on this machine
        return None
    with dll.open_bruker_d_folder(str(copy)) as (library, handle), _on_one_thread(library):
        if handle and len(mz := axis(library.tims_index_to_mz, indices)):
            return mz, axis(library.tims_scannum_to_oneoverk0, pushes)
    return None


@contextmanager
def _on_one_thread(library: Any) -> Iterator[None]:
    """Once the library has started OpenMP's threads, a forked process waits for them for ever."""
    from alpharaw.bruker import dll

    library.tims_set_num_threads(1)
    try:
        yield
    finally:
        library.tims_set_num_threads(dll.MAX_THREADS)  # as alpharaw sets it for its own users
