"""Random peptides, with the properties that they keep from run to run."""

from dataclasses import dataclass, fields

import numpy as np

from pepcharge.chemistry.digestion import Enzyme, find_enzyme
from pepcharge.chemistry.mobility import SCATTER, usual_mobility
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import AMINO_ACIDS, BASIC_RESIDUES
from pepcharge.simulation.charging import planted_csds

# Roughly as in proteomes, per cent, in the order of AMINO_ACIDS.
_FREQUENCY = (8, 2, 5, 7, 4, 7, 2, 5, 6, 10, 2, 4, 5, 4, 5, 7, 5, 7, 1.5, 3)
_LONGEST = 34
_SHORT_SHARE = 0.6  # of the peptides have 7 to 19 residues, and the others 16 or more
_MAX_UNMODIFIED_MASS_DA = 4100

# How often a peptide has 0, 1, 2 and 3 basic residues besides the one at the cleavage site.
_INNER_BASIC_SHARES = (0.33, 0.42, 0.18, 0.07)
_BASIC_AT_START_SHARE = 0.12  # of those residues are put first, to show the N-terminal effects
_MISSED_CLEAVAGE_SHARE = 0.3
_ACETYLATED_SHARE = 0.05
_MODIFIED_SHARE = 0.2  # those that are not acetylated are oxidised, if they have a methionine

_UNEXPLAINED_LOG_ODDS_SD = 0.3
_TWO_CONFORMER_SHARES = (0, 0.05, 0.3, 0.3, 0.3)  # of the ions of 1+ to 5+


@dataclass(frozen=True)
class Digest:
    """A sample, with a row per peptide."""

    peptides: np.ndarray  # of Peptide
    csd: np.ndarray  # a column per charge, at a batch factor of 1
    abundance: np.ndarray  # a standard normal deviate
    elution: np.ndarray  # its place in the gradient, from 0 to 1
    mobility: np.ndarray  # 1/K0, a column per charge
    second: np.ndarray  # likewise, the share of a second conformer

    def __len__(self) -> int:
        return len(self.peptides)

    def __getitem__(self, chosen: np.ndarray) -> "Digest":
        columns = {field.name: getattr(self, field.name)[chosen] for field in fields(self)}
        return Digest(**columns)


def random_digest(
    size: int, seed: int, enzyme: str = "trypsin", cysteine: str = "Carbamidomethyl"
) -> Digest:
    """Return `size` distinct peptides of 7 to 34 residues, as the enzyme would leave them.

    `cysteine` is the fixed modification, or blank. A seed gives the same sequences under any.
    """
    rng = np.random.default_rng([seed, *enzyme.lower().encode()])
    candidates = int(1.1 * size) + 10  # since some will be repeats, or too heavy
    sequences = _random_sequences(candidates, find_enzyme(enzyme), rng)
    peptides = _modified_peptides(sequences, cysteine, rng)[:size]

    count = len(peptides)
    unexplained_log_odds = _UNEXPLAINED_LOG_ODDS_SD * rng.normal(size=count)
    abundance = rng.normal(size=count)
    elution = rng.random(count)
    usual = usual_mobility(np.array([peptide.mass for peptide in peptides]))
    mobility = usual * rng.lognormal(0, SCATTER, usual.shape)
    second_conformer = rng.uniform(0.1, 0.45, usual.shape)
    has_two_conformers = rng.random(usual.shape) < _TWO_CONFORMER_SHARES
    return Digest(
        peptides=np.fromiter(peptides, object, count),
        csd=planted_csds(peptides, unexplained_log_odds),
        abundance=abundance,
        elution=elution,
        mobility=mobility,
        second=np.where(has_two_conformers, second_conformer, 0),
    )


def _random_sequences(count: int, enzyme: Enzyme, rng: np.random.Generator) -> list[str]:
    """Draw ordinary residues, and then put in the basic ones and the enzyme's own."""
    is_short = rng.random(count) < _SHORT_SHARE
    lengths = np.where(is_short, rng.integers(7, 20, count), rng.integers(16, _LONGEST + 1, count))
    ordinary = [letter for letter in AMINO_ACIDS if letter not in enzyme.residues + BASIC_RESIDUES]
    weights = np.array([_FREQUENCY[AMINO_ACIDS.index(letter)] for letter in ordinary])
    letters = rng.choice(ordinary, (count, _LONGEST), p=weights / weights.sum())

    def put(residues: str, chosen: np.ndarray, places: np.ndarray) -> None:
        """Put one of `residues` into each chosen sequence, at that sequence's place."""
        letters[chosen, places[chosen]] = rng.choice(list(residues), chosen.sum())

    inner_basic_count = rng.choice(len(_INNER_BASIC_SHARES), count, p=_INNER_BASIC_SHARES)
    for nth in range(1, len(_INNER_BASIC_SHARES)):
        at_start = rng.random(count) < _BASIC_AT_START_SHARE
        places = np.where(at_start, 0, rng.integers(0, lengths - 1))
        put(BASIC_RESIDUES, inner_basic_count >= nth, places)

    # An enzyme that cuts at basic residues has just got its missed cleavages.
    if not set(enzyme.residues) <= set(BASIC_RESIDUES):
        has_missed_cleavage = rng.random(count) < _MISSED_CLEAVAGE_SHARE
        put(enzyme.residues, has_missed_cleavage, rng.integers(1, lengths - 1))

    cleavage_site = lengths - 1 if enzyme.after else np.zeros(count, int)
    put(enzyme.residues, np.full(count, True), cleavage_site)
    return ["".join(row[:length]) for row, length in zip(letters, lengths, strict=True)]


def _modified_peptides(
    sequences: list[str], cysteine: str, rng: np.random.Generator
) -> list[Peptide]:
    """Return one form of each sequence that is light enough. A few get a variable modification."""
    fixed = [("C", cysteine)] if cysteine else []
    by_sequence: dict[str, Peptide] = {}
    for sequence, chance in zip(sequences, rng.random(len(sequences)), strict=True):
        peptide = Peptide(sequence)
        if sequence in by_sequence or peptide.mass >= _MAX_UNMODIFIED_MASS_DA:
            continue
        if chance < _ACETYLATED_SHARE:
            peptide = Peptide(sequence, ((0, "Acetyl"),))
        elif chance < _MODIFIED_SHARE and "M" in sequence:
            peptide = Peptide(sequence, ((sequence.index("M") + 1, "Oxidation"),))
        by_sequence[sequence] = peptide.with_fixed(fixed)
    return list(by_sequence.values())
