"""What an Orbitrap makes of the arriving ions: centroids, each with a small error in m/z."""

from typing import NamedTuple

import numpy as np

from pepcharge.simulation.arrivals import Arrivals
from pepcharge.simulation.design import Design

_UNRESOLVED_WIDTHS = 0.6  # peaks that are closer than this share of a peak's width merge
_ABOVE_ANY_MZ = 1e4


class Centroids(NamedTuple):
    scan: np.ndarray
    mz: np.ndarray
    intensity: np.ndarray

    def rows(self, chosen: np.ndarray) -> "Centroids":
        return Centroids(self.scan[chosen], self.mz[chosen], self.intensity[chosen])

    def in_order(self) -> "Centroids":
        """Return them in order of scan and, within a scan, of m/z."""
        return self.rows(np.argsort(self.scan * _ABOVE_ANY_MZ + self.mz, kind="stable"))


def record(arrivals: Arrivals, design: Design, rng: np.random.Generator) -> Centroids:
    """Return the recorded peaks in order. Unresolved ones merge, and faint ones are lost."""
    peaks = Centroids(arrivals.scan, arrivals.mz, arrivals.intensity).in_order()
    peaks = _merge_unresolved(peaks, design.resolution)
    low, high = design.window
    peaks = peaks.rows((peaks.intensity >= design.floor) & (peaks.mz >= low) & (peaks.mz <= high))

    measured_mz = peaks.mz * (1 + _errors_ppm(peaks, design, rng) * 1e-6)
    peaks = Centroids(peaks.scan, measured_mz, peaks.intensity).in_order()
    # Instruments store single precision.
    stored_mz = peaks.mz.astype(np.float32).astype(float)
    return Centroids(peaks.scan, stored_mz, peaks.intensity.astype(np.float32))


def _merge_unresolved(peaks: Centroids, resolution_at_400: float) -> Centroids:
    """Replace each row of close neighbours by their summed intensity, at their centre of mass."""
    # An Orbitrap's resolution falls with the root of m/z.
    width = peaks.mz / resolution_at_400 * np.sqrt(peaks.mz / 400)
    starts_a_scan = np.diff(peaks.scan, prepend=-1) > 0
    is_resolved = np.diff(peaks.mz, prepend=0) > _UNRESOLVED_WIDTHS * width
    starts = np.flatnonzero(starts_a_scan | is_resolved)
    intensity = np.add.reduceat(peaks.intensity, starts)
    mz = np.add.reduceat(peaks.mz * peaks.intensity, starts) / intensity
    return Centroids(peaks.scan[starts], mz, intensity)


def _errors_ppm(peaks: Centroids, design: Design, rng: np.random.Generator) -> np.ndarray:
    """Draw each peak's error: an offset, a drift over time and over m/z, and its own scatter."""
    phase = np.linspace(0, 1.5 * np.pi, design.scans) + rng.uniform(0, 2 * np.pi)
    by_scan = design.drift_ppm * np.sin(phase) + rng.normal(0, design.jitter_ppm, design.scans)
    by_mz = design.drift_ppm * (peaks.mz - 700) / 1000
    systematic = design.offset_ppm + by_scan[peaks.scan] + by_mz

    faintness = np.sqrt(1 + 8 * design.floor / peaks.intensity)  # 1 if tall, and 3 at the floor
    scatter = design.scatter_ppm * faintness * (peaks.mz / 600) ** 0.25
    return systematic + scatter * rng.normal(size=len(scatter))
