"""The denominator and the tolerances that suit a set of peptide masses."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pepcharge.companions.hdpr.peptidome import Digestion, peptide_masses
from pepcharge.companions.hdpr.rule import Rule, distance
from pepcharge.support.errors import InputError

NOMINAL_DENOMINATOR = 2000
COVERAGE = 0.95
_DECOY = re.compile(r"(rev|reversed?|decoy|xxx)_|#+(rev|decoy)#+", re.IGNORECASE)
_MASS_RANGES = {
    "below_2000": (0, 2000),
    "below_3000": (0, 3000),
    "from_3000": (3000, np.inf),
}


@dataclass(frozen=True)
class Fit:
    masses: np.ndarray
    mean_denominator: float
    denominator: float  # that of the tolerances: the mean, unless another was given
    coverage: float
    tolerance_da: float
    tolerance_ppm: float


def ideal_denominators(masses: np.ndarray) -> np.ndarray:
    """For each mass, the denominator nearest 2000 that predicts its decimals exactly.

    The distance is zero at mass / (decimals + k) for every whole k, so no search is needed.
    """
    decimals = masses % 1
    k = np.floor(masses / NOMINAL_DENOMINATOR - decimals)
    below = masses / (decimals + k + 1)
    divisor = decimals + k
    above = np.divide(masses, divisor, out=np.full(len(masses), np.inf), where=divisor > 0)
    return np.where(above - NOMINAL_DENOMINATOR < NOMINAL_DENOMINATOR - below, above, below)


def fit_masses(
    masses: np.ndarray, coverage: float = COVERAGE, denominator: float | None = None
) -> Fit:
    """The mean ideal denominator, and the tolerances that hold `coverage` of the masses."""
    if not 0 < coverage < 1:
        raise InputError("coverage", f"{coverage:g} is not between 0 and 1", "For 95%, use 0.95.")
    mean = float(ideal_denominators(masses).mean())
    used = mean if denominator is None else Rule(denominator=denominator).denominator
    away = distance(masses, used)
    da, ppm = (float(np.quantile(values, coverage)) for values in (away, away / masses * 1e6))
    return Fit(masses, mean, used, coverage, da, ppm)


def fit_proteome(
    proteins: Sequence[tuple[str, str]],
    source: object,
    digestion: Digestion,
    coverage: float = COVERAGE,
    denominator: float | None = None,
) -> tuple[Fit, dict[str, Any]]:
    """Fit (header, sequence) pairs, less their decoys. Also returns the summary to print."""
    targets = [sequence for header, sequence in proteins if not _DECOY.match(header)]
    if not targets:
        raise InputError(source, "every protein is a decoy", "Use the target database.")
    if all(set(sequence) <= set("ACGTUN") for sequence in targets):
        raise InputError(source, "these are nucleotide sequences", "Use the protein FASTA file.")
    masses, left_out = peptide_masses(targets, digestion)
    if not masses.size:
        raise InputError(
            source,
            f"it gives no peptide of {digestion.min_mass:g} to {digestion.max_mass:g} Da "
            f"and {digestion.min_length} or more residues",
            "Check the enzyme, the modifications and the limits.",
        )
    fit = fit_masses(masses, coverage, denominator)
    return fit, {
        "peptides": masses.size,
        "denominator": round(fit.mean_denominator, 2),
        "tolerance_da": round(fit.tolerance_da, 5),
        "tolerance_ppm": round(fit.tolerance_ppm, 2),
        "tolerances_at_denominator": round(fit.denominator, 2),
        "tolerance_da_by_mass": _tolerances_by_mass(fit),
        "coverage": coverage,
        "proteins": len(targets),
        "left_out": {"decoy_proteins": len(proteins) - len(targets), **left_out},
        "digestion": asdict(digestion),
    }


def _tolerances_by_mass(fit: Fit) -> dict[str, float | None]:
    away = distance(fit.masses, fit.denominator)
    tolerances = {}
    for name, (low, high) in _MASS_RANGES.items():
        part = away[(fit.masses >= low) & (fit.masses < high)]
        tolerances[name] = round(float(np.quantile(part, fit.coverage)), 5) if part.size else None
    return tolerances
