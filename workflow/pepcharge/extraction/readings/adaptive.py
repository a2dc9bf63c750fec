"""Adaptive per-scan readings: each charge gets an amplitude, or an upper bound, and a grade."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.elements import PROTON
from pepcharge.extraction.calibration.adaptive import MZ_BIN, MZ_BINS, SmoothCalibration, fwhm
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import (
    INDEXED_MZ,
    Spectra,
    clipped_index,
    index_scan,
    nearest_from,
    nearest_indexed,
    pair_up,
)
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import in_ranges

if TYPE_CHECKING:
    from pepcharge.extraction.settings import AdaptiveSettings

# Grades. Up to BOUNDED, the amplitude is an upper bound.
ABSENT = 0  # nothing above the noise floor
BOUNDED = 1  # peaks are there, but not in this envelope's shape
ONE_PEAK = 2  # and the others would be under the floor
CROWDED = 3  # the envelope fits, but overlaps another one
TWO_PEAKS = 4
THREE_PEAKS = 5

_UNRESOLVED_PPM = 20.0  # a foreign peak this close may have swallowed ours
_FINE_STRUCTURE_PPM = 3.5  # per neutron: partly resolved 15N and 34S move a peak's centroid


@dataclass(frozen=True)
class GradedReadings(Readings):
    amplitude: np.ndarray
    grade: np.ndarray
    error: np.ndarray  # ppm, after calibration
    floor: np.ndarray  # of each scan


def match(
    ms1: Ms1,
    targets: Targets,
    calibration: SmoothCalibration,
    settings: AdaptiveSettings,
    threads: int = 1,
) -> GradedReadings:
    pairs = pair_up(*ms1.within(targets.start, targets.finish), ms1.end > ms1.begin)
    shape = (len(pairs.scan), MAX_CHARGE)
    outputs = (*np.zeros((3, *shape), np.float32), np.zeros(shape, np.int8))
    envelope = np.ascontiguousarray(targets.masses), np.ascontiguousarray(targets.shares)
    model = (
        calibration.by_scan,
        calibration.by_mz,
        (calibration.widening * settings.match_sigmas) ** 2,
        calibration.scatter,
        calibration.floor,
    )
    arguments = (ms1.peaks, pairs.owner, pairs.scan, *envelope, model, outputs)
    in_ranges(lambda a, b: _read(*arguments, pairs.by_scan[a:b]), shape[0], threads)
    intensity, amplitude, error, grade = outputs
    info = {"fwhm": fwhm(calibration)}
    return GradedReadings(
        pairs.bounds, pairs.scan, intensity, info, amplitude, grade, error, calibration.floor
    )


@kernel
def _read(
    spectra: Spectra,
    owner: np.ndarray,
    scan: np.ndarray,
    masses: np.ndarray,
    shares: np.ndarray,
    model: tuple[np.ndarray, ...],
    outputs: tuple[np.ndarray, ...],
    rows: np.ndarray,
) -> None:
    begin, end, mz, intensity = spectra
    by_scan, by_mz, reach, scatter, floors = model
    readings, amplitudes, errors, grades = outputs
    starts, indexed = np.empty(INDEXED_MZ, np.int64), -1
    bound, ppm, found = np.empty(3), np.empty(3), np.empty(3, np.bool_)
    for row in rows:
        p, s = owner[row], scan[row]
        low, high, floor = begin[s], end[s], floors[s]
        if s != indexed:
            index_scan(mz, low, high, starts)
            indexed = s
        tallest = 0 if shares[p, 0] >= shares[p, 1] else 1
        for z in range(1, MAX_CHARGE + 1):
            place = clipped_index((masses[p, 0] / z + PROTON) / MZ_BIN, MZ_BINS)
            scale = 1 + (by_scan[s] + by_mz[place]) * 1e-6
            m0 = (masses[p, 0] / z + PROTON) * scale
            step = (masses[p, 1] - masses[p, 0]) / z
            near = max(_UNRESOLVED_PPM, np.sqrt(reach[place] * (scatter[0] + scatter[1]))) * 1e-6
            k0 = peak = nearest_indexed(mz, low, high, starts, m0)
            k1 = nearest_from(mz, low, high, k0, m0 + step)
            if min(abs(mz[k0] - m0), abs(mz[k1] - m0 - step)) > 2 * near * m0:
                amplitudes[row, z - 1] = floor / shares[p, tallest]
                continue

            # Whatever else is there, the ion is no stronger than any of its three places allows.
            least = np.inf
            for i in range(3):
                target = (masses[p, i] / z + PROTON) * scale
                peak = nearest_from(mz, low, high, peak, target)
                ppm[i] = (mz[peak] / target - 1) * 1e6
                faintness = min(floor / intensity[peak], 1)
                allowed = reach[place] * (scatter[0] + scatter[1] * faintness)
                found[i] = ppm[i] ** 2 < allowed + (i * _FINE_STRUCTURE_PPM) ** 2
                # A tall neighbour hides a peak from further off, but only a smaller one.
                hidden = min(2 - abs(ppm[i]) / (near * 1e6), 1) * intensity[peak]
                bound[i] = max(hidden, floor * (hidden < intensity[peak])) / shares[p, i]
                limit = bound[i] * (1.5 + 1.5 * min(floor / (bound[i] * shares[p, i]), 1))
                # The third is often under-reported, so it cannot overrule two that agree.
                if i < 2 or not (found[0] and found[1] and max(bound[0], bound[1]) <= least):
                    least = min(least, limit)
            count, total, share, error, weights = 0, 0.0, 0.0, 0.0, 0.0
            for i in range(3):
                found[i] &= bound[i] <= least
                if found[i]:
                    count, total, share = (
                        count + 1,
                        total + bound[i] * shares[p, i],
                        share + shares[p, i],
                    )
                    weight = bound[i] * shares[p, i] / (1 + i)
                    error, weights = error + ppm[i] * weight, weights + weight
            if not (found[0] or found[1]):
                amplitudes[row, z - 1] = min(bound[0], bound[1], 2 * bound[2])
                if min(abs(ppm[0]), abs(ppm[1])) < near * 1e6:
                    grades[row, z - 1], readings[row, z - 1] = BOUNDED, np.nan
                continue

            amplitude = total / share
            grade = ONE_PEAK if count == 1 else TWO_PEAKS if count == 2 else THREE_PEAKS
            if count == 1 and amplitude * shares[p, 1 - tallest] > 3 * floor:
                grade = CROWDED  # the second peak is not lost in the noise but under a foreign one
            # A peak one step down, or between ours, belongs to an envelope that may explain them.
            for steps in (-1.0, 0.5, 1 / 3):
                target = m0 + steps * step
                peak = nearest_from(mz, low, high, k0, target)
                close = ((mz[peak] / target - 1) * 1e6) ** 2 < reach[place] * (
                    scatter[0] + scatter[1]
                )
                if close and intensity[peak] > 0.4 * amplitude * shares[p, 0]:
                    grade = CROWDED if count > 1 else BOUNDED
            amplitudes[row, z - 1], grades[row, z - 1] = amplitude, grade
            readings[row, z - 1] = amplitude if grade > BOUNDED else np.nan
            errors[row, z - 1] = error / weights
