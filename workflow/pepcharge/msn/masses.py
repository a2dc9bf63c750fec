"""Nominal masses, which are all that a unit-resolution spectrum gives."""

from collections.abc import Sequence

from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS

NOMINAL = {letter: round(RESIDUE_MASS[letter]) for letter in AMINO_ACIDS}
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
