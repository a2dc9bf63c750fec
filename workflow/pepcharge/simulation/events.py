"""What a timsTOF makes of a simulated run's ions: detector events, spread over mobility."""

from collections.abc import Iterator

import numpy as np

from pepcharge.readers.spectra.bruker_frames import Events
from pepcharge.readers.spectra.bruker_tables import estimated_mz_axis
from pepcharge.simulation.run import CONFORMER, SimulatedRun

SAMPLES, PUSHES = 396_000, 200
MOBILITY_RANGE = (0.6, 1.6)  # ions outside it are never seen
MOBILITY = np.linspace(*MOBILITY_RANGE[::-1], PUSHES, endpoint=False)
_MOBILITY_SD = 0.01  # of a peak, as a share of its 1/K0
_ONE_ION = 40  # counts; so only three ions or more in one push pass the published threshold
_ION_PPM = 8  # the scatter of one ion's flight time
_SATURATION = 60_000


def mz_axis(run: SimulatedRun) -> np.ndarray:
    return estimated_mz_axis(*run.design.window, SAMPLES + 1)


def frames(
    run: SimulatedRun, background_events: int = 1000, ions_at_floor: float = 30
) -> Iterator[Events]:
    """Ions are counted one by one, so a faint peak is a few single events. The background lies
    mostly along the band of 2+ ions, as it does in real runs."""
    rng, axis, design = np.random.default_rng([run.design.seed, 4]), mz_axis(run), run.design
    order = np.argsort(run.arrivals.scan, kind="stable")
    for rows in np.split(order, np.searchsorted(run.arrivals.scan[order], range(1, design.scans))):
        _, mz, intensity, mobility, second = (column[rows] for column in run.arrivals)
        mobility = np.where(np.isnan(mobility), rng.uniform(*MOBILITY_RANGE, len(rows)), mobility)
        ions = intensity * ions_at_floor / design.floor
        two = second > 0
        mz, mobility = np.append(mz, mz[two]), np.append(mobility, CONFORMER * mobility[two])
        ions = np.append(ions * (1 - second), (ions * second)[two])

        sd, step = _MOBILITY_SD * mobility[:, None], MOBILITY[0] - MOBILITY[1]
        push = np.rint((MOBILITY[0] - mobility[:, None]) / step).astype(int) + np.arange(-6, 7)
        share = np.exp(-0.5 * ((MOBILITY[0] - push * step - mobility[:, None]) / sd) ** 2)
        share *= ((push >= 0) & (push < PUSHES)) / share.sum(axis=1, keepdims=True)
        counted = rng.poisson(ions[:, None] * share)
        peak, place = np.nonzero(counted)
        counted, push = counted[peak, place], push[peak, place]
        ppm = design.offset_ppm + rng.normal(
            0, np.sqrt(design.scatter_ppm**2 + _ION_PPM**2 / counted)
        )
        counts = rng.gamma(4 * counted, _ONE_ION / 4)

        stray = design.window[0] + np.ptp(design.window) * rng.beta(2, 3, background_events)
        band = np.sqrt(stray / 700) * rng.lognormal(0, rng.choice([0.03, 0.03, 0.2], len(stray)))
        mz = np.append(mz[peak] * (1 + 1e-6 * ppm), stray)
        push = np.append(push, np.rint((MOBILITY[0] - band) / step).astype(int))
        yield _events(push, mz, np.append(counts, rng.gamma(4, _ONE_ION / 4, len(stray))), axis)


def _events(push: np.ndarray, mz: np.ndarray, counts: np.ndarray, axis: np.ndarray) -> Events:
    root = np.sqrt(axis[:2])
    tof = np.rint((np.sqrt(mz) - root[0]) / (root[1] - root[0])).astype(int)
    inside = (tof >= 0) & (tof < SAMPLES) & (push >= 0) & (push < PUSHES)
    # With each event's number in the lower half, since sorting is far quicker than argsort.
    keys = np.sort((push * SAMPLES + tof)[inside] << 32 | np.flatnonzero(inside))
    first = np.diff(keys >> 32, prepend=-1) > 0
    distinct, summed = keys[first] >> 32, np.bincount(first.cumsum() - 1, counts[keys & 0xFFFFFFFF])
    intensity = np.clip(summed.round(), 1, _SATURATION)
    return Events(distinct // SAMPLES, distinct % SAMPLES, intensity)
