"""Isotope envelopes of peptides: the isotopologues with 0, 1, 2, ... extra neutrons."""

from collections import defaultdict
from collections.abc import Sequence
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import Composition, atom_mass, isotopes
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUES, WATER

# The Fourier transform needs a point for each peak of the envelope, or the last peaks wrap around
# onto the first. Heavier peptides have wider envelopes.
_SHORT_TRANSFORM = 32
_SHORT_TRANSFORM_MAX_MASS = 6000  # Da
_LONG_TRANSFORM = 64
MAX_MASS = 20_000  # Da; beyond it an envelope is wider than the long transform

# Far down a small peptide's envelope, the transform's rounding noise outweighs the probability.
_NOISE_PROBABILITY = 1e-9


class AtomCounts(NamedTuple):
    atoms: list[str]  # those that occur, in alphabetical order
    counts: np.ndarray  # (peptides, atoms)


class Envelopes(NamedTuple):
    """Both arrays have the shape (peptides, peaks), and start at the monoisotopic peak."""

    masses: np.ndarray  # the mean neutral mass of the peak's isotopologues, by probability, in Da
    probabilities: np.ndarray  # summed over the peak's isotopologues, and not renormalised


class _Group(NamedTuple):
    """A residue, a modification or the terminal water."""

    composition: Composition
    copies: np.ndarray  # in each peptide


def envelopes(peptides: Sequence[Peptide], peaks: int = 3) -> Envelopes:
    """Return the mass and the probability of the first `peaks` isotope peaks of each peptide.

    An atom's isotopes are a polynomial A(x) = sum_k abundance_k x^k, where k counts the extra
    neutrons. A molecule with n_a atoms of each kind a has the polynomial

        P(x) = prod_a A_a(x)^n_a,

    whose coefficients are the peaks' probabilities. With E(x) = sum_k abundance_k (m_k - m_0) x^k
    for an atom's isotope masses m_k, the coefficients of

        M(x) = P(x) sum_a n_a E_a(x) / A_a(x)

    are each peak's probability times its mean mass above the monoisotopic one. The products are
    taken in Fourier space. That serves any element, also those such as selenium and iron whose
    lightest isotope is not the most abundant, so that k can be negative.
    """
    atoms, counts = atom_counts(peptides)
    monoisotopic = np.einsum("pa,a->p", counts, np.array([atom_mass(atom) for atom in atoms]))
    if monoisotopic.max(initial=0) < _SHORT_TRANSFORM_MAX_MASS:
        points = _SHORT_TRANSFORM
    else:
        points = _LONG_TRANSFORM
    abundance, excess_mass = _transformed_isotopes(atoms, points)

    molecule = np.exp(_sum_over_atoms(counts, np.log(abundance)))
    probability = np.fft.irfft(molecule)[:, :peaks]
    moment = np.fft.irfft(molecule * _sum_over_atoms(counts, excess_mass / abundance))[:, :peaks]

    mean_shift = moment / np.maximum(probability, _NOISE_PROBABILITY)
    nominal_shift = np.arange(peaks)
    shift = np.where(probability > _NOISE_PROBABILITY, mean_shift, nominal_shift)
    return Envelopes(monoisotopic[:, None] + shift, np.maximum(probability, 0))


def _transformed_isotopes(atoms: list[str], points: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the Fourier transforms of A(x) and of E(x), each as (atoms, frequencies)."""
    abundance = np.zeros((len(atoms), points))
    excess_mass = np.zeros((len(atoms), points))
    for row, atom in enumerate(atoms):
        # A negative number of neutrons indexes from the end, which is where the transform wants it.
        for neutrons, isotope in isotopes(atom).items():
            abundance[row, neutrons] = isotope.abundance
            excess_mass[row, neutrons] = isotope.abundance * (isotope.mass - atom_mass(atom))
    return np.fft.rfft(abundance), np.fft.rfft(excess_mass)


def _sum_over_atoms(counts: np.ndarray, per_atom: np.ndarray) -> np.ndarray:
    """Return the matrix product of real `counts` and complex `per_atom`.

    einsum, unlike BLAS, gives the same bits on any number of threads. The complex numbers pass
    through it as pairs of floats, which spares multiplying by the counts' imaginary zeros.
    """
    as_pairs = per_atom.view(float)
    return np.einsum("pa,ak->pk", counts, as_pairs, order="C").view(complex)


def atom_counts(peptides: Sequence[Peptide]) -> AtomCounts:
    """Return the atoms that occur in the peptides, and how many of each every peptide has."""
    groups = [
        _Group(WATER, np.ones(len(peptides))),
        *_residue_groups(peptides),
        *_modification_groups(peptides),
    ]
    occurring: set[str] = set()
    for group in groups:
        occurring.update(group.composition)
    atoms = sorted(occurring)

    counts = np.zeros((len(atoms), len(peptides)))
    for group in groups:
        for atom, count in group.composition.items():
            counts[atoms.index(atom)] += count * group.copies
    return AtomCounts(atoms, counts.T)


def _residue_groups(peptides: Sequence[Peptide]) -> list[_Group]:
    """Count each letter in each peptide, in one pass over all the sequences joined together."""
    sequences = [peptide.sequence for peptide in peptides]
    letter_index = np.frombuffer("".join(sequences).encode(), np.uint8) - ord("A")
    peptide_index = np.repeat(np.arange(len(peptides)), [len(sequence) for sequence in sequences])
    letters = len(ascii_uppercase)
    cell_index = peptide_index * letters + letter_index
    copies = np.bincount(cell_index, minlength=len(peptides) * letters)
    copies = copies.reshape(len(peptides), letters)
    return [
        _Group(composition, copies[:, ascii_uppercase.index(letter)])
        for letter, composition in RESIDUES.items()
    ]


def _modification_groups(peptides: Sequence[Peptide]) -> list[_Group]:
    carriers = defaultdict(list)  # by name, a peptide's index for each copy of the modification
    for index, peptide in enumerate(peptides):
        for _position, name in peptide.modifications:
            carriers[name].append(index)
    return [
        _Group(unimod.by_name(name).composition, np.bincount(indices, minlength=len(peptides)))
        for name, indices in carriers.items()
    ]
