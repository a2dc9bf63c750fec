"""Nominal masses, which are all that a unit-resolution spectrum gives."""

from collections.abc import Sequence

# Spelled out, as importing the isotope table takes longer than sequencing a peptide.
NOMINAL = {
    "A": 71, "C": 103, "D": 115, "E": 129, "F": 147, "G": 57, "H": 137, "I": 113, "K": 128,
    "L": 113, "M": 131, "N": 114, "P": 97, "Q": 128, "R": 156, "S": 87, "T": 101, "V": 99,
    "W": 186, "Y": 163,
}  # fmt: skip
# What each kind of singly charged ion weighs beyond its residues. MH+ counts as a y ion, and an
# immonium ion as the a ion of one residue.
ION_OFFSET = {"y": 19, "b": 1, "a": -27, "x": 45, "b+H2O": 19}
ADDUCTS = {"sodium": 22, "potassium": 38}

# Plain rounding would put most peptide ions above m/z 1000 one unit too high.
_EXACT_PER_NOMINAL = 1.0005


def nominal(values: Sequence[float]) -> list[int]:
    """Whole numbers stay as they are, unless most values have decimals and so all are measured."""
    measured = sum(value % 1 != 0 for value in values) > len(values) / 2
    return [
        round(value / _EXACT_PER_NOMINAL if measured or value % 1 else value) for value in values
    ]
