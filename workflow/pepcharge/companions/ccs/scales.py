"""Published properties of the twenty residues."""

from pepcharge.chemistry.residues import AMINO_ACIDS

# fmt: off
# Kyte and Doolittle, J Mol Biol 157, 105 (1982)
HYDROPATHY = dict(zip(AMINO_ACIDS, (
    1.8, 2.5, -3.5, -3.5, 2.8, -0.4, -3.2, 4.5, -3.9, 3.8,
    1.9, -3.5, -1.6, -3.5, -4.5, -0.8, -0.7, 4.2, -0.9, -1.3,
), strict=True))
# Zimmerman, Eliezer and Simha, J Theor Biol 21, 170 (1968)
BULKINESS = dict(zip(AMINO_ACIDS, (
    11.50, 13.46, 11.68, 13.57, 19.80, 3.40, 13.69, 21.40, 15.71, 21.40,
    16.25, 12.82, 17.43, 14.45, 14.28, 9.47, 15.77, 21.57, 21.67, 18.03,
), strict=True))
# fmt: on


def gravy(sequence: str) -> float:
    """Mean hydropathy of the residues that have one."""
    values = [HYDROPATHY[letter] for letter in sequence if letter in HYDROPATHY]
    return sum(values) / len(values) if values else float("nan")


def histidine_position(sequence: str) -> float:
    """From 0 at the N-terminus to 1 at the C-terminus; the mean of several, NaN for none."""
    if "H" not in sequence or len(sequence) < 2:
        return float("nan")
    places = [index for index, letter in enumerate(sequence) if letter == "H"]
    return sum(places) / len(places) / (len(sequence) - 1)
