"""A timsTOF folder's `analysis.tdf`: its frames, and its m/z and mobility axes."""

import ctypes
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pepcharge.readers.xml import damaged
from pepcharge.support.files import existing

ESTIMATED = "estimated from the acquisition range, without Bruker's library"
MS1, DDA = 0, 8  # kinds of frame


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
        frames = [Frame(*row) for row in rows]
        needed = (
            "TimsCompressionType",
            "DigitizerNumSamples",
            "MzAcqRangeLower",
            "MzAcqRangeUpper",
        )
        if missing := [key for key in needed if key not in metadata]:
            raise damaged(folder, "analysis.tdf", f"it lacks {missing[0]}")
        sizes = int(metadata["DigitizerNumSamples"]) + 1, max((f.pushes for f in frames), default=0)
        calibrated = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'CalibrationInfo'")
        exact = _by_brukers_library(copy, *sizes) if calibrated.fetchone() else None
    mz, mobility = exact or _estimated(metadata, *sizes)
    ramp = len(mobility) > 1 and 0 < mobility.min() < 0.99 * mobility.max()
    conversion = "Bruker's library" if exact else ESTIMATED
    return Tables(folder, metadata, frames, mz, mobility if ramp else None, conversion)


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
    return estimated_mz_axis(low - margin, high + margin, indices), mobility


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
