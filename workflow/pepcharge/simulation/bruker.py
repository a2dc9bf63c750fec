"""Writing a simulated run as a timsTOF `.d` folder that alphatims opens."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pyarrow as pa

from pepcharge.readers.spectra.bruker import estimated_mz_axis
from pepcharge.readers.spectra.scan import SIMULATED_MARK
from pepcharge.simulation.run import SimulatedRun
from pepcharge.support.files import StrPath, atomic

_SAMPLES, _MOBILITY_SCANS = 396_000, 200
_FLOOR_COUNTS = 600  # what a peak at the run's floor adds up to
_SATURATION = 60_000


def write_bruker(run: SimulatedRun, folder: StrPath, background_events: int = 1000) -> None:
    """Each peak becomes events at two TOF indices; faint background events fill every frame."""
    rng = np.random.default_rng([run.design.seed, 4])
    axis = estimated_mz_axis(*run.design.window, _SAMPLES + 1)
    frames = []
    with atomic(Path(folder, "analysis.tdf_bin")) as scratch, scratch.open("wb") as out:
        for scan, rt in enumerate(run.rt):
            peaks = slice(run.bounds[scan], run.bounds[scan + 1])
            counts = run.intensity[peaks] * (_FLOOR_COUNTS / run.design.floor)
            push, tof, intensity = _events(run.mz[peaks], counts, axis, background_events, rng)
            totals = int(intensity.max(initial=0)), int(intensity.sum())
            frames.append(
                (scan + 1, rt * 60, "+", 0, out.tell(), *totals, _MOBILITY_SCANS, len(tof), 100.0)
            )
            out.write(_encode(push, tof, intensity))
    metadata = {
        "Description": SIMULATED_MARK,
        "InstrumentName": "simulated timsTOF",
        "AcquisitionSoftware": "pepcharge",
        "TimsCompressionType": 2,
        "MaxNumPeaksPerScan": max(frame[-2] for frame in frames),
        "DigitizerNumSamples": _SAMPLES,
        "MzAcqRangeLower": run.design.window[0],
        "MzAcqRangeUpper": run.design.window[1],
        "OneOverK0AcqRangeLower": 0.6,
        "OneOverK0AcqRangeUpper": 1.6,
    }
    with atomic(Path(folder, "analysis.tdf")) as scratch, closing(sqlite3.connect(scratch)) as db:
        db.execute("CREATE TABLE GlobalMetadata (Key TEXT PRIMARY KEY, Value TEXT)")
        db.executemany("INSERT INTO GlobalMetadata VALUES (?, ?)", metadata.items())
        db.execute(
            "CREATE TABLE Frames (Id INTEGER PRIMARY KEY, Time REAL, Polarity TEXT, "
            "MsMsType INTEGER, TimsId INTEGER, MaxIntensity INTEGER, SummedIntensities INTEGER, "
            "NumScans INTEGER, NumPeaks INTEGER, AccumulationTime REAL)"
        )
        db.executemany("INSERT INTO Frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", frames)
        db.commit()


def _events(
    mz: np.ndarray, counts: np.ndarray, axis: np.ndarray, background: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    step = np.sqrt(axis[1]) - np.sqrt(axis[0])
    place = np.clip((np.sqrt(mz) - np.sqrt(axis[0])) / step, 0, _SAMPLES - 2)
    pushes = np.minimum(1 + counts // (_SATURATION / 4), _MOBILITY_SCANS // 2).astype(int)
    peak = np.repeat(np.arange(len(mz)), pushes)
    push = rng.integers(0, _MOBILITY_SCANS // 2, len(mz))[peak]
    push += np.arange(len(peak)) - np.repeat(pushes.cumsum() - pushes, pushes)
    index, upper = np.divmod(place[peak], 1)
    share = (counts / pushes)[peak]
    key = np.concatenate(
        [
            push * _SAMPLES + index,
            push * _SAMPLES + index + 1,
            rng.integers(0, _MOBILITY_SCANS * _SAMPLES, background),
        ]
    ).astype(np.int64)
    values = np.concatenate([share * (1 - upper), share * upper, rng.integers(10, 100, background)])
    distinct, slot = np.unique(key, return_inverse=True)
    intensity = np.clip(np.bincount(slot, values).round(), 1, _SATURATION)
    return distinct // _SAMPLES, distinct % _SAMPLES, intensity


def _encode(push: np.ndarray, tof: np.ndarray, intensity: np.ndarray) -> bytes:
    """Bruker's compression type 2: TOF steps within each push, bytes transposed, then zstd."""
    sizes = np.bincount(push, minlength=_MOBILITY_SCANS)
    steps = np.where(np.diff(push, prepend=-1) > 0, tof + 1, np.diff(tof, prepend=0))
    words = np.concatenate(
        [[_MOBILITY_SCANS], 2 * sizes[:-1], np.column_stack([steps, intensity]).ravel()]
    ).astype("<u4")
    packed = pa.compress(words.view(np.uint8).reshape(-1, 4).T.tobytes(), "zstd", asbytes=True)
    return np.array([len(packed) + 8, _MOBILITY_SCANS], "<u4").tobytes() + packed
