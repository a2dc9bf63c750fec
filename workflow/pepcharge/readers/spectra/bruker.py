"""Bruker timsTOF `.d` folders, through alphatims.

MS1 frames go one at a time through alphatims' frame decoder (kept in `alpharaw.bruker`), so memory
does not grow with the run.
"""

import ctypes
import shutil
import sqlite3
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pepcharge.readers.formats import bruker_folder
from pepcharge.readers.spectra.scan import NEGATIVE, SIMULATED_MARK, Batch, Fragments, Scan, Source
from pepcharge.readers.xml import damaged
from pepcharge.support.errors import InputError
from pepcharge.support.files import existing

ESTIMATED = "estimated from the acquisition range, without Bruker's library"
_EVENTS_PER_BATCH = 1 << 20


class _Frame(NamedTuple):
    number: int
    seconds: float
    polarity: str
    offset: int
    scans: int
    events: int
    tic: float


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    folder = bruker_folder(path)
    with _private_copy(folder) as copy:
        metadata, frames, calibrated = _read_tables(copy, folder)
        mz_of_index, source.conversion = _mz_axis(copy, metadata, calibrated)
    source.instrument = metadata.get("InstrumentName", "timsTOF")
    source.simulated = metadata.get("Description") == SIMULATED_MARK
    batch: list[_Frame] = []
    for frame in frames:
        batch.append(frame)
        if frame is frames[-1] or sum(entry.events for entry in batch) > _EVENTS_PER_BATCH:
            yield partial(_decode, folder, batch, metadata, mz_of_index)
            batch = []


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    """One spectrum per ddaPASEF precursor. This holds the whole run in memory."""
    import alphatims.bruker

    folder = bruker_folder(path)
    with _private_copy(folder) as copy, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with closing(sqlite3.connect(copy / "analysis.tdf")) as database:
            query = "SELECT SUM(NumPeaks), SUM(MsMsType = 8) FROM Frames"
            events, dda_frames = database.execute(query).fetchone()
        if not dda_frames:
            return
        data = alphatims.bruker.TimsTOF(
            str(copy), use_hdf_if_available=False, mmap_detector_events=False
        )
    if len(data) != events:
        raise _miscounted(folder, f"alphatims read {len(data)} of {events} events")
    bounds, tof, intensity = data.index_precursors(centroiding_window=5)
    for row in data.precursors.itertuples():
        peaks = slice(bounds[row.Id], bounds[row.Id + 1])
        charged = row.Charge and np.isfinite(row.Charge)
        scan = Scan(data.rt_values[row.Parent] / 60, data.mz_values[tof[peaks]], intensity[peaks])
        mz, charge = (row.MonoisotopicMz, int(row.Charge)) if charged else (row.LargestPeakMz, 0)
        yield Fragments(scan, mz, charge)


@contextmanager
def _private_copy(folder: Path) -> Iterator[Path]:
    """SQLite and Bruker's library may write beside a database, so they get a copy of it."""
    events = existing(folder / "analysis.tdf_bin").resolve()
    with tempfile.TemporaryDirectory(suffix=".d") as scratch:
        shutil.copyfile(folder / "analysis.tdf", Path(scratch, "analysis.tdf"))
        Path(scratch, "analysis.tdf_bin").symlink_to(events)
        try:
            yield Path(scratch)
        except sqlite3.DatabaseError as error:
            raise damaged(folder, "analysis.tdf", error) from error


def _read_tables(copy: Path, folder: Path) -> tuple[dict[str, str], list[_Frame], bool]:
    with closing(sqlite3.connect(copy / "analysis.tdf")) as database:
        metadata = dict(database.execute("SELECT Key, Value FROM GlobalMetadata"))
        rows = database.execute(
            "SELECT Id, Time, Polarity, TimsId, NumScans, NumPeaks, SummedIntensities "
            "FROM Frames WHERE MsMsType = 0 ORDER BY Id"
        )
        frames = [_Frame(*row) for row in rows]
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    needed = ("TimsCompressionType", "DigitizerNumSamples", "MzAcqRangeLower", "MzAcqRangeUpper")
    if missing := [key for key in needed if key not in metadata]:
        raise damaged(folder, "analysis.tdf", f"it lacks {missing[0]}")
    return metadata, frames, "CalibrationInfo" in tables


def estimated_mz_axis(low: float, high: float, indices: int) -> np.ndarray:
    """Equal steps in sqrt(m/z) over the acquisition range, as alphatims assumes."""
    return (np.sqrt(low) + (np.sqrt(high) - np.sqrt(low)) / indices * np.arange(indices)) ** 2


def _mz_axis(copy: Path, metadata: dict[str, str], calibrated: bool) -> tuple[np.ndarray, str]:
    from alpharaw.bruker import dll

    size = int(metadata["DigitizerNumSamples"]) + 1
    if calibrated and dll.BRUKER_DLL_FILE_NAME:
        indices, mz = np.arange(size, dtype=float), np.zeros(size)
        pointers = [
            array.ctypes.data_as(ctypes.POINTER(ctypes.c_double)) for array in (indices, mz)
        ]
        try:
            dll.init_bruker_dll()
        except OSError:
            pass  # it does not load on this machine
        else:
            with dll.open_bruker_d_folder(str(copy)) as (library, handle):
                if handle and library.tims_index_to_mz(handle, 1, *pointers, size):
                    return mz, "Bruker's library"
    margin = 5 if metadata.get("AcquisitionSoftware") == "Bruker otofControl" else 0
    low, high = _window(metadata)
    return estimated_mz_axis(low - margin, high + margin, size), ESTIMATED


def _window(metadata: dict[str, str]) -> tuple[float, float]:
    return float(metadata["MzAcqRangeLower"]), float(metadata["MzAcqRangeUpper"])


@cache
def _frame_decoder() -> Callable[..., None]:
    from alpharaw.bruker import read

    # Else it is compiled anew in every process, which takes longer than reading a small run.
    with suppress(RuntimeError):  # nowhere to cache
        read.parse_decompressed_bruker_binary_type2.enable_caching()
    return read.process_frame


def _decode(
    folder: Path, frames: list[_Frame], metadata: dict[str, str], mz_of_index: np.ndarray
) -> list[Scan]:
    process_frame, scans = _frame_decoder(), []
    for frame in frames:
        per_scan = np.zeros(frame.scans + 1, np.int64)
        tof, intensity = np.empty(frame.events, np.uint32), np.empty(frame.events, np.uint16)
        try:
            process_frame(
                0,
                str(folder / "analysis.tdf_bin"),
                np.array([frame.offset]),
                per_scan,
                intensity,
                tof,
                np.array([0, frame.events]),
                len(per_scan),
                int(metadata["TimsCompressionType"]),
                int(metadata.get("MaxNumPeaksPerScan", frame.events)),
            )
        except ImportError as error:
            raise InputError(
                folder, "its frames are LZF-compressed", "Run 'pip install python-lzf'."
            ) from error
        except Exception as error:  # zstd, numpy and numba each have their own kind
            raise _miscounted(folder, f"frame {frame.number} does not decode") from error
        if per_scan.sum() != frame.events or tof.max(initial=0) >= len(mz_of_index):
            raise _miscounted(folder, f"frame {frame.number} has other events")
        scans.append(
            Scan(
                rt=frame.seconds / 60,
                mz=mz_of_index,
                intensity=intensity,
                number=frame.number,
                tic=frame.tic,
                window=_window(metadata),
                unfit=NEGATIVE if frame.polarity == "-" else "",
                events=True,
                tof=tof,
            )
        )
    return scans


def _miscounted(folder: Path, detail: str) -> InputError:
    return InputError(
        folder,
        f"analysis.tdf_bin does not match the Frames table ({detail}), so it is cut off or damaged",
        "Copy the whole folder again.",
    )
