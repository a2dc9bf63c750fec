"""Finding identified ions whatever the instrument's error, and telling when they are not there."""

from typing import Any, NamedTuple

import numpy as np

from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import Pairs, Spectra, first_at_least, nearest_from, pair_up, spread
from pepcharge.support.errors import InputError
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import in_ranges

SURVEY_PPM = 100.0
REPORTED_ERRORS = 50_000
_FOUND_PPM = 15.0
_SURVEYED_IONS = 1500


class Ions(NamedTuple):
    mz: np.ndarray  # of peak #0
    step: np.ndarray  # to peak #1
    ratio: np.ndarray  # of #1 to #0


class Fit(NamedTuple):
    """How well identifications fit the spectra."""

    ions_checked: int
    found: float  # share of them seen in their windows
    by_chance: float  # the same for shifted masses
    error_ppm: float
    spread_ppm: float


def envelope_errors(
    ms1: Ms1, ions: Ions, pairs: Pairs, centre_ppm: np.ndarray, reach_ppm: float, threads: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Error in ppm and height of the #0 peak nearest each pair's centre that a #1 peak confirms."""
    error, height = np.full(len(pairs.scan), np.nan), np.zeros(len(pairs.scan))
    arguments = (ms1.peaks, *ions, pairs.owner, pairs.scan, centre_ppm, float(reach_ppm))

    def work(first: int, stop: int) -> None:
        _confirmed(*arguments, pairs.by_scan[first:stop], error, height)

    in_ranges(work, len(error), threads)
    return error, height


@kernel
def _confirmed(
    spectra: Spectra,
    ion_mz: np.ndarray,
    step: np.ndarray,
    ratio: np.ndarray,
    owner: np.ndarray,
    scan: np.ndarray,
    centre: np.ndarray,
    reach: float,
    rows: np.ndarray,
    error: np.ndarray,
    height: np.ndarray,
) -> None:
    begin, end, mz, intensity = spectra
    for row in rows:
        ion, low, high = owner[row], begin[scan[row]], end[scan[row]]
        best = reach
        peak = first_at_least(mz, low, high, ion_mz[ion] * (1 + (centre[row] - reach) * 1e-6))
        while peak < high:
            ppm = (mz[peak] / ion_mz[ion] - 1) * 1e6
            if ppm - centre[row] >= best:
                break
            target = mz[peak] + step[ion]
            second = nearest_from(mz, low, high, peak, target)
            likeness = intensity[second] / (intensity[peak] * ratio[ion])
            if abs(mz[second] - target) < 2e-5 * target and 0.4 < likeness < 2.5:
                best, error[row], height[row] = abs(ppm - centre[row]), ppm, intensity[peak]
            peak += 1


def commonest(errors: np.ndarray, owner: np.ndarray, width: float = 8.0) -> float:
    """The error around which most ions lie, each ion counting once."""
    seen = np.isfinite(errors)
    if not seen.any():
        return 0.0
    order = np.argsort(errors[seen], kind="stable")
    ordered = errors[seen][order]
    votes = np.concatenate([[0], np.cumsum(1 / np.bincount(owner[seen])[owner[seen]][order])])
    stop = np.searchsorted(ordered, ordered + width, "right")
    first = int(np.argmax(votes[stop] - votes[:-1]))
    return float(np.median(ordered[first : stop[first]]))


def check_fit(
    ms1: Ms1,
    ions: Ions,
    start: np.ndarray,
    finish: np.ndarray,
    needed: float,
    source: object,
    threads: int = 1,
) -> Fit:
    """Refuse identifications whose times or masses do not belong to these spectra."""
    remedy = "Check that both files are of the same run, and that times are in minutes."
    spectra = ms1.info["file"]
    overlap = (finish >= ms1.rt[0]) & (start <= ms1.rt[-1])
    if len(start) and not overlap.any():
        times = "scan numbers"
        if np.isfinite(start).any():
            times = f"times ({np.nanmin(start):.1f} to {np.nanmax(finish):.1f} min)"
        raise InputError(
            source,
            f"its {times} lie outside {spectra} ({ms1.rt[0]:.1f} to {ms1.rt[-1]:.1f} min)",
            remedy,
        )
    first, stop = ms1.within(start, finish)
    chosen = np.flatnonzero(stop > first)
    chosen = chosen[np.lexsort((start[chosen], ions.mz[chosen]))]  # whatever the order of rows
    chosen = chosen[:: max(1, len(chosen) // _SURVEYED_IONS)]
    sample = Ions(*(column[chosen] for column in ions))
    pairs = pair_up(first[chosen], stop[chosen], np.ones(len(ms1.rt), bool))
    zero = np.zeros(len(pairs.scan))
    centre = commonest(
        envelope_errors(ms1, sample, pairs, zero, SURVEY_PPM, threads)[0], pairs.owner
    )

    def found(steps: float) -> tuple[float, np.ndarray]:
        shifted = sample._replace(mz=sample.mz + steps * sample.step)
        errors = envelope_errors(ms1, shifted, pairs, zero + centre, _FOUND_PPM, threads)[0]
        seen = np.isfinite(errors)
        return len(np.unique(pairs.owner[seen])) / max(1, len(chosen)), errors[seen]

    # Whole neutron steps of 0.9971 13C keep the decoys among the masses that peptides have.
    (share, errors), chance = found(0), (found(-11 * 0.9971)[0] + found(13 * 0.9971)[0]) / 2
    if len(chosen) >= 5 and share - chance < needed * (1 - chance):
        raise InputError(
            source,
            f"only {share:.0%} of its ions are found in {spectra} at their times and masses "
            f"({chance:.0%} would be by chance)",
            remedy,
        )
    return Fit(len(chosen), share, chance, centre, float(np.nan_to_num(spread(errors))))


def error_report(before: np.ndarray, after: np.ndarray) -> dict[str, Any]:
    """Histograms of the identified ions' errors in ppm, for a run's quality plot."""
    stride = max(1, len(before) // REPORTED_ERRORS)
    before, after = before[::stride], after[::stride]
    after = after[np.isfinite(after)]
    if not len(before):
        return {}
    centre, reach = float(np.median(before)), max(4 * spread(before), 3.0)
    edges = np.linspace(min(centre, 0) - reach, max(centre, 0) + reach, 61)
    return {
        "median_before_ppm": centre,
        "spread_before_ppm": spread(before),
        "median_after_ppm": float(np.median(after)) if len(after) else None,
        "spread_after_ppm": spread(after) if len(after) else None,
        "range_ppm": [float(edges[0]), float(edges[-1])],
        "before": np.histogram(before, edges)[0].tolist(),
        "after": np.histogram(after, edges)[0].tolist(),
    }
