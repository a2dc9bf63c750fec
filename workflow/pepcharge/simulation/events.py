"""What a timsTOF makes of a simulated run's ions: detector events, spread over mobility.

A frame is one sweep of mobility, in pushes. Each push is a spectrum of flight times (TOF), which
the digitiser divides into samples.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pepcharge.readers.spectra.bruker_frames import Events
from pepcharge.readers.spectra.bruker_tables import estimated_mz_axis
from pepcharge.simulation.arrivals import Arrivals
from pepcharge.simulation.design import Design
from pepcharge.simulation.run import SimulatedRun

SAMPLES = 396_000
PUSHES = 200
LOWEST_MOBILITY = 0.6  # 1/K0; ions outside this range are never seen
HIGHEST_MOBILITY = 1.6
MOBILITY = np.linspace(HIGHEST_MOBILITY, LOWEST_MOBILITY, PUSHES, endpoint=False)  # by push
_MOBILITY_STEP = MOBILITY[0] - MOBILITY[1]

BACKGROUND_EVENTS = 1000  # in a frame
IONS_AT_FLOOR = 30  # in a peak whose intensity is the design's floor

_SECOND_CONFORMER_RATIO = 1.08  # its 1/K0 over the first one's
_MOBILITY_SD = 0.01  # of a peak, as a share of its 1/K0
_PUSHES_EACH_SIDE = 6  # over which a peak is spread
_ION_PPM = 8  # the scatter of one ion's flight time
# One ion's signal has a gamma distribution of this mean and shape. So only three ions or more in
# one push pass the published threshold.
_COUNTS_PER_ION = 40
_COUNTS_SHAPE = 4
_SATURATION = 60_000


class _Conformers(NamedTuple):
    """A row for each peak in m/z and mobility."""

    mz: np.ndarray
    mobility: np.ndarray
    ions: np.ndarray  # how many are expected


class _Hits(NamedTuple):
    """Signal at the detector, before it is digitised."""

    push: np.ndarray
    mz: np.ndarray
    counts: np.ndarray


def mz_axis(run: SimulatedRun) -> np.ndarray:
    """Return the m/z of each TOF index."""
    low, high = run.design.window
    return estimated_mz_axis(low, high, SAMPLES + 1)


def frames(
    run: SimulatedRun,
    background_events: int = BACKGROUND_EVENTS,
    ions_at_floor: float = IONS_AT_FLOOR,
) -> Iterator[Events]:
    """Yield the events of each MS1 frame.

    Ions are counted one by one, so a faint peak is a few single events.
    """
    design = run.design
    rng = np.random.default_rng([design.seed, 4])
    axis = mz_axis(run)
    order = np.argsort(run.arrivals.scan, kind="stable")
    scan_starts = np.searchsorted(run.arrivals.scan[order], range(1, design.scans))
    for rows in np.split(order, scan_starts):
        conformers = _conformers(run.arrivals.rows(rows), ions_at_floor, design, rng)
        signal = _counted_ions(conformers, design, rng)
        background = _background(background_events, design, rng)
        hits = _Hits(
            push=np.append(signal.push, background.push),
            mz=np.append(signal.mz, background.mz),
            counts=np.append(signal.counts, background.counts),
        )
        yield _digitised(hits, axis)


def _conformers(
    arrivals: Arrivals, ions_at_floor: float, design: Design, rng: np.random.Generator
) -> _Conformers:
    """Give noise a random mobility, and split each peak that has two conformers."""
    anywhere = rng.uniform(LOWEST_MOBILITY, HIGHEST_MOBILITY, len(arrivals.mz))
    mobility = np.where(np.isnan(arrivals.mobility), anywhere, arrivals.mobility)
    ions = arrivals.intensity * ions_at_floor / design.floor
    in_first = ions * (1 - arrivals.second_conformer)
    in_second = ions * arrivals.second_conformer
    has_second = arrivals.second_conformer > 0
    return _Conformers(
        mz=np.append(arrivals.mz, arrivals.mz[has_second]),
        mobility=np.append(mobility, _SECOND_CONFORMER_RATIO * mobility[has_second]),
        ions=np.append(in_first, in_second[has_second]),
    )


def _counted_ions(conformers: _Conformers, design: Design, rng: np.random.Generator) -> _Hits:
    """Spread each peak over the pushes around it as a Gaussian, and draw the ions in each."""
    # A row per peak, and a column per nearby push.
    centre = conformers.mobility[:, None]
    push = _nearest_push(centre) + np.arange(-_PUSHES_EACH_SIDE, _PUSHES_EACH_SIDE + 1)
    distance = HIGHEST_MOBILITY - push * _MOBILITY_STEP - centre
    share = np.exp(-0.5 * (distance / (_MOBILITY_SD * centre)) ** 2)
    share *= 1 / share.sum(axis=1, keepdims=True)
    share[(push < 0) | (push >= PUSHES)] = 0
    ions = rng.poisson(conformers.ions[:, None] * share)

    # A row per peak and push that has any ion.
    peak, column = np.nonzero(ions)
    ions = ions[peak, column]
    scatter_ppm = np.sqrt(design.scatter_ppm**2 + _ION_PPM**2 / ions)
    error_ppm = design.offset_ppm + rng.normal(0, scatter_ppm)
    return _Hits(
        push=push[peak, column],
        mz=conformers.mz[peak] * (1 + 1e-6 * error_ppm),
        counts=rng.gamma(_COUNTS_SHAPE * ions, _COUNTS_PER_ION / _COUNTS_SHAPE),
    )


def _background(count: int, design: Design, rng: np.random.Generator) -> _Hits:
    """Draw single stray ions. Two in three lie along the band of 2+ ions, as in real runs."""
    low, high = design.window
    mz = low + (high - low) * rng.beta(2, 3, count)
    band_of_two_plus = np.sqrt(mz / 700)
    spread = rng.choice([0.03, 0.03, 0.2], count)
    mobility = band_of_two_plus * rng.lognormal(0, spread)
    counts = rng.gamma(_COUNTS_SHAPE, _COUNTS_PER_ION / _COUNTS_SHAPE, count)
    return _Hits(_nearest_push(mobility), mz, counts)


def _nearest_push(mobility: np.ndarray) -> np.ndarray:
    return np.rint((HIGHEST_MOBILITY - mobility) / _MOBILITY_STEP).astype(int)


def _digitised(hits: _Hits, axis: np.ndarray) -> Events:
    """Return an event for each push and TOF index that was hit, with its summed counts."""
    # Flight time is linear in the root of m/z.
    first_root, second_root = np.sqrt(axis[:2])
    tof = np.rint((np.sqrt(hits.mz) - first_root) / (second_root - first_root)).astype(int)
    inside = (tof >= 0) & (tof < SAMPLES) & (hits.push >= 0) & (hits.push < PUSHES)

    cell_of_hit = hits.push[inside] * SAMPLES + tof[inside]
    cells, event_of_hit = np.unique(cell_of_hit, return_inverse=True)
    counts = np.bincount(event_of_hit, hits.counts[inside])
    intensity = np.clip(counts.round(), 1, _SATURATION)
    return Events(push=cells // SAMPLES, tof=cells % SAMPLES, intensity=intensity)
