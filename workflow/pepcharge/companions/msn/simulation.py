"""Simulated 2D spectra of peptide mixtures, with each peptide's own ions as the truth."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.masses import ADDUCTS, ION_OFFSET, NOMINAL
from pepcharge.support.errors import InputError

MOST_PEPTIDES, LONGEST_PEPTIDE = 50, 25
_KEPT = 0.7  # the chance of each contiguous piece, in each stage
_ADDUCT_CHANCES = {"sodium": (0.1, 0.05), "potassium": (0.05, 0.025)}  # by stage
_REARRANGED = 3  # fragments a peptide
_LIGHTEST_NOISE = 50


class Noise(NamedTuple):
    random_edges: float  # between the peptides' ions, as a share of their edges
    masses: int
    edges: int  # that join a noise mass to any other ion


# The paper does not give its high level; five times the low one is our choice.
NOISE = {"none": Noise(0, 0, 0), "low": Noise(0.01, 50, 100), "high": Noise(0.05, 250, 500)}


class Mixture(NamedTuple):
    peptides: list[str]
    molecular_ions: list[int]
    own_ions: list[np.ndarray]
    signals: np.ndarray

    def tables(self) -> dict[str, pd.DataFrame]:
        spectrum = pd.DataFrame(self.signals, columns=["precursor_mz", "product_mz"])
        truth = pd.DataFrame(
            {"peptide": self.peptides, "molecular_ion_mz": self.molecular_ions, "mz": self.own_ions}
        ).explode("mz")
        return {"spectrum": spectrum.assign(simulated=True), "truth": truth.assign(simulated=True)}


def random_peptides(count: int, rng: np.random.Generator) -> list[str]:
    """Of 8 to 15 residues, each with a molecular ion of its own."""
    _check_count(count)
    by_mass: dict[int, str] = {}
    while len(by_mass) < count:
        peptide = "".join(rng.choice(list(NOMINAL), rng.integers(8, 16)))
        by_mass[sum(map(NOMINAL.__getitem__, peptide))] = peptide
    return list(by_mass.values())


def simulate_mixture(peptides: Sequence[str], noise: Noise, rng: np.random.Generator) -> Mixture:
    _check_count(len(peptides))
    for peptide in peptides:
        if not 3 <= len(peptide) <= LONGEST_PEPTIDE or set(peptide) - set(NOMINAL):
            raise InputError(
                f"peptide {peptide[:80]!r}",
                "it cannot be simulated",
                f"Give 3 to {LONGEST_PEPTIDE} of the 20 residues, in capitals and unmodified.",
            )
    molecular_ions, own_ions, parts = [], [], []
    for peptide in peptides:
        molecular_ion, signals, of_adducts = _fragment(peptide, rng)
        molecular_ions.append(molecular_ion)
        own_ions.append(np.union1d(signals, [molecular_ion]))
        parts += [signals, of_adducts]
    signals = _distinct(np.concatenate(parts))
    ions = np.unique(signals)
    crossed = rng.choice(ions, (round(noise.random_edges * len(signals)), 2))
    masses = rng.integers(_LIGHTEST_NOISE, ions[-1], noise.masses)
    stray = [rng.choice(pool, noise.edges) for pool in (masses, np.concatenate([ions, masses]))]
    added = -np.sort(-np.concatenate([crossed, np.column_stack(stray)]), axis=1)
    signals = _distinct(np.concatenate([signals, added]))
    return Mixture(list(peptides), molecular_ions, own_ions, signals)


def _check_count(count: int) -> None:
    if count > MOST_PEPTIDES:
        raise InputError("mixture", f"it has {count} peptides", f"The limit is {MOST_PEPTIDES}.")


def _distinct(signals: np.ndarray) -> np.ndarray:
    keys = np.unique(signals[signals[:, 0] > signals[:, 1]] @ [1 << 16, 1])[::-1]
    return np.column_stack(np.divmod(keys, 1 << 16))


@cache
def _pieces(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Start and end of every proper contiguous piece, and which piece lies inside which."""
    start, end = np.array([p for p in combinations(range(size + 1), 2) if p != (0, size)]).T
    inside = (start[:, None] <= start) & (end[:, None] >= end)
    return start, end, inside & ~np.eye(len(start), dtype=bool)


def _fragment(peptide: str, rng: np.random.Generator) -> tuple[int, np.ndarray, np.ndarray]:
    """The molecular ion, the signals that descend from it, and those of its adduct ions."""
    sites = np.array([0, *accumulate(map(NOMINAL.__getitem__, peptide))])
    molecular_ion = int(sites[-1]) + ION_OFFSET["y"]
    start, end, inside = _pieces(len(peptide))
    offsets = np.where(end - start == 1, ION_OFFSET["a"], ION_OFFSET["b"])
    mz = sites[end] - sites[start] + np.where(end == len(peptide), ION_OFFSET["y"], offsets)

    first = rng.random(len(mz)) < _KEPT
    parent, child = np.nonzero(inside & first[:, None] & (rng.random(inside.shape) < _KEPT))
    stages = [_from(molecular_ion, mz[first]), np.column_stack([mz[parent], mz[child]])]
    parts, of_adducts = list(stages), []
    for name, shift in ADDUCTS.items():
        for stage, chance in zip(stages, _ADDUCT_CHANCES[name], strict=True):
            parts.append(stage[rng.random(len(stage)) < chance] + (0, shift))
        # Adduct ions fragment poorly, and their products keep the metal.
        of_adducts.append(stages[0][rng.random(len(stages[0])) < 0.2] + shift)
    for _ in range(_REARRANGED):
        # Residues that were not neighbours, or the loss of a neutral of any mass.
        scrambled = rng.permutation(np.diff(sites))[: rng.integers(2, len(peptide))].sum() + 1
        product = scrambled if rng.random() < 0.5 else molecular_ion - rng.integers(15, 150)
        parts.append(_from(molecular_ion, np.array([product])))
    return molecular_ion, _distinct(np.concatenate(parts)), np.concatenate(of_adducts)


def _from(precursor: int, products: np.ndarray) -> np.ndarray:
    return np.column_stack([np.full(len(products), precursor), products])
