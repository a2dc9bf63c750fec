"""Bruker timsTOF `.d` folders, a frame at a time, so that memory does not grow with the run."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np

from pepcharge.readers.formats import bruker_folder
from pepcharge.readers.spectra.bruker_frames import read_frame
from pepcharge.readers.spectra.bruker_tables import DDA, MS1, Frame, Tables, opened, read_tables
from pepcharge.readers.spectra.scan import (
    NEGATIVE,
    SIMULATED_MARK,
    Batch,
    Fragments,
    Scan,
    Source,
    time_or_nan,
)

_EVENTS_PER_BATCH = 1 << 20
_PEAK_REACH = 5  # TOF indices over which a fragment's events spread


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    tables = read_tables(bruker_folder(path), MS1)
    source.instrument = tables.metadata.get("InstrumentName", "timsTOF")
    source.simulated = tables.metadata.get("Description") == SIMULATED_MARK
    source.conversion = tables.conversion
    if tables.mobility is not None:
        source.mobility_range = tables.mobility_range
    batch: list[Frame] = []
    for frame in tables.frames:
        batch.append(frame)
        if frame is tables.frames[-1] or sum(entry.events for entry in batch) > _EVENTS_PER_BATCH:
            yield partial(map, partial(_scan, tables), batch)
            batch = []


def _scan(tables: Tables, frame: Frame) -> Scan:
    events = read_frame(tables, frame)
    return Scan(
        rt=time_or_nan(frame.seconds / 60),
        mz=tables.mz,
        intensity=events.intensity,
        number=frame.number,
        tic=frame.tic,
        window=tables.window,
        unfit=NEGATIVE if frame.polarity == "-" else "",
        events=True,
        tof=events.tof,
        push=events.push,
        mobility=tables.mobility,
    )


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    """One spectrum per ddaPASEF precursor, given up as soon as its last frame has been read."""
    tables = read_tables(bruker_folder(path), DDA)
    if not tables.frames:
        return
    with opened(tables.folder) as (database, _):
        selections = database.execute(
            "SELECT Frame, Precursor, ScanNumBegin, ScanNumEnd FROM PasefFrameMsMsInfo "
            "WHERE Precursor IS NOT NULL ORDER BY Frame, Precursor"
        ).fetchall()
        rows = database.execute(
            "SELECT p.Id, Time, MonoisotopicMz, LargestPeakMz, Charge, ScanNumber "
            "FROM Precursors p JOIN Frames f ON f.Id = p.Parent"
        )
        precursors = {number: rest for number, *rest in rows}
    frames = {frame.number: frame for frame in tables.frames}
    selections = [row for row in selections if row[0] in frames and row[1] in precursors]
    due, parts = Counter(row[1] for row in selections), defaultdict(list)
    for number, chosen in groupby(selections, lambda row: row[0]):
        events = read_frame(tables, frames[number])
        for _, precursor, *pushes in chosen:
            inside = slice(*np.searchsorted(events.push, pushes))
            parts[precursor].append((events.tof[inside].copy(), events.intensity[inside].copy()))
            if len(parts[precursor]) < due[precursor]:
                continue
            tof, intensity = _peaks(*map(np.concatenate, zip(*parts.pop(precursor), strict=True)))
            seconds, monoisotopic, tallest, charge, push = precursors[precursor]
            axis = [np.nan] if tables.mobility is None else tables.mobility
            yield Fragments(
                Scan(seconds / 60, tables.mz[tof], intensity),
                monoisotopic if charge and monoisotopic else tallest,
                int(charge or 0),
                float(np.interp(push, np.arange(len(axis)), axis)),
            )


def _peaks(tof: np.ndarray, intensity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sum events by TOF index; gaps, and valleys of the smoothed sums, part the peaks."""
    counted = intensity > 0  # a peak without intensity would have no centre
    index, slot = np.unique(tof[counted].astype(np.int64), return_inverse=True)
    summed = np.bincount(slot, intensity[counted], len(index))
    if not len(index):
        return index, summed
    smooth = summed.astype(float)
    for step in range(1, _PEAK_REACH):
        distance = index[step:] - index[:-step]
        weight = (distance < _PEAK_REACH - 1) / (distance + 1)
        smooth[step:] += weight * summed[:-step]
        smooth[:-step] += weight * summed[step:]
    apart = np.diff(index, prepend=-2 * _PEAK_REACH) > _PEAK_REACH
    rising = apart | (np.diff(smooth, prepend=0) > 0)
    starts = np.flatnonzero(apart | (rising & ~np.roll(rising, 1)))
    totals = np.add.reduceat(summed, starts)
    return np.rint(np.add.reduceat(summed * index, starts) / totals).astype(int), totals
