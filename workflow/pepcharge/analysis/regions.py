"""The groups of peptides and residues that Xu et al. (2023) analyse separately.

A region is a basic site count and two consecutive charges. Its name is the site count and a
letter: O for overcharging, where the higher charge exceeds the site count, and U for
undercharging, where the lower charge falls short of it.
"""

from typing import NamedTuple

from pepcharge.chemistry.residues import AMINO_ACIDS, BASIC_RESIDUES


class Region(NamedTuple):
    """The peptides with `basic_sites`, compared at `low_charge` and at the next charge up."""

    name: str
    basic_sites: int
    low_charge: int


REGIONS = (
    Region("2O", basic_sites=2, low_charge=2),
    Region("3O", basic_sites=3, low_charge=3),
    Region("3U", basic_sites=3, low_charge=2),
    Region("4U", basic_sites=4, low_charge=3),
)

# The basic site counts that get a trend in mass, and that the figures show.
SITE_COUNTS = (1, 2, 3, 4, 5)

# The features of a region's regression. "Q" is the number of glutamines in a peptide, and "nQ"
# says whether its N-terminal residue is one.
N_TERMINAL_FEATURES = [f"n{residue}" for residue in AMINO_ACIDS]
FEATURES = [*AMINO_ACIDS, *N_TERMINAL_FEATURES]
NON_BASIC = [residue for residue in AMINO_ACIDS if residue not in BASIC_RESIDUES]
