"""Writing a simulated run as a timsTOF `.d` folder that alphatims opens.

The folder has the frames' events in analysis.tdf_bin, and SQLite tables about them in analysis.tdf.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
import pyarrow as pa

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.readers.spectra.bruker_frames import Events
from pepcharge.readers.spectra.bruker_tables import DDA, MS1
from pepcharge.readers.spectra.scan import SIMULATED_MARK
from pepcharge.simulation.events import (
    BACKGROUND_EVENTS,
    HIGHEST_MOBILITY,
    IONS_AT_FLOOR,
    LOWEST_MOBILITY,
    MOBILITY,
    PUSHES,
    SAMPLES,
    frames,
    mz_axis,
)
from pepcharge.simulation.mzml import fragment_mz
from pepcharge.simulation.run import SimulatedRun
from pepcharge.support.files import StrPath, atomic

_ZSTD_COMPRESSION_TYPE = 2
_FRAME_HEADER_BYTES = 8
_ACCUMULATION_MS = 100.0
_FRAMES_PER_PRECURSOR = 2


class _Frame(NamedTuple):
    """A row of the table Frames."""

    id: int
    time_s: float
    polarity: str
    msms_type: int
    file_offset: int
    max_intensity: int
    summed_intensity: int
    pushes: int
    events: int
    accumulation_ms: float


class _Precursor(NamedTuple):
    """A row of the table Precursors."""

    id: int
    largest_peak_mz: float
    monoisotopic_mz: float
    charge: int
    push: float
    parent_frame: int


class _Selection(NamedTuple):
    """A row of the table PasefFrameMsMsInfo: the pushes of a frame that hold one precursor."""

    frame: int
    first_push: int
    stop_push: int
    precursor: int


class _Acquisition:
    """Writes frames to analysis.tdf_bin, and collects the rows that describe them."""

    def __init__(self, stream: IO[bytes], mz_of_tof: np.ndarray) -> None:
        self._stream = stream
        self._mz_of_tof = mz_of_tof
        self.frames: list[_Frame] = []
        self.precursors: list[_Precursor] = []
        self.selections: list[_Selection] = []

    def add_frame(self, events: Events, time_s: float, msms_type: int) -> _Frame:
        """Write one frame, and return its row."""
        frame = _Frame(
            id=len(self.frames) + 1,
            time_s=time_s,
            polarity="+",
            msms_type=msms_type,
            file_offset=self._stream.tell(),
            max_intensity=int(events.intensity.max(initial=0)),
            summed_intensity=int(events.intensity.sum()),
            pushes=PUSHES,
            events=len(events.tof),
            accumulation_ms=_ACCUMULATION_MS,
        )
        self.frames.append(frame)
        self._stream.write(_encode(events))
        return frame

    def add_precursor(self, peptide: Peptide, charge: int, mobility: float, parent: _Frame) -> None:
        """Write an ion's fragments, shared out among ddaPASEF frames that a reader must join."""
        # Mobility falls from push to push, and np.interp needs a rising axis.
        exact_push = float(np.interp(-mobility, -MOBILITY, np.arange(PUSHES)))
        mz = peptide.mass / charge + PROTON
        precursor = _Precursor(len(self.precursors) + 1, mz, mz, charge, exact_push, parent.id)
        self.precursors.append(precursor)

        push = int(exact_push)
        all_tof = np.unique(np.searchsorted(self._mz_of_tof, fragment_mz(peptide)))
        all_tof = all_tof[(all_tof > 0) & (all_tof < SAMPLES)]
        for tof in np.array_split(all_tof, _FRAMES_PER_PRECURSOR):
            intensity = tof % 90 + 50  # arbitrary, but not all alike
            events = Events(push=np.full(len(tof), push), tof=tof, intensity=intensity)
            frame = self.add_frame(events, parent.time_s, DDA)
            self.selections.append(_Selection(frame.id, push, push + 1, precursor.id))


def write_bruker(
    run: SimulatedRun,
    folder: StrPath,
    *,
    fragments: bool = False,
    background_events: int = BACKGROUND_EVENTS,
    ions_at_floor: float = IONS_AT_FLOOR,
) -> None:
    """Write the run's MS1 frames and, with `fragments`, ddaPASEF frames of each identified ion."""
    parent_scans = np.clip(np.searchsorted(run.rt, run.ions["rt"]) - 1, 0, None)
    with atomic(Path(folder, "analysis.tdf_bin")) as scratch, scratch.open("wb") as stream:
        acquisition = _Acquisition(stream, mz_axis(run))
        for scan, events in enumerate(frames(run, background_events, ions_at_floor)):
            parent = acquisition.add_frame(events, run.rt[scan] * 60, MS1)
            if not fragments:
                continue
            for ion in run.ions[parent_scans == scan].itertuples():
                acquisition.add_precursor(ion.peptide, ion.charge, ion.inverse_mobility, parent)
    _write_tables(acquisition, run.design.window, Path(folder, "analysis.tdf"))


def _write_tables(acquisition: _Acquisition, mz_window: tuple[float, float], path: Path) -> None:
    low_mz, high_mz = mz_window
    metadata = {
        "Description": SIMULATED_MARK,
        "InstrumentName": "simulated timsTOF",
        "AcquisitionSoftware": "pepcharge",
        "TimsCompressionType": _ZSTD_COMPRESSION_TYPE,
        "MaxNumPeaksPerScan": max(frame.events for frame in acquisition.frames),
        "DigitizerNumSamples": SAMPLES,
        "MzAcqRangeLower": low_mz,
        "MzAcqRangeUpper": high_mz,
        "OneOverK0AcqRangeLower": LOWEST_MOBILITY,
        "OneOverK0AcqRangeUpper": HIGHEST_MOBILITY,
    }
    with atomic(path) as scratch, closing(sqlite3.connect(scratch)) as database:
        database.execute("CREATE TABLE GlobalMetadata (Key TEXT PRIMARY KEY, Value TEXT)")
        database.executemany("INSERT INTO GlobalMetadata VALUES (?, ?)", metadata.items())

        database.execute(
            "CREATE TABLE Frames (Id INTEGER PRIMARY KEY, Time REAL, Polarity TEXT, "
            "MsMsType INTEGER, TimsId INTEGER, MaxIntensity INTEGER, SummedIntensities INTEGER, "
            "NumScans INTEGER, NumPeaks INTEGER, AccumulationTime REAL)"
        )
        database.executemany(
            "INSERT INTO Frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", acquisition.frames
        )

        database.execute(
            "CREATE TABLE Precursors (Id, LargestPeakMz, MonoisotopicMz, Charge, ScanNumber, "
            "Parent)"
        )
        database.executemany(
            "INSERT INTO Precursors VALUES (?, ?, ?, ?, ?, ?)", acquisition.precursors
        )

        database.execute(
            "CREATE TABLE PasefFrameMsMsInfo (Frame, ScanNumBegin, ScanNumEnd, Precursor)"
        )
        database.executemany(
            "INSERT INTO PasefFrameMsMsInfo VALUES (?, ?, ?, ?)", acquisition.selections
        )
        database.commit()


def _encode(events: Events) -> bytes:
    """Return a frame in Bruker's compression type 2.

    Its 32-bit words are the number of pushes, the number of words in each push but the last, and
    then a step in TOF index and an intensity for each event. All words' first bytes are stored,
    then all second bytes and so on, and that is compressed with zstd.
    """
    words_per_push = 2 * np.bincount(events.push, minlength=PUSHES)
    starts_a_push = np.diff(events.push, prepend=-1) > 0
    # A push's first step is counted from -1.
    tof_steps = np.where(starts_a_push, events.tof + 1, np.diff(events.tof, prepend=0))
    event_words = np.column_stack([tof_steps, events.intensity]).ravel()
    words = np.concatenate([[PUSHES], words_per_push[:-1], event_words]).astype("<u4")

    transposed_bytes = words.view(np.uint8).reshape(-1, 4).T.tobytes()
    compressed = pa.compress(transposed_bytes, "zstd", asbytes=True)
    header = np.array([_FRAME_HEADER_BYTES + len(compressed), PUSHES], "<u4")
    return header.tobytes() + compressed
