"""An LC-MS run: eluting isotope envelopes, interference, noise, drift and scan-to-scan charging."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS, batch_corrected, outside_window
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.envelope import envelopes
from pepcharge.simulation.peptides import Digest, random_digest

_ISOTOPES = 6
CONFORMER = 1.08


@dataclass(frozen=True)
class Design:
    seed: int = 0
    scans: int = 600
    cycle_s: float = 1.2
    peak_scans: float = 4.0  # standard deviation of an elution peak
    window: tuple[float, float] = (300.0, 1800.0)
    beta: float = 1.0  # the run's batch factor
    swing: float = 0.2  # standard deviation of each scan's log charging factor
    competition: float = 0.6  # fall in log signal per unit of swing
    floor: float = 1e4  # fainter peaks are not recorded
    apex_over_floor: float = 150.0  # for the median peptide, all its peaks together
    abundance_sd: float = 1.2  # of its logarithm
    intensity_cv: float = 0.06
    floor_cv: float = 0.25  # more noise, at the floor; it falls with the root of the intensity
    offset_ppm: float = 2.0
    drift_ppm: float = 1.5  # over time, and again over m/z
    jitter_ppm: float = 0.4  # from scan to scan
    scatter_ppm: float = 0.7  # of a tall peak; three times as much at the floor
    resolution: float = 60_000  # at m/z 400
    interference: float = 2.0  # unidentified peptides per peptide of the digest
    noise_peaks: int = 200  # per scan
    identified: float = 1.0  # share of the detectable peptides


class Arrivals(NamedTuple):
    """A row per isotope peak and scan."""

    scan: np.ndarray
    mz: np.ndarray
    intensity: np.ndarray
    mobility: np.ndarray  # 1/K0; NaN for noise
    second: np.ndarray  # the share of it that is a second conformer, at CONFORMER times that


@dataclass(frozen=True)
class SimulatedRun:
    design: Design
    rt: np.ndarray
    bounds: np.ndarray  # scan `s` has the peaks `bounds[s]:bounds[s + 1]`
    mz: np.ndarray
    intensity: np.ndarray
    swing: np.ndarray
    arrivals: Arrivals  # what reaches the instrument, before it merges or loses any
    ions: pd.DataFrame  # identified: peptide (a Peptide), charge, start, finish, rt, 1/K0
    truth: pd.DataFrame  # identified peptides' CSDs at the run's mean charging, inside the window


def simulate_run(digest: Digest, design: Design) -> SimulatedRun:
    rng = np.random.default_rng([design.seed, 1])
    rt = 5 + (np.arange(design.scans) + rng.uniform(0, 0.3, design.scans)) * design.cycle_s / 60
    swing = np.convolve(rng.normal(size=design.scans + 9), 0.5 ** np.arange(10), "valid")
    swing = (swing - swing.mean()) * design.swing * np.sqrt(0.75)
    # More analyte in the spray means less charge for each.
    spray = np.exp(-design.competition * swing + rng.normal(0, 0.05, design.scans))

    peaks, apex, height, width = _eluting(digest, design, swing, spray, rng, 1.0)
    parts = [peaks, _noise(design, rng)]
    if others := int(design.interference * len(digest)):
        unknown = random_digest(others, design.seed + 10**6)
        parts.append(_eluting(unknown, design, swing, spray, rng, 0.3)[0])
    arrivals = Arrivals(*map(np.concatenate, zip(*parts, strict=True)))
    scan, mz, intensity = _record(*arrivals[:3], design, rng)
    ions, truth = _identify(digest, design, rt, apex, height, width, rng)
    bounds = np.searchsorted(scan, np.arange(design.scans + 1))
    return SimulatedRun(design, rt, bounds, mz, intensity, swing, arrivals, ions, truth)


Peaks = tuple[np.ndarray, np.ndarray, np.ndarray]


def _eluting(
    digest: Digest,
    design: Design,
    swing: np.ndarray,
    spray: np.ndarray,
    rng: np.random.Generator,
    strength: float,
) -> tuple[Arrivals, np.ndarray, np.ndarray, np.ndarray]:
    size = len(digest)
    apex = (0.03 + 0.94 * digest.elution) * design.scans + rng.normal(0, 1, size)
    width = design.peak_scans * rng.lognormal(0, 0.2, size)
    abundance = design.abundance_sd * digest.abundance + rng.normal(0, 0.2, size)
    height = strength * design.floor * design.apex_over_floor * np.exp(abundance)
    first = np.clip(apex - 4 * width, 0, design.scans).astype(int)
    counts = np.clip(apex + 6 * width, 0, design.scans).astype(int) - first
    owner = np.repeat(np.arange(size), counts)
    scan = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts - first, counts)
    distance = (scan - apex[owner]) / width[owner]
    profile = np.exp(-0.5 * np.where(distance > 0, distance / 1.4, distance) ** 2)  # it tails
    by_charge = batch_corrected(digest.csd[owner], np.log(design.beta) + swing[scan])
    by_charge *= (height[owner] * profile * spray[scan])[:, None]

    masses, shares = envelopes(list(digest.peptides), _ISOTOPES)
    row, column = np.nonzero(by_charge > 0.5 * design.floor)
    expected = by_charge[row, column][:, None] * shares[owner[row]]
    ion, isotope = np.nonzero(expected > 0.3 * design.floor)
    expected = expected[ion, isotope]
    cv = np.hypot(design.intensity_cv, design.floor_cv * np.sqrt(design.floor / expected))
    mz = masses[owner[row[ion]], isotope] / (column[ion] + 1) + PROTON
    observed = expected * np.exp(cv * rng.normal(size=len(cv)) - cv**2 / 2)
    place = owner[row[ion]], column[ion]
    arrivals = Arrivals(scan[row[ion]], mz, observed, digest.mobility[place], digest.second[place])
    return arrivals, apex, height, width


def _noise(design: Design, rng: np.random.Generator) -> Arrivals:
    count = design.noise_peaks * design.scans
    low, high = design.window
    return Arrivals(
        rng.integers(0, design.scans, count),
        low + (high - low) * rng.beta(1, 2, count),
        design.floor * (1 + rng.exponential(0.5, count)),
        np.full(count, np.nan),
        np.zeros(count),
    )


def _record(
    scan: np.ndarray,
    mz: np.ndarray,
    intensity: np.ndarray,
    design: Design,
    rng: np.random.Generator,
) -> Peaks:
    """What the instrument makes of the ions: unresolved peaks merge, faint ones are lost."""
    low, high = design.window
    order = np.argsort(scan * 1e4 + mz, kind="stable")
    scan, mz, intensity = scan[order], mz[order], intensity[order]
    width = mz / design.resolution * np.sqrt(mz / 400)
    starts = np.flatnonzero(
        (np.diff(scan, prepend=-1) > 0) | (np.diff(mz, prepend=0) > 0.6 * width)
    )
    moment, intensity = np.add.reduceat(mz * intensity, starts), np.add.reduceat(intensity, starts)
    scan, mz = scan[starts], moment / intensity
    kept = (intensity >= design.floor) & (mz >= low) & (mz <= high)
    scan, mz, intensity = scan[kept], mz[kept], intensity[kept]

    phase = np.linspace(0, 1.5 * np.pi, design.scans) + rng.uniform(0, 2 * np.pi)
    by_scan = design.drift_ppm * np.sin(phase) + rng.normal(0, design.jitter_ppm, design.scans)
    scatter = design.scatter_ppm * np.sqrt(1 + 8 * design.floor / intensity) * (mz / 600) ** 0.25
    ppm = design.offset_ppm + by_scan[scan] + design.drift_ppm * (mz - 700) / 1000
    mz = mz * (1 + (ppm + scatter * rng.normal(size=len(mz))) * 1e-6)
    order = np.argsort(scan * 1e4 + mz, kind="stable")
    # Instruments store single precision.
    return scan[order], mz[order].astype(np.float32).astype(float), intensity[order].astype("f4")


def _identify(
    digest: Digest,
    design: Design,
    rt: np.ndarray,
    apex: np.ndarray,
    height: np.ndarray,
    width: np.ndarray,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """An ion can be picked for MS/MS once its two tallest isotope peaks are well over the floor."""
    mass = np.array([peptide.mass for peptide in digest.peptides])
    csd = batch_corrected(digest.csd, np.log(design.beta)) * ~outside_window(mass, design.window)
    shares = np.sort(envelopes(list(digest.peptides))[1], axis=1)
    over_floor = csd * height[:, None] / design.floor
    selectable = (over_floor * shares[:, -2:-1] > 2) & (np.array(CHARGES) > 1)
    chance = csd * selectable
    picked = selectable & (rng.random(csd.shape) * chance.max(axis=1, keepdims=True) < chance)
    picked &= (rng.random(len(digest)) < design.identified)[:, None]
    owner, column = np.nonzero(picked)
    reach = width[owner] * np.sqrt(2 * np.log(over_floor[owner, column] * shares[owner, -1]))

    def time(scans: np.ndarray) -> np.ndarray:
        return rt[0] + (apex[owner] + scans) * design.cycle_s / 60

    ions = pd.DataFrame(
        {
            "peptide": digest.peptides[owner],
            "charge": column + 1,
            "start": time(-reach),
            "finish": time(1.4 * reach),
            "rt": time(rng.normal(0, 0.6, len(owner)) * width[owner]),
            "inverse_mobility": digest.mobility[owner, column],
        }
    )
    found = picked.any(axis=1)
    truth = pd.DataFrame(csd[found] / csd[found].sum(axis=1, keepdims=True), columns=P_COLUMNS)
    truth.insert(0, "peptide", [peptide.proforma for peptide in digest.peptides[found]])
    return ions, truth
