"""Fitting the rule: the denominator and the tolerances that suit a set of peptide masses."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from pepcharge.companions.hdpr.peptidome import Digestion, peptide_masses
from pepcharge.companions.hdpr.rule import check_denominator, distance
from pepcharge.support.errors import InputError

NOMINAL_DENOMINATOR = 2000  # that of the paper's equation 1.1
COVERAGE = 0.95  # the share of peptides that the paper's tolerances hold

_DECOY_HEADER = re.compile(r"(rev|reversed?|decoy|xxx)_|#+(rev|decoy)#+", re.IGNORECASE)
_NUCLEOTIDES = set("ACGTUN")

# The summary gives a tolerance for each of these ranges of mass in Da.
_MASS_RANGES = {
    "below_2000": (0, 2000),
    "below_3000": (0, 3000),
    "from_3000": (3000, np.inf),
}


@dataclass(frozen=True)
class Fit:
    """The rule as fitted to a set of peptides."""

    masses: np.ndarray  # neutral and monoisotopic, in Da
    mean_denominator: float  # the mean of the peptides' ideal denominators
    denominator: float  # that of the tolerances: the mean, unless another was given
    coverage: float  # the share of the peptides within each tolerance
    tolerance_da: float
    tolerance_ppm: float


class ProteomeFit(NamedTuple):
    fit: Fit
    summary: dict[str, Any]  # for JSON


def ideal_denominators(masses: np.ndarray) -> np.ndarray:
    """Return, for each mass, the denominator nearest 2000 that predicts its decimals exactly.

    The prediction is exact at mass / (decimals + wraps), where `wraps` is any whole number of
    times that the decimals have passed 1. So only the two such values around 2000 are compared.
    """
    decimals = masses % 1
    wraps = np.floor(masses / NOMINAL_DENOMINATOR - decimals)
    below = masses / (decimals + wraps + 1)
    # A light mass may have no solution above 2000.
    above = np.full(len(masses), np.inf)
    np.divide(masses, decimals + wraps, out=above, where=decimals + wraps > 0)
    above_is_nearer = above - NOMINAL_DENOMINATOR < NOMINAL_DENOMINATOR - below
    return np.where(above_is_nearer, above, below)


def fit_masses(
    masses: np.ndarray, coverage: float = COVERAGE, denominator: float | None = None
) -> Fit:
    """Return the mean ideal denominator, and the tolerances that hold `coverage` of the masses.

    The tolerances are taken at that mean, unless a `denominator` is given.
    """
    if not 0 < coverage < 1:
        raise InputError("coverage", f"{coverage:g} is not between 0 and 1", "For 95%, use 0.95.")
    mean_denominator = float(ideal_denominators(masses).mean())
    if denominator is None:
        denominator = mean_denominator
    else:
        check_denominator(denominator)
    distance_da = distance(masses, denominator)
    distance_ppm = distance_da / masses * 1e6
    return Fit(
        masses=masses,
        mean_denominator=mean_denominator,
        denominator=denominator,
        coverage=coverage,
        tolerance_da=float(np.quantile(distance_da, coverage)),
        tolerance_ppm=float(np.quantile(distance_ppm, coverage)),
    )


def fit_proteome(
    proteins: Sequence[tuple[str, str]],
    source: object,
    digestion: Digestion,
    coverage: float = COVERAGE,
    denominator: float | None = None,
) -> ProteomeFit:
    """Digest the proteins that are not decoys, and fit their peptides with `fit_masses`.

    `proteins` are pairs of a FASTA header and a sequence, and `source` names them in messages.
    """
    targets = _target_sequences(proteins, source)
    masses, left_out = peptide_masses(targets, digestion)
    if masses.size == 0:
        raise InputError(
            source,
            f"it gives no peptide of {digestion.min_mass:g} to {digestion.max_mass:g} Da "
            f"and {digestion.min_length} or more residues",
            "Check the enzyme, the modifications and the limits.",
        )
    fit = fit_masses(masses, coverage, denominator)
    summary = {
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
    return ProteomeFit(fit, summary)


def _target_sequences(proteins: Sequence[tuple[str, str]], source: object) -> list[str]:
    targets = [sequence for header, sequence in proteins if not _DECOY_HEADER.match(header)]
    if not targets:
        raise InputError(source, "every protein is a decoy", "Use the target database.")
    if all(_NUCLEOTIDES.issuperset(sequence) for sequence in targets):
        raise InputError(source, "these are nucleotide sequences", "Use the protein FASTA file.")
    return targets


def _tolerances_by_mass(fit: Fit) -> dict[str, float | None]:
    """The tolerance in Da for each of _MASS_RANGES, or None for one without peptides."""
    distances = distance(fit.masses, fit.denominator)
    tolerances: dict[str, float | None] = {}
    for name, (low, high) in _MASS_RANGES.items():
        in_range = (fit.masses >= low) & (fit.masses < high)
        if in_range.any():
            tolerances[name] = round(float(np.quantile(distances[in_range], fit.coverage)), 5)
        else:
            tolerances[name] = None
    return tolerances
