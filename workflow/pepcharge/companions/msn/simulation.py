"""Simulated 2D spectra of peptide mixtures, with each peptide's own ions as the truth.

This follows the simulation of Le et al. Each peptide is fragmented in two stages, and adducts,
rearrangements and noise are added. An array of signals has a row of nominal
(precursor m/z, product m/z) for each.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.masses import ADDUCT_SHIFT, ION_OFFSET, NOMINAL_RESIDUE_MASS
from pepcharge.support.errors import InputError

MAX_PEPTIDES = 50
MIN_LENGTH = 3
MAX_LENGTH = 25

# The lengths of the paper's random peptides.
_MIN_RANDOM_LENGTH = 8
_MAX_RANDOM_LENGTH = 15

_FRAGMENT_CHANCE = 0.7  # that a stage gives a particular contiguous piece of its precursor

# The chance that a signal also appears with the metal on its product, in the first stage and in
# the second.
_ADDUCT_PRODUCT_CHANCES = {"sodium": (0.1, 0.05), "potassium": (0.05, 0.025)}
# The adduct of a molecular ion fragments poorly: it gives this share of the ion's products.
_ADDUCT_FRAGMENT_CHANCE = 0.2

_REARRANGEMENTS_PER_PEPTIDE = 3
_SCRAMBLING_CHANCE = 0.5  # the other rearrangements lose a neutral of any mass in this range:
_MIN_ARBITRARY_LOSS = 15
_MAX_ARBITRARY_LOSS = 149

_MIN_NOISE_MZ = 50
_MZ_LIMIT = 2**16  # above any simulated m/z


class Noise(NamedTuple):
    """How much noise a mixture gets."""

    false_signal_share: float  # random signals between the peptides' ions, per true signal
    noise_ions: int  # m/z values that come from no peptide
    noise_signals: int  # each joins a noise ion to any other ion


# The paper does not give its high level; five times the low one is our choice.
NOISE = {
    "none": Noise(false_signal_share=0, noise_ions=0, noise_signals=0),
    "low": Noise(false_signal_share=0.01, noise_ions=50, noise_signals=100),
    "high": Noise(false_signal_share=0.05, noise_ions=250, noise_signals=500),
}


class Mixture(NamedTuple):
    """A simulated spectrum and its truth. The three lists have an entry for each peptide."""

    peptides: list[str]
    molecular_ions: list[int]
    true_ions: list[np.ndarray]  # the m/z of the molecular ion and all that descend from it
    signals: np.ndarray

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the spectrum and the truth, by the stem of the file that each is written to."""
        spectrum = pd.DataFrame(self.signals, columns=["precursor_mz", "product_mz"])
        truth = pd.DataFrame(
            {
                "peptide": self.peptides,
                "molecular_ion_mz": self.molecular_ions,
                "mz": self.true_ions,
            }
        )
        return {
            "simulated_spectrum": spectrum.assign(simulated=True),
            "simulated_truth": truth.explode("mz").assign(simulated=True),
        }


class _FragmentedPeptide(NamedTuple):
    molecular_ion: int
    signals: np.ndarray  # those that descend from the molecular ion
    adduct_signals: np.ndarray  # those of its adducts


class _Pieces(NamedTuple):
    """Every contiguous piece of a peptide but the whole: residues `start` to `end` (exclusive)."""

    start: np.ndarray
    end: np.ndarray
    contains: np.ndarray  # True at [i, j] if piece j is a smaller part of piece i


def random_peptides(count: int, rng: np.random.Generator) -> list[str]:
    """Return peptides of 8 to 15 uniformly drawn residues, no two of the same nominal mass."""
    _check_count(count)
    letters = list(NOMINAL_RESIDUE_MASS)
    by_mass: dict[int, str] = {}
    while len(by_mass) < count:
        length = rng.integers(_MIN_RANDOM_LENGTH, _MAX_RANDOM_LENGTH + 1)
        peptide = "".join(rng.choice(letters, length))
        by_mass[sum(_residue_masses(peptide))] = peptide
    return list(by_mass.values())


def simulate_mixture(peptides: Sequence[str], noise: Noise, rng: np.random.Generator) -> Mixture:
    """Return the 2D spectrum of a mixture of these unmodified peptides."""
    _check_count(len(peptides))
    for peptide in peptides:
        _check_peptide(peptide)

    molecular_ions = []
    true_ions = []
    parts = []
    for peptide in peptides:
        fragmented = _fragment(peptide, rng)
        molecular_ions.append(fragmented.molecular_ion)
        true_ions.append(np.union1d(fragmented.signals, [fragmented.molecular_ion]))
        parts += [fragmented.signals, fragmented.adduct_signals]
    signals = _distinct_signals(parts)
    signals = _distinct_signals([signals, _noise_signals(signals, noise, rng)])
    return Mixture(list(peptides), molecular_ions, true_ions, signals)


def _check_count(count: int) -> None:
    if count > MAX_PEPTIDES:
        raise InputError("mixture", f"it has {count} peptides", f"The limit is {MAX_PEPTIDES}.")


def _check_peptide(peptide: str) -> None:
    has_plain_residues = set(peptide).issubset(NOMINAL_RESIDUE_MASS)
    if not has_plain_residues or not MIN_LENGTH <= len(peptide) <= MAX_LENGTH:
        raise InputError(
            f"peptide {peptide[:80]!r}",
            "it cannot be simulated",
            f"Give {MIN_LENGTH} to {MAX_LENGTH} of the 20 residues, in capitals and unmodified.",
        )


def _residue_masses(peptide: str) -> list[int]:
    return [NOMINAL_RESIDUE_MASS[letter] for letter in peptide]


def _fragment(peptide: str, rng: np.random.Generator) -> _FragmentedPeptide:
    residue_masses = _residue_masses(peptide)
    molecular_ion = sum(residue_masses) + ION_OFFSET["y"]
    pieces = _pieces(len(peptide))
    piece_mz = _piece_mz(pieces, residue_masses)

    in_first_stage = rng.random(len(piece_mz)) < _FRAGMENT_CHANCE
    first_stage = _signals_from(molecular_ion, piece_mz[in_first_stage])
    is_drawn = rng.random(pieces.contains.shape) < _FRAGMENT_CHANCE
    precursors, products = np.nonzero(pieces.contains & in_first_stage[:, np.newaxis] & is_drawn)
    second_stage = np.column_stack([piece_mz[precursors], piece_mz[products]])

    stages = [first_stage, second_stage]
    parts = list(stages)
    adduct_parts = []
    for metal, shift in ADDUCT_SHIFT.items():
        on_the_product = np.array([0, shift])
        for stage, chance in zip(stages, _ADDUCT_PRODUCT_CHANCES[metal], strict=True):
            parts.append(_random_rows(stage, chance, rng) + on_the_product)
        # The products of the molecular ion's adduct keep the metal.
        adduct_parts.append(_random_rows(first_stage, _ADDUCT_FRAGMENT_CHANCE, rng) + shift)

    rearranged = [
        _rearranged_product(residue_masses, molecular_ion, rng)
        for _ in range(_REARRANGEMENTS_PER_PEPTIDE)
    ]
    parts.append(_signals_from(molecular_ion, np.array(rearranged)))
    return _FragmentedPeptide(molecular_ion, _distinct_signals(parts), np.concatenate(adduct_parts))


@cache
def _pieces(length: int) -> _Pieces:
    bounds = list(combinations(range(length + 1), 2))
    bounds.remove((0, length))
    start, end = np.array(bounds).T
    contains = (start[:, np.newaxis] <= start) & (end[:, np.newaxis] >= end)
    np.fill_diagonal(contains, False)
    return _Pieces(start, end, contains)


def _piece_mz(pieces: _Pieces, residue_masses: list[int]) -> np.ndarray:
    """A piece is a y ion if it holds the C-terminus, else an immonium ion or a b ion."""
    sites = np.array(list(accumulate(residue_masses, initial=0)))
    offsets = np.full(len(pieces.start), ION_OFFSET["b"])
    offsets[pieces.end - pieces.start == 1] = ION_OFFSET["a"]
    offsets[pieces.end == len(residue_masses)] = ION_OFFSET["y"]
    return sites[pieces.end] - sites[pieces.start] + offsets


def _rearranged_product(
    residue_masses: list[int], molecular_ion: int, rng: np.random.Generator
) -> int:
    """The m/z of a b ion of residues that were not neighbours, or of an arbitrary neutral loss."""
    shuffled = rng.permutation(residue_masses)
    length = rng.integers(2, len(residue_masses))
    if rng.random() < _SCRAMBLING_CHANCE:
        return int(shuffled[:length].sum()) + ION_OFFSET["b"]
    return molecular_ion - int(rng.integers(_MIN_ARBITRARY_LOSS, _MAX_ARBITRARY_LOSS + 1))


def _noise_signals(signals: np.ndarray, noise: Noise, rng: np.random.Generator) -> np.ndarray:
    """Random signals among the ions of these signals, and between noise ions and any ion."""
    ions = np.unique(signals)
    false_signal_count = round(noise.false_signal_share * len(signals))
    false_pairs = rng.choice(ions, (false_signal_count, 2))

    noise_ions = rng.integers(_MIN_NOISE_MZ, ions.max(), noise.noise_ions)
    one_end = rng.choice(noise_ions, noise.noise_signals)
    other_end = rng.choice(np.concatenate([ions, noise_ions]), noise.noise_signals)

    pairs = np.concatenate([false_pairs, np.column_stack([one_end, other_end])])
    return np.column_stack([pairs.max(axis=1), pairs.min(axis=1)])


def _signals_from(precursor_mz: int, product_mz: np.ndarray) -> np.ndarray:
    return np.column_stack([np.full(len(product_mz), precursor_mz), product_mz])


def _random_rows(signals: np.ndarray, chance: float, rng: np.random.Generator) -> np.ndarray:
    return signals[rng.random(len(signals)) < chance]


def _distinct_signals(parts: list[np.ndarray]) -> np.ndarray:
    """The distinct signals whose product is lighter than its precursor, heaviest first."""
    precursor_mz, product_mz = np.concatenate(parts).T
    # One number for each signal, since np.unique is many times slower on rows.
    keys = precursor_mz * _MZ_LIMIT + product_mz
    keys = np.unique(keys[precursor_mz > product_mz])[::-1]
    return np.column_stack([keys // _MZ_LIMIT, keys % _MZ_LIMIT])
