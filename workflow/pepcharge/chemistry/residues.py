"""The compositions and masses of the amino acid residues, and of the water that ends a chain."""

from pepcharge.chemistry.elements import Composition, monoisotopic_mass

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"  # the standard twenty
BASIC_RESIDUES = "HKR"

RESIDUES: dict[str, Composition] = {
    "A": {"C": 3, "H": 5, "N": 1, "O": 1},
    "C": {"C": 3, "H": 5, "N": 1, "O": 1, "S": 1},
    "D": {"C": 4, "H": 5, "N": 1, "O": 3},
    "E": {"C": 5, "H": 7, "N": 1, "O": 3},
    "F": {"C": 9, "H": 9, "N": 1, "O": 1},
    "G": {"C": 2, "H": 3, "N": 1, "O": 1},
    "H": {"C": 6, "H": 7, "N": 3, "O": 1},
    "I": {"C": 6, "H": 11, "N": 1, "O": 1},
    "J": {"C": 6, "H": 11, "N": 1, "O": 1},  # leucine or isoleucine
    "K": {"C": 6, "H": 12, "N": 2, "O": 1},
    "L": {"C": 6, "H": 11, "N": 1, "O": 1},
    "M": {"C": 5, "H": 9, "N": 1, "O": 1, "S": 1},
    "N": {"C": 4, "H": 6, "N": 2, "O": 2},
    "O": {"C": 12, "H": 19, "N": 3, "O": 2},  # pyrrolysine
    "P": {"C": 5, "H": 7, "N": 1, "O": 1},
    "Q": {"C": 5, "H": 8, "N": 2, "O": 2},
    "R": {"C": 6, "H": 12, "N": 4, "O": 1},
    "S": {"C": 3, "H": 5, "N": 1, "O": 2},
    "T": {"C": 4, "H": 7, "N": 1, "O": 2},
    "U": {"C": 3, "H": 5, "N": 1, "O": 1, "Se": 1},  # selenocysteine
    "V": {"C": 5, "H": 9, "N": 1, "O": 1},
    "W": {"C": 11, "H": 10, "N": 2, "O": 1},
    "Y": {"C": 9, "H": 9, "N": 1, "O": 2},
}
WATER: Composition = {"H": 2, "O": 1}

# Monoisotopic masses, in Da.
RESIDUE_MASS = {letter: monoisotopic_mass(atoms) for letter, atoms in RESIDUES.items()}
WATER_MASS = monoisotopic_mass(WATER)
