"""The amino acid residues."""

from pepcharge.chemistry.elements import Composition, monoisotopic_mass

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
BASIC_RESIDUES = "HKR"

_ATOMS = ("C", "H", "N", "O", "S", "Se")
_COUNTS = {
    "A": (3, 5, 1, 1),
    "C": (3, 5, 1, 1, 1),
    "D": (4, 5, 1, 3),
    "E": (5, 7, 1, 3),
    "F": (9, 9, 1, 1),
    "G": (2, 3, 1, 1),
    "H": (6, 7, 3, 1),
    "I": (6, 11, 1, 1),
    "J": (6, 11, 1, 1),
    "K": (6, 12, 2, 1),
    "L": (6, 11, 1, 1),
    "M": (5, 9, 1, 1, 1),
    "N": (4, 6, 2, 2),
    "O": (12, 19, 3, 2),
    "P": (5, 7, 1, 1),
    "Q": (5, 8, 2, 2),
    "R": (6, 12, 4, 1),
    "S": (3, 5, 1, 2),
    "T": (4, 7, 1, 2),
    "U": (3, 5, 1, 1, 0, 1),
    "V": (5, 9, 1, 1),
    "W": (11, 10, 2, 1),
    "Y": (9, 9, 1, 2),
}
RESIDUES: dict[str, Composition] = {
    letter: {atom: count for atom, count in zip(_ATOMS, counts, strict=False) if count}
    for letter, counts in _COUNTS.items()
}
RESIDUE_MASS = {letter: monoisotopic_mass(atoms) for letter, atoms in RESIDUES.items()}
WATER: Composition = {"H": 2, "O": 1}
WATER_MASS = monoisotopic_mass(WATER)
