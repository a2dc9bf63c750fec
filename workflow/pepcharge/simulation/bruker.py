"""Writing a simulated run as a timsTOF `.d` folder that alphatims opens."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.spectra.bruker_frames import Events
from pepcharge.readers.spectra.bruker_tables import DDA, MS1
from pepcharge.readers.spectra.scan import SIMULATED_MARK
from pepcharge.simulation.events import MOBILITY, MOBILITY_RANGE, PUSHES, SAMPLES, frames, mz_axis
from pepcharge.simulation.mzml import fragment_mz
from pepcharge.simulation.run import SimulatedRun
from pepcharge.support.files import StrPath, atomic


def write_bruker(
    run: SimulatedRun, folder: StrPath, *, fragments: bool = False, **brightness: Any
) -> None:
    """With `fragments`, each identified ion is also selected in two ddaPASEF frames.

    `brightness` goes to `events.frames`.
    """
    rows: list[tuple] = []
    precursors: list[tuple] = []
    selections = []
    parents = np.clip(np.searchsorted(run.rt, run.ions["rt"]) - 1, 0, None)
    with atomic(Path(folder, "analysis.tdf_bin")) as scratch, scratch.open("wb") as out:

        def write(events: Events, rt: float, kind: int) -> int:
            totals = int(events.intensity.max(initial=0)), int(events.intensity.sum())
            rows.append(
                (
                    len(rows) + 1,
                    rt * 60,
                    "+",
                    kind,
                    out.tell(),
                    *totals,
                    PUSHES,
                    len(events.tof),
                    100.0,
                )
            )
            out.write(_encode(*events))
            return len(rows)

        for scan, events in enumerate(frames(run, **brightness)):
            parent = write(events, run.rt[scan], MS1)
            for ion in run.ions[parents == scan].itertuples() if fragments else ():
                push = float(np.interp(-ion.inverse_mobility, -MOBILITY, np.arange(PUSHES)))
                mz = ion.peptide.mass / ion.charge + PROTON
                precursors.append((len(precursors) + 1, mz, mz, ion.charge, push, parent))
                tof = np.unique(np.searchsorted(mz_axis(run), fragment_mz(ion.peptide)))
                for half in np.array_split(tof[(tof > 0) & (tof < SAMPLES)], 2):
                    frame = write(
                        Events(np.full(len(half), int(push)), half, half % 90 + 50),
                        run.rt[scan],
                        DDA,
                    )
                    selections.append((frame, int(push), int(push) + 1, len(precursors)))
    metadata = {
        "Description": SIMULATED_MARK,
        "InstrumentName": "simulated timsTOF",
        "AcquisitionSoftware": "pepcharge",
        "TimsCompressionType": 2,
        "MaxNumPeaksPerScan": max(frame[-2] for frame in rows),
        "DigitizerNumSamples": SAMPLES,
        "MzAcqRangeLower": run.design.window[0],
        "MzAcqRangeUpper": run.design.window[1],
        "OneOverK0AcqRangeLower": MOBILITY_RANGE[0],
        "OneOverK0AcqRangeUpper": MOBILITY_RANGE[1],
    }
    with atomic(Path(folder, "analysis.tdf")) as scratch, closing(sqlite3.connect(scratch)) as db:
        db.execute("CREATE TABLE GlobalMetadata (Key TEXT PRIMARY KEY, Value TEXT)")
        db.executemany("INSERT INTO GlobalMetadata VALUES (?, ?)", metadata.items())
        db.execute(
            "CREATE TABLE Frames (Id INTEGER PRIMARY KEY, Time REAL, Polarity TEXT, "
            "MsMsType INTEGER, TimsId INTEGER, MaxIntensity INTEGER, SummedIntensities INTEGER, "
            "NumScans INTEGER, NumPeaks INTEGER, AccumulationTime REAL)"
        )
        db.executemany("INSERT INTO Frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
        db.execute(
            "CREATE TABLE Precursors (Id, LargestPeakMz, MonoisotopicMz, Charge, ScanNumber, "
            "Parent)"
        )
        db.executemany("INSERT INTO Precursors VALUES (?, ?, ?, ?, ?, ?)", precursors)
        db.execute("CREATE TABLE PasefFrameMsMsInfo (Frame, ScanNumBegin, ScanNumEnd, Precursor)")
        db.executemany("INSERT INTO PasefFrameMsMsInfo VALUES (?, ?, ?, ?)", selections)
        db.commit()


def _encode(push: np.ndarray, tof: np.ndarray, intensity: np.ndarray) -> bytes:
    """Bruker's compression type 2: TOF steps within each push, bytes transposed, then zstd."""
    sizes = np.bincount(push, minlength=PUSHES)
    steps = np.where(np.diff(push, prepend=-1) > 0, tof + 1, np.diff(tof, prepend=0))
    words = np.concatenate(
        [[PUSHES], 2 * sizes[:-1], np.column_stack([steps, intensity]).ravel()]
    ).astype("<u4")
    packed = pa.compress(words.view(np.uint8).reshape(-1, 4).T.tobytes(), "zstd", asbytes=True)
    return np.array([len(packed) + 8, PUSHES], "<u4").tobytes() + packed
