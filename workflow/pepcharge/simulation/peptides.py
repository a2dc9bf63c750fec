"""Random peptides, with the properties that they keep from run to run."""

from dataclasses import dataclass, fields

import numpy as np

from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.mobility import SCATTER, usual_mobility
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import AMINO_ACIDS, BASIC_RESIDUES
from pepcharge.simulation.charging import planted_csds

# Roughly as in proteomes, per cent, in the order of AMINO_ACIDS.
_FREQUENCY = (8, 2, 5, 7, 4, 7, 2, 5, 6, 10, 2, 4, 5, 4, 5, 7, 5, 7, 1.5, 3)
_MAX_MASS = 4600


@dataclass(frozen=True)
class Digest:
    peptides: np.ndarray  # of Peptide
    csd: np.ndarray
    abundance: np.ndarray  # a standard normal deviate
    elution: np.ndarray  # from 0 to 1
    mobility: np.ndarray  # 1/K0, a column per charge
    second: np.ndarray  # likewise, the share of a second conformer

    def __len__(self) -> int:
        return len(self.peptides)

    def __getitem__(self, chosen: np.ndarray) -> "Digest":
        return Digest(*(getattr(self, field.name)[chosen] for field in fields(self)))


def random_digest(
    size: int, seed: int, enzyme: str = "trypsin", cysteine: str = "Carbamidomethyl"
) -> Digest:
    """Distinct peptides of 7 to 34 residues. A seed gives the same ones under any `cysteine`."""
    rng = np.random.default_rng([seed, *enzyme.lower().encode()])
    protease = find_enzyme(enzyme)
    inner = [letter for letter in AMINO_ACIDS if letter not in protease.residues + BASIC_RESIDUES]
    weights = np.array([_FREQUENCY[AMINO_ACIDS.index(letter)] for letter in inner])
    count = int(1.1 * size) + 10
    lengths = np.where(
        rng.random(count) < 0.6, rng.integers(7, 20, count), rng.integers(16, 35, count)
    )
    letters = rng.choice(inner, (count, 34), p=weights / weights.sum())
    rows = np.arange(count)
    basic = rng.choice(4, count, p=(0.33, 0.42, 0.18, 0.07))
    for extra in range(3):
        places = np.where(rng.random(count) < 0.12, 0, rng.integers(0, lengths - 1))
        carriers = basic > extra
        letters[rows[carriers], places[carriers]] = rng.choice(list(BASIC_RESIDUES), carriers.sum())
    if protease.residues.strip(BASIC_RESIDUES):  # missed cleavages, which the above are for trypsin
        missed = rng.random(count) < 0.3
        places = rng.integers(1, lengths - 1)[missed]
        letters[rows[missed], places] = rng.choice(list(protease.residues), missed.sum())
    letters[rows, lengths - 1 if protease.after else 0] = rng.choice(list(protease.residues), count)

    peptides: dict[str, Peptide] = {}
    for row, length, chance in zip(letters, lengths, rng.random(count), strict=True):
        sequence = "".join(row[:length])
        variable: tuple[tuple[int, str], ...] = ()
        if chance < 0.05:
            variable = ((0, "Acetyl"),)
        elif chance < 0.2 and "M" in sequence:
            variable = ((sequence.index("M") + 1, "Oxidation"),)
        if Peptide(sequence).mass < _MAX_MASS - 500:
            fixed = [("C", cysteine)] if cysteine else []
            peptides.setdefault(sequence, Peptide(sequence, variable).with_fixed(fixed))
    chosen = list(peptides.values())[:size]
    quirk, abundance = rng.normal(size=(2, len(chosen)))
    elution, shape = rng.random(len(chosen)), (len(chosen), len(SCATTER))
    usual = usual_mobility(np.array([peptide.mass for peptide in chosen]))
    return Digest(
        np.fromiter(chosen, object, len(chosen)),
        planted_csds(chosen, 0.3 * quirk),
        abundance,
        elution,
        usual * rng.lognormal(0, SCATTER, shape),
        rng.uniform(0.1, 0.45, shape) * (rng.random(shape) < [0, 0.05, 0.3, 0.3, 0.3]),
    )
