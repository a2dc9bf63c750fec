"""Nominal (whole-number) masses in Da, which are all that a unit-resolution spectrum gives."""

from collections.abc import Sequence

# The monoisotopic masses of the residues, rounded.
NOMINAL_RESIDUE_MASS = {
    "A": 71, "C": 103, "D": 115, "E": 129, "F": 147, "G": 57, "H": 137, "I": 113, "K": 128,
    "L": 113, "M": 131, "N": 114, "P": 97, "Q": 128, "R": 156, "S": 87, "T": 101, "V": 99,
    "W": 186, "Y": 163,
}  # fmt: skip

# What a singly charged ion of each series weighs beyond its residues. MH+ counts as a y ion, and
# an immonium ion as the a ion of one residue.
ION_OFFSET = {"y": 19, "b": 1, "a": -27, "x": 45, "b+H2O": 19}

# What an ion gains when a metal takes the place of its proton.
ADDUCT_SHIFT = {"sodium": 22, "potassium": 38}

# A peptide's exact mass is about this many times its nominal mass. Plain rounding would therefore
# put most peptide ions above m/z 1000 one unit too high.
_EXACT_PER_NOMINAL = 1.0005


def to_nominal(mz_values: Sequence[float]) -> list[int]:
    """Return the nominal m/z of each value, which is round(m/z / 1.0005) for a measured one.

    A whole number is taken to be nominal already. The exception is a list in which most values
    have decimals: there it is a measured value that happens to end in .0.
    """
    with_decimals = sum(mz % 1 != 0 for mz in mz_values)
    all_measured = with_decimals > len(mz_values) / 2
    nominal = []
    for mz in mz_values:
        if all_measured or mz % 1 != 0:
            nominal.append(round(mz / _EXACT_PER_NOMINAL))
        else:
            nominal.append(round(mz))
    return nominal
