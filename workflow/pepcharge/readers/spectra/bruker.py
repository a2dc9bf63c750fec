"""Reads a Bruker timsTOF `.d` folder, a frame at a time, so that memory does not grow with the run.

`bruker_tables.py` reads the folder's database and `bruker_frames.py` its detector events. This
module makes MS1 scans and ddaPASEF fragment spectra of them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pepcharge.readers.formats import bruker_folder
from pepcharge.readers.spectra.batches import Prepared, prepare_batches
from pepcharge.readers.spectra.bruker_frames import Events, read_frame
from pepcharge.readers.spectra.bruker_tables import (
    DDA,
    MS1,
    Frame,
    Precursor,
    Selection,
    Tables,
    read_precursors,
    read_tables,
)
from pepcharge.readers.spectra.scan import (
    NEGATIVE,
    SIMULATED_MARK,
    Fragments,
    Scan,
    Source,
    time_or_nan,
)

_EVENTS_PER_BATCH = 1 << 20

# For centroiding fragment spectra. Both count time-of-flight (TOF) indices.
_WIDEST_GAP_IN_A_PEAK = 5
_SMOOTHING_REACH = 3


class _FragmentEvents(NamedTuple):
    """The events that one frame adds to a precursor's spectrum."""

    tof: np.ndarray
    intensity: np.ndarray


def ms1_scans(
    path: Path, source: Source, prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for each MS1 frame in the file's order, and fill in `source`."""
    tables = read_tables(bruker_folder(path), MS1)
    source.instrument = tables.metadata.get("InstrumentName", "timsTOF")
    source.simulated = tables.metadata.get("Description") == SIMULATED_MARK
    source.conversion = tables.conversion
    source.mobility_range = tables.mobility_range
    batches = (_read_scans(tables, frames) for frames in _batches_of_frames(tables.frames))
    yield from prepare_batches(batches, prepare, threads)


def _batches_of_frames(frames: list[Frame]) -> Iterator[list[Frame]]:
    batch = []
    events = 0
    for frame in frames:
        batch.append(frame)
        events += frame.events
        if events > _EVENTS_PER_BATCH:
            yield batch
            batch = []
            events = 0
    if batch:
        yield batch


def _read_scans(tables: Tables, frames: list[Frame]) -> Iterator[Scan]:
    for frame in frames:
        yield _to_scan(tables, frame, read_frame(tables, frame))


def _to_scan(tables: Tables, frame: Frame, events: Events) -> Scan:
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
    """Yield a spectrum for each ddaPASEF precursor, as soon as its last frame has been read.

    A precursor may be selected in several frames, and its spectrum sums all of them.
    """
    tables = read_tables(bruker_folder(path), DDA)
    if not tables.frames:
        return
    frames = {frame.number: frame for frame in tables.frames}
    precursors, all_selections = read_precursors(tables.folder)
    selections = [
        selection
        for selection in all_selections
        if selection.frame in frames and selection.precursor in precursors
    ]
    times_selected = Counter(selection.precursor for selection in selections)

    parts_by_precursor: dict[int, list[_FragmentEvents]] = defaultdict(list)
    for frame_number, selections_in_frame in groupby(selections, attrgetter("frame")):
        events = read_frame(tables, frames[frame_number])
        for selection in selections_in_frame:
            parts = parts_by_precursor[selection.precursor]
            parts.append(_selected_events(events, selection))
            if len(parts) == times_selected[selection.precursor]:
                del parts_by_precursor[selection.precursor]
                yield _to_fragments(tables, precursors[selection.precursor], parts)


def _selected_events(events: Events, selection: Selection) -> _FragmentEvents:
    """Return copies of the events in the selection's pushes, so that the frame can be freed."""
    first, stop = np.searchsorted(events.push, [selection.first_push, selection.stop_push])
    return _FragmentEvents(events.tof[first:stop].copy(), events.intensity[first:stop].copy())


def _to_fragments(tables: Tables, precursor: Precursor, parts: list[_FragmentEvents]) -> Fragments:
    peak_tof, peak_intensity = _centroid_fragments(
        np.concatenate([part.tof for part in parts]),
        np.concatenate([part.intensity for part in parts]),
    )
    if precursor.charge and precursor.monoisotopic_mz:
        precursor_mz = precursor.monoisotopic_mz
    else:
        precursor_mz = precursor.tallest_mz
    inverse_mobility = math.nan
    if tables.mobility is not None:
        pushes = np.arange(len(tables.mobility))
        inverse_mobility = float(np.interp(precursor.push, pushes, tables.mobility))
    return Fragments(
        scan=Scan(precursor.seconds / 60, tables.mz[peak_tof], peak_intensity),
        precursor_mz=precursor_mz,
        charge=int(precursor.charge or 0),
        inverse_mobility=inverse_mobility,
    )


def _centroid_fragments(tof: np.ndarray, intensity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each peak's weighted mean TOF index, rounded, and its summed intensity.

    Events are summed by TOF index. A new peak starts after a wide gap, and at each valley of the
    smoothed sums.
    """
    has_intensity = intensity > 0  # a peak without intensity would have no centre
    indices, index_of_event = np.unique(tof[has_intensity].astype(np.int64), return_inverse=True)
    sums = np.bincount(index_of_event, intensity[has_intensity], len(indices))
    if len(indices) == 0:
        return indices, sums

    after_gap = np.ones(len(indices), bool)
    after_gap[1:] = np.diff(indices) > _WIDEST_GAP_IN_A_PEAK
    rising = after_gap.copy()
    rising[1:] |= np.diff(_smoothed(indices, sums)) > 0
    after_valley = np.zeros(len(indices), bool)
    after_valley[1:] = rising[1:] & ~rising[:-1]

    peak_starts = np.flatnonzero(after_gap | after_valley)
    peak_intensity = np.add.reduceat(sums, peak_starts)
    mean_index = np.add.reduceat(sums * indices, peak_starts) / peak_intensity
    return np.rint(mean_index).astype(int), peak_intensity


def _smoothed(indices: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Add to each index's sum those of the indices nearby, weighted by 1 / (distance + 1)."""
    smoothed = sums.astype(float)
    for step in range(1, _SMOOTHING_REACH + 1):
        distance = indices[step:] - indices[:-step]
        weight = np.where(distance <= _SMOOTHING_REACH, 1 / (distance + 1), 0.0)
        smoothed[step:] += weight * sums[:-step]
        smoothed[:-step] += weight * sums[step:]
    return smoothed
