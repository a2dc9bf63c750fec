"""A pass over a run's frames that keeps only each peptide's mobility peaks.

A peptide's mobilograms are held from its first frame to its last, and then reduced to a few
numbers a peak. So memory follows the peptides that elute together, and not the run's length.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pepcharge.chemistry.csd import CHARGES, MAX_CHARGE, outside_window
from pepcharge.chemistry.mobility import mass_to_mz, usual_mobility
from pepcharge.extraction.calibration.adaptive import SmoothCalibration, mz_bins
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.conformers import FACTS, find_conformers
from pepcharge.extraction.mobility.mobilograms import BINS, CHANNELS, frame_mobilograms
from pepcharge.extraction.readings.types import MobilityPeaks
from pepcharge.extraction.targets.types import Targets
from pepcharge.readers.spectra import read_ms1
from pepcharge.readers.spectra.scan import Scan, without_invalid_events
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import log

if TYPE_CHECKING:
    from pepcharge.extraction.settings import MobilitySettings

_REACH = 1.12  # an ion this far beyond the mobility range, by its usual 1/K0, is not looked for


def no_peaks() -> MobilityPeaks:
    return MobilityPeaks(np.empty((0, len(FACTS))), np.empty(0, np.float32), {})


class _BinnedFrame(NamedTuple):
    """One frame's events, binned by mobility for each ion that is sought at its time."""

    rt: float
    ions: np.ndarray
    mobilograms: np.ndarray
    one_ion: float


class _Pages:
    """Room for one ion's mobilograms in one frame, used again once its peptide is done."""

    def __init__(self, size: int) -> None:
        self.content = np.empty((size, CHANNELS, BINS), np.float32)
        self.free = np.arange(size, dtype=np.int32)

    def put(self, mobilograms: np.ndarray) -> np.ndarray:
        if (size := len(mobilograms)) > len(self.free):
            had = len(self.content)
            self.content.resize((had + 4 * size, CHANNELS, BINS), refcheck=False)
            self.free = np.append(self.free, np.arange(had, len(self.content), dtype=np.int32))
        taken, self.free = self.free[:size], self.free[size:]
        self.content[taken] = mobilograms
        return taken


def trace_mobility(
    path: StrPath,
    ms1: Ms1,
    targets: Targets,
    calibration: SmoothCalibration,
    settings: MobilitySettings,
    threads: int,
) -> MobilityPeaks:
    first, stop = ms1.within(targets.start, targets.finish)
    usual, (low, high) = usual_mobility(targets.mass), ms1.info["mobility_range"]
    sought = ~outside_window(targets.mass, ms1.info["scan_window_mz"]) & (stop > first)[:, None]
    sought &= (usual > low / _REACH) & (usual < high * _REACH)
    owner, column = np.nonzero(sought)
    masses = np.column_stack([targets.masses, 2 * targets.masses[:, 0] - targets.masses[:, 1]])
    mz = mass_to_mz(masses[owner], np.array(CHARGES)[column, None])
    mz *= 1 + 1e-6 * calibration.by_mz[mz_bins(mz[:, :1])]
    log_usual, ion_first, ion_stop = np.log(usual[sought]), first[owner], stop[owner]
    position = {
        (rt, number): at
        for at, (rt, number) in enumerate(zip(ms1.rt, np.nan_to_num(ms1.number), strict=True))
    }

    def binned(scan: Scan) -> _BinnedFrame | None:
        if (frame := position.get((scan.rt, np.nan_to_num(scan.number)))) is None:
            return None  # conversion left it out
        scan = without_invalid_events(scan)
        ions = np.flatnonzero((ion_first <= frame) & (frame < ion_stop))
        expected = mz[ions] * (1 + 1e-6 * calibration.by_scan[frame])
        found = frame_mobilograms(scan, expected, log_usual[ions], settings.event_ppm)
        return _BinnedFrame(scan.rt, ions, found, _one_ion(scan.intensity))

    # Ion `i` has its page for a frame at `page_of[rows[i] + frame]`.
    lengths = ion_stop - ion_first
    rows = np.full((len(first), MAX_CHARGE), np.iinfo(np.int64).min)
    rows[sought] = ion_rows = lengths.cumsum() - lengths - ion_first
    page_of, pages = np.empty(lengths.sum(), np.int32), _Pages(_most_held(ion_first, ion_stop))
    due, unit = np.where(sought.any(axis=1), stop - first, 0), np.ones(len(ms1.rt))
    matches = np.searchsorted(targets.match_peptide, np.arange(len(first) + 1))
    peptides = (
        first,
        stop,
        rows,
        sought,
        np.log(usual),
        np.ascontiguousarray(targets.shares),
        matches,
    )
    stated = (
        targets.match_charge,
        targets.match_rt,
        targets.match_width,
        np.log(targets.match_mobility),
    )
    found = {}
    # Two scans may share their time and number. Only its place in the file tells which frame a
    # scan is, and a frame taken twice would end a peptide before all of its pages are filled.
    frame_at = {place: frame for frame, place in enumerate(ms1.index.tolist())}
    changed = InputError(path, "its frames are not those that were converted", "Run again.")
    _, binned_frames = read_ms1(path, binned, threads)
    for place, binned_frame in enumerate(binned_frames):
        frame = frame_at.get(place)
        if frame is None:
            continue  # conversion left it out
        if binned_frame is None or binned_frame.rt != ms1.rt[frame]:
            raise changed
        ions = binned_frame.ions
        page_of[ion_rows[ions] + frame] = pages.put(binned_frame.mobilograms)
        unit[frame] = binned_frame.one_ion
        due[(present := np.unique(owner[ions]))] -= 1
        freed = [pages.free]
        for peptide in present[due[present] == 0].tolist():
            *found[peptide], used = find_conformers(
                peptide, peptides, stated, pages.content, page_of, ms1.rt, unit
            )
            freed.append(used)
        pages.free = np.concatenate(freed)
    if due.any():
        raise changed
    nothing = no_peaks()
    facts, trace = map(
        np.concatenate,
        zip((nothing.facts, nothing.trace), *(found[p] for p in sorted(found)), strict=True),
    )
    log.info(
        f"Kept {len(facts)} mobility peaks of {len(owner)} ions inside the m/z and mobility ranges."
    )
    return MobilityPeaks(facts, trace, {})


def _most_held(first: np.ndarray, stop: np.ndarray) -> int:
    """Pages in use at once, if frames come in order of time."""
    frames = stop.max(initial=0) + 1
    added = (np.bincount(first, minlength=frames) - np.bincount(stop, minlength=frames)).cumsum()
    return int((added - np.bincount(stop, stop - first, frames)).cumsum().max())


def _one_ion(intensity: np.ndarray) -> float:
    """What one ion adds to the counts. Most events are single ions."""
    sample = intensity[:: max(1, len(intensity) // 500)]
    return max(float(np.median(sample)), 1e-9) if len(sample) else 1.0
