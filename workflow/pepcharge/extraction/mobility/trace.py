"""Reads a run's frames a second time, and keeps only each peptide's mobility peaks.

A peptide's mobilograms are held from its first frame to its last, and are then reduced to a few
numbers for each peak. So memory follows the peptides that elute together, not the run's length.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import outside_window
from pepcharge.chemistry.mobility import mass_to_mz, usual_mobility
from pepcharge.extraction.calibration.adaptive import SmoothCalibration, mz_bins
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.buffer import MobilogramBuffer
from pepcharge.extraction.mobility.conformers import CandidatePeaks, find_candidate_peaks
from pepcharge.extraction.mobility.mobilograms import frame_mobilograms
from pepcharge.extraction.mobility.peak_table import stored_peaks
from pepcharge.extraction.mobility.types import Identifications, TracedPeptide
from pepcharge.extraction.readings.types import MobilityPeaks
from pepcharge.extraction.settings import MobilitySettings
from pepcharge.extraction.targets.types import Targets
from pepcharge.readers.formats import SpectraFile
from pepcharge.readers.spectra import read_ms1
from pepcharge.readers.spectra.scan import Scan, without_invalid_events
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import log

# An ion is not sought if its usual 1/K0 lies beyond the run's range by more than this factor.
_MOBILITY_MARGIN = 1.12
_SAMPLED_EVENTS = 500  # of a frame, to tell the intensity of a single ion


class _SoughtIons(NamedTuple):
    """The charges that are looked for, in order of peptide, with one row for each."""

    peptide: np.ndarray
    charge: np.ndarray
    mz: np.ndarray  # a column per m/z channel, with the part of the error that depends on m/z
    log_usual_mobility: np.ndarray
    first_frame: np.ndarray  # of the peptide's window
    stop_frame: np.ndarray


class _BinnedFrame(NamedTuple):
    """One frame's events, binned by mobility for each ion that is sought at its time."""

    rt: float
    ions: np.ndarray  # rows of _SoughtIons
    mobilograms: np.ndarray  # shaped (ions, CHANNELS, BINS)
    single_ion: float  # the intensity of one detected ion


def no_peaks() -> MobilityPeaks:
    """Return what is stored for a run without ion mobility."""
    return stored_peaks([], [])


def trace_mobility(
    spectra: SpectraFile,
    ms1: Ms1,
    targets: Targets,
    calibration: SmoothCalibration,
    settings: MobilitySettings,
    threads: int,
) -> MobilityPeaks:
    """Return the mobility peaks of every charge of every peptide.

    `spectra` is the file that `ms1` was converted from. If its frames are no longer the
    same, an InputError is raised.
    """
    ions = _sought_ions(ms1, targets, calibration)
    collector = _PeakCollector(ms1, targets, ions)
    frames = _read_frames(spectra, ms1, ions, calibration, settings.event_ppm, threads)
    for frame, binned in frames:
        collector.add_frame(frame, binned)
    if collector.lacks_frames():
        raise _file_changed(spectra.path)
    peaks = collector.peaks()
    log.info(
        f"Kept {len(peaks.facts)} mobility peaks of {len(ions.peptide)} ions inside the m/z and "
        "mobility ranges."
    )
    return peaks


def _sought_ions(ms1: Ms1, targets: Targets, calibration: SmoothCalibration) -> _SoughtIons:
    """Return the charges that the run can have recorded, by their time, m/z and mobility."""
    first_frame, stop_frame = ms1.within(targets.start, targets.finish)
    usual = usual_mobility(targets.mass)
    lowest, highest = ms1.info["mobility_range"]
    has_frames = stop_frame > first_frame
    in_mz_range = ~outside_window(targets.mass, ms1.info["scan_window_mz"])
    in_mobility_range = (usual > lowest / _MOBILITY_MARGIN) & (usual < highest * _MOBILITY_MARGIN)
    peptide, column = np.nonzero(has_frames[:, None] & in_mz_range & in_mobility_range)
    charge = column + 1

    mass_below = 2 * targets.masses[:, 0] - targets.masses[:, 1]
    channel_masses = np.column_stack([targets.masses, mass_below])
    mz = mass_to_mz(channel_masses[peptide], charge[:, None])
    error_ppm = calibration.by_mz[mz_bins(mz[:, 0])]
    mz *= 1 + 1e-6 * error_ppm[:, None]
    return _SoughtIons(
        peptide=peptide,
        charge=charge,
        mz=mz,
        log_usual_mobility=np.log(usual[peptide, column]),
        first_frame=first_frame[peptide],
        stop_frame=stop_frame[peptide],
    )


def _read_frames(
    spectra: SpectraFile,
    ms1: Ms1,
    ions: _SoughtIons,
    calibration: SmoothCalibration,
    event_ppm: float,
    threads: int,
) -> Iterator[tuple[int, _BinnedFrame]]:
    """Yield each frame's position in `ms1` and its mobilograms, in the order of the file."""
    # The threads that bin a scan know it only by its time and number.
    times_and_numbers = zip(ms1.rt, np.nan_to_num(ms1.number), strict=True)
    frame_by_time_and_number = {key: frame for frame, key in enumerate(times_and_numbers)}

    def bin_scan(scan: Scan) -> _BinnedFrame | None:
        frame = frame_by_time_and_number.get((scan.rt, np.nan_to_num(scan.number)))
        if frame is None:
            return None  # conversion left it out
        scan = without_invalid_events(scan)
        eluting = np.flatnonzero((ions.first_frame <= frame) & (frame < ions.stop_frame))
        mz = ions.mz[eluting] * (1 + 1e-6 * calibration.by_scan[frame])
        mobilograms = frame_mobilograms(scan, mz, ions.log_usual_mobility[eluting], event_ppm)
        return _BinnedFrame(scan.rt, eluting, mobilograms, _single_ion_intensity(scan.intensity))

    # Two scans may share their time and number. Only its place in the file tells which frame a
    # scan is, and a frame taken twice would end a peptide before all of its slots are filled.
    frame_by_place = {place: frame for frame, place in enumerate(ms1.index.tolist())}
    _, binned_frames = read_ms1(spectra, bin_scan, threads)
    for place, binned in enumerate(binned_frames):
        frame = frame_by_place.get(place)
        if frame is None:
            continue  # conversion left it out
        if binned is None or binned.rt != ms1.rt[frame]:
            raise _file_changed(spectra.path)
        yield frame, binned


def _single_ion_intensity(intensity: np.ndarray) -> float:
    """Return the median intensity of a frame's events, most of which are single ions."""
    if not len(intensity):
        return 1.0
    stride = max(1, len(intensity) // _SAMPLED_EVENTS)
    return max(float(np.median(intensity[::stride])), 1e-9)


def _file_changed(path: StrPath) -> InputError:
    return InputError(path, "its frames are not those that were converted", "Run again.")


class _PeakCollector:
    """Takes binned frames in any order, and finds a peptide's peaks once it has all of its own."""

    def __init__(self, ms1: Ms1, targets: Targets, ions: _SoughtIons) -> None:
        self._rt = ms1.rt
        self._shares = np.ascontiguousarray(targets.shares)
        self._ions = ions
        self._identifications = Identifications(
            charge=targets.match_charge,
            rt=targets.match_rt,
            width=targets.match_width,
            log_mobility=np.log(targets.match_mobility),
        )
        # In both of these, peptide `i` has the rows `bounds[i]:bounds[i + 1]`.
        peptide_count = len(targets.peptide)
        peptides_and_end = np.arange(peptide_count + 1)
        self._ion_bounds = np.searchsorted(ions.peptide, peptides_and_end)
        self._identification_bounds = np.searchsorted(targets.match_peptide, peptides_and_end)

        self._buffer = MobilogramBuffer(ions.first_frame, ions.stop_frame)
        self._single_ion = np.ones(len(ms1.rt))
        self._missing_frames = np.zeros(peptide_count, int)
        self._missing_frames[ions.peptide] = ions.stop_frame - ions.first_frame
        self._found: dict[int, CandidatePeaks] = {}

    def add_frame(self, frame: int, binned: _BinnedFrame) -> None:
        """Hold a frame's mobilograms, and finish the peptides for which it was the last."""
        self._buffer.store(frame, binned.ions, binned.mobilograms)
        self._single_ion[frame] = binned.single_ion
        eluting = np.unique(self._ions.peptide[binned.ions])
        self._missing_frames[eluting] -= 1
        complete = eluting[self._missing_frames[eluting] == 0]

        used_slots = []
        for row in complete.tolist():
            peptide = self._traced_peptide(row)
            self._found[row] = find_candidate_peaks(peptide, self._identifications_of(row))
            used_slots.append(peptide.slots)
        self._buffer.release(used_slots)

    def lacks_frames(self) -> bool:
        """Tell whether any peptide is still waiting for a frame."""
        return bool(self._missing_frames.any())

    def peaks(self) -> MobilityPeaks:
        """Return the peaks of the finished peptides."""
        found = [self._found[row] for row in sorted(self._found)]
        peaks = [candidates.peaks for candidates in found]
        traces = [candidates.traces.ravel() for candidates in found]
        return stored_peaks(peaks, traces)

    def _traced_peptide(self, row: int) -> TracedPeptide:
        first_ion = self._ion_bounds[row]
        stop_ion = self._ion_bounds[row + 1]
        frames = slice(self._ions.first_frame[first_ion], self._ions.stop_frame[first_ion])
        return TracedPeptide(
            row=row,
            shares=self._shares[row],
            rt=self._rt[frames],
            single_ion=self._single_ion[frames],
            charge=self._ions.charge[first_ion:stop_ion],
            log_usual_mobility=self._ions.log_usual_mobility[first_ion:stop_ion],
            mobilograms=self._buffer.mobilograms,
            slots=self._buffer.slots_of(first_ion, stop_ion),
        )

    def _identifications_of(self, row: int) -> Identifications:
        bounds = self._identification_bounds
        return self._identifications.take(slice(bounds[row], bounds[row + 1]))
