"""Isotope envelopes: the isotopologues with 0, 1, 2, ... extra neutrons."""

from collections.abc import Sequence

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import Composition, isotopes
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUES, WATER

MAX_MASS = 20_000  # beyond it an envelope is wider than the transform below


def atom_counts(peptides: Sequence[Peptide]) -> tuple[list[str], np.ndarray]:
    """The atoms that occur, and how many of each every peptide has."""
    size = len(peptides)
    letters = np.frombuffer("".join([p.sequence for p in peptides]).encode(), np.uint8)
    owner = np.repeat(np.arange(size), [len(p.sequence) for p in peptides])
    residues = np.bincount(owner * 26 + (letters - ord("A")), minlength=size * 26).reshape(size, 26)
    parts: list[tuple[Composition, np.ndarray]] = [(WATER, np.ones(size))]
    parts += [(atoms, residues[:, ord(letter) - ord("A")]) for letter, atoms in RESIDUES.items()]
    carriers: dict[str, list[int]] = {}
    for index, peptide in enumerate(peptides):
        for _, name in peptide.modifications:
            carriers.setdefault(name, []).append(index)
    parts += [
        (unimod.by_name(name).composition, np.bincount(indices, minlength=size))
        for name, indices in carriers.items()
    ]
    atoms = sorted({atom for composition, _ in parts for atom in composition})
    counts = np.zeros((len(atoms), size))
    for composition, copies in parts:
        for atom, number in composition.items():
            counts[atoms.index(atom)] += number * copies
    return atoms, counts.T


def envelopes(peptides: Sequence[Peptide], peaks: int = 3) -> tuple[np.ndarray, np.ndarray]:
    """Each peak's probability-weighted mean mass, and its summed probability (not renormalised).

    An element's isotopes are a polynomial in the extra neutrons, and a molecule's is the product
    of its atoms'. Taking that product in Fourier space serves any element, also those such as
    selenium and iron whose lightest isotope is not the most abundant.
    """
    atoms, counts = atom_counts(peptides)
    monoisotopic = np.einsum("pa,a->p", counts, np.array([isotopes(a)[0][0] for a in atoms]))
    points = 32 if monoisotopic.max(initial=0) < 6000 else 64
    abundance, excess = np.zeros((2, len(atoms), points))
    for row, atom in enumerate(atoms):
        for neutrons, (mass, share) in isotopes(atom).items():
            abundance[row, neutrons] = share
            excess[row, neutrons] = share * (mass - isotopes(atom)[0][0])
    spectrum = np.fft.rfft(abundance)
    # einsum, unlike BLAS, gives the same bits on any number of threads.
    product = np.exp(_summed(counts, np.log(spectrum)))
    probability = np.fft.irfft(product)[:, :peaks]
    moment = np.fft.irfft(product * _summed(counts, np.fft.rfft(excess) / spectrum))[:, :peaks]
    # Far down a small peptide's envelope, rounding noise outweighs the probability.
    shift = np.where(probability > 1e-9, moment / np.maximum(probability, 1e-9), np.arange(peaks))
    return monoisotopic[:, None] + shift, np.maximum(probability, 0)


def _summed(counts: np.ndarray, per_atom: np.ndarray) -> np.ndarray:
    return np.einsum("pa,ak->pk", counts, per_atom.view(float), order="C").view(complex)
