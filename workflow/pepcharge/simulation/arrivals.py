"""The ions that reach the instrument: eluting peptides' isotope peaks, and chemical noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import batch_corrected
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.envelope import envelopes
from pepcharge.simulation.design import Design
from pepcharge.simulation.peptides import Digest

TAILING = 1.4  # an elution peak is so much wider after its apex than before
_ISOTOPES = 6
# An elution peak is followed for so many of its widths before and after the apex.
_WIDTHS_BEFORE = 4
_WIDTHS_AFTER = 6
# Ions and isotope peaks that are expected below these multiples of the floor are not simulated.
_FAINTEST_ION = 0.5
_FAINTEST_PEAK = 0.3

_SWING_MEMORY = 0.5  # the correlation of one scan's charging with the next
_SWING_SCANS = 10  # after which that memory is cut off
_SPRAY_NOISE = 0.05  # standard deviation of a scan's log signal, beyond what charging explains


class Spray(NamedTuple):
    """The state of the electrospray, with a value for each scan."""

    swing: np.ndarray  # the log charging factor, about the run's mean
    strength: np.ndarray  # the factor on all signal


class Elution(NamedTuple):
    """The elution peak of each peptide of a digest."""

    apex: np.ndarray  # in scans
    width: np.ndarray  # standard deviation before the apex, in scans
    height: np.ndarray  # of all its charges and isotopes together


class Arrivals(NamedTuple):
    """A row per isotope peak and scan."""

    scan: np.ndarray
    mz: np.ndarray
    intensity: np.ndarray
    mobility: np.ndarray  # 1/K0; NaN for noise
    second_conformer: np.ndarray  # the share of the intensity that is in a more extended shape

    def rows(self, chosen: np.ndarray) -> "Arrivals":
        return Arrivals(*(column[chosen] for column in self))


def joined(parts: Sequence[Arrivals]) -> Arrivals:
    """Return the rows of all parts, one part after another."""
    columns = zip(*parts, strict=True)
    return Arrivals(*(np.concatenate(pieces) for pieces in columns))


def random_spray(design: Design, rng: np.random.Generator) -> Spray:
    """Draw charging that wanders from scan to scan, and the signal that goes with it."""
    shocks = rng.normal(size=design.scans + _SWING_SCANS - 1)
    swing = np.convolve(shocks, _SWING_MEMORY ** np.arange(_SWING_SCANS), "valid")
    # The convolution has raised the variance by 1 / (1 - memory^2).
    swing = (swing - swing.mean()) * design.swing * np.sqrt(1 - _SWING_MEMORY**2)
    # More analyte in the spray means less charge for each.
    strength = np.exp(-design.competition * swing + rng.normal(0, _SPRAY_NOISE, design.scans))
    return Spray(swing, strength)


def random_elution(
    digest: Digest, design: Design, rng: np.random.Generator, relative_height: float = 1.0
) -> Elution:
    """Draw this run's elution peaks, around the time and abundance that each peptide has."""
    size = len(digest)
    share_of_run = 0.03 + 0.94 * digest.elution  # the run's first and last 3% are empty
    apex = share_of_run * design.scans + rng.normal(0, 1, size)
    width = design.peak_scans * rng.lognormal(0, 0.2, size)
    log_abundance = design.abundance_sd * digest.abundance + rng.normal(0, 0.2, size)
    height = relative_height * design.floor * design.apex_over_floor * np.exp(log_abundance)
    return Elution(apex, width, height)


def peptide_arrivals(
    digest: Digest, elution: Elution, spray: Spray, design: Design, rng: np.random.Generator
) -> Arrivals:
    """Return the isotope peaks of every charge of every peptide, in every scan of its elution."""
    # A row per peptide and scan, and a column per charge.
    peptide, scan = _peptides_by_scan(elution, design.scans)
    distance = (scan - elution.apex[peptide]) / elution.width[peptide]
    profile = np.exp(-0.5 * np.where(distance > 0, distance / TAILING, distance) ** 2)
    total = elution.height[peptide] * profile * spray.strength[scan]
    csd = batch_corrected(digest.csd[peptide], np.log(design.beta) + spray.swing[scan])
    by_charge = csd * total[:, None]

    # A row per ion and scan, and a column per isotope.
    row, charge_column = np.nonzero(by_charge > _FAINTEST_ION * design.floor)
    peptide = peptide[row]
    scan = scan[row]
    isotope_masses, isotope_shares = envelopes(list(digest.peptides), _ISOTOPES)
    by_isotope = by_charge[row, charge_column][:, None] * isotope_shares[peptide]

    # A row per isotope peak and scan.
    ion, isotope = np.nonzero(by_isotope > _FAINTEST_PEAK * design.floor)
    peptide = peptide[ion]
    charge_column = charge_column[ion]
    return Arrivals(
        scan=scan[ion],
        mz=isotope_masses[peptide, isotope] / (charge_column + 1) + PROTON,
        intensity=_with_noise(by_isotope[ion, isotope], design, rng),
        mobility=digest.mobility[peptide, charge_column],
        second_conformer=digest.second[peptide, charge_column],
    )


def noise_arrivals(design: Design, rng: np.random.Generator) -> Arrivals:
    """Draw single peaks a little above the floor, more of them at low m/z."""
    count = design.noise_peaks * design.scans
    low, high = design.window
    return Arrivals(
        scan=rng.integers(0, design.scans, count),
        mz=low + (high - low) * rng.beta(1, 2, count),
        intensity=design.floor * (1 + rng.exponential(0.5, count)),
        mobility=np.full(count, np.nan),
        second_conformer=np.zeros(count),
    )


def _peptides_by_scan(elution: Elution, scans: int) -> tuple[np.ndarray, np.ndarray]:
    """Return a peptide and a scan for each scan of each peptide's elution."""
    first = np.clip(elution.apex - _WIDTHS_BEFORE * elution.width, 0, scans).astype(int)
    stop = np.clip(elution.apex + _WIDTHS_AFTER * elution.width, 0, scans).astype(int)
    counts = stop - first
    peptide = np.repeat(np.arange(len(counts)), counts)
    first_row = counts.cumsum() - counts
    scans_since_first = np.arange(len(peptide)) - first_row[peptide]
    return peptide, first[peptide] + scans_since_first


def _with_noise(expected: np.ndarray, design: Design, rng: np.random.Generator) -> np.ndarray:
    """Return lognormal intensities whose means are `expected`. Faint ones scatter more."""
    cv = np.hypot(design.intensity_cv, design.floor_cv * np.sqrt(design.floor / expected))
    return expected * np.exp(cv * rng.normal(size=len(cv)) - cv**2 / 2)
