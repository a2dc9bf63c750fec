"""Published properties of the twenty residues, and properties of whole sequences."""

import math

# Kyte and Doolittle, J Mol Biol 157, 105 (1982)
HYDROPATHY = {
    "A": 1.8,
    "C": 2.5,
    "D": -3.5,
    "E": -3.5,
    "F": 2.8,
    "G": -0.4,
    "H": -3.2,
    "I": 4.5,
    "K": -3.9,
    "L": 3.8,
    "M": 1.9,
    "N": -3.5,
    "P": -1.6,
    "Q": -3.5,
    "R": -4.5,
    "S": -0.8,
    "T": -0.7,
    "V": 4.2,
    "W": -0.9,
    "Y": -1.3,
}

# Zimmerman, Eliezer and Simha, J Theor Biol 21, 170 (1968)
BULKINESS = {
    "A": 11.50,
    "C": 13.46,
    "D": 11.68,
    "E": 13.57,
    "F": 19.80,
    "G": 3.40,
    "H": 13.69,
    "I": 21.40,
    "K": 15.71,
    "L": 21.40,
    "M": 16.25,
    "N": 12.82,
    "P": 17.43,
    "Q": 14.45,
    "R": 14.28,
    "S": 9.47,
    "T": 15.77,
    "V": 21.57,
    "W": 21.67,
    "Y": 18.03,
}


def gravy(sequence: str) -> float:
    """Return the grand average of hydropathy: its mean over the residues that have one."""
    values = [HYDROPATHY[residue] for residue in sequence if residue in HYDROPATHY]
    if not values:
        return math.nan
    return sum(values) / len(values)


def histidine_position(sequence: str) -> float:
    """Return where histidine stands, from 0 at the N-terminus to 1 at the C-terminus.

    Several histidines give their mean position, and none gives NaN.
    """
    if "H" not in sequence or len(sequence) < 2:
        return math.nan
    indices = [index for index, residue in enumerate(sequence) if residue == "H"]
    return sum(indices) / len(indices) / (len(sequence) - 1)
