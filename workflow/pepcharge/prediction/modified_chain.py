"""A modified peptide as the model sees it: a chain of the twenty amino acids, and extra mass.

A blocked lysine or arginine is seen as glutamine, and a residue that has gained an acid as
aspartate or glutamate. Whatever mass the chain does not account for is the extra mass. The shipped
model was trained with these rules and constants, so changing one means training it again.
"""

from typing import Any, NamedTuple

import numpy as np

from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS, WATER_MASS
from pepcharge.prediction.modifications import Effect
from pepcharge.support.kernels import inlined, kernel

LONGEST_CHAIN = 200  # residues beyond this count only as extra mass

# Nearly every cysteine in the training data is carbamidomethylated. So the chain's cysteine
# includes that group, and a bare one has negative extra mass.
_CARBAMIDOMETHYL_DA = 57.021464
# About what the acidic residue weighs beyond the one that it stands for, as E does beyond S.
_ACID_DA = 42.0
_STAND_INS = {"J": "L", "U": "C", "O": "K"}

# A residue's code is its place in AMINO_ACIDS.
_CYSTEINE = AMINO_ACIDS.index("C")
_ASPARTATE = AMINO_ACIDS.index("D")
_GLUTAMATE = AMINO_ACIDS.index("E")
_LYSINE = AMINO_ACIDS.index("K")
_ASPARAGINE = AMINO_ACIDS.index("N")
_GLUTAMINE = AMINO_ACIDS.index("Q")
_ARGININE = AMINO_ACIDS.index("R")


def _tables_by_ascii_code() -> tuple[Any, Any]:
    codes = np.zeros(256, np.int64)
    masses = np.zeros(256)
    for letter, mass in RESIDUE_MASS.items():
        codes[ord(letter)] = AMINO_ACIDS.index(_STAND_INS.get(letter, letter))
        masses[ord(letter)] = mass
    return codes, masses


_CODE_OF_LETTER, _MASS_OF_LETTER = _tables_by_ascii_code()


class Masses(NamedTuple):
    """The masses of one peptide, in Da."""

    neutral: float  # the true monoisotopic mass
    chain: np.float32  # of the chain's residues, without water
    extra: float  # what modifications, and residues beyond LONGEST_CHAIN, add to that


@kernel
def fill_chain(letters: np.ndarray, modifications: np.ndarray, chain: np.ndarray) -> bool:
    """Fill `chain` with the codes of one peptide's residues, as its modifications leave them.

    `chain` is as long as `letters`, but at most LONGEST_CHAIN. Returns whether the N-terminus can
    still take a proton.
    """
    for i in range(len(chain)):
        chain[i] = _CODE_OF_LETTER[letters[i]]

    free_n_terminus = True
    for modification in modifications:
        on_residue = _is_residue(modification["position"], letters)
        i = min(modification["position"], len(chain)) - 1
        if modification["effect"] == Effect.BLOCKS_SITE:
            if on_residue and chain[i] in (_LYSINE, _ARGININE):
                chain[i] = _GLUTAMINE
            elif i <= 0:  # on the N-terminus or the first residue
                free_n_terminus = False
        elif modification["effect"] == Effect.ADDS_ACID and on_residue:
            chain[i] = _ASPARTATE if chain[i] == _ASPARAGINE else _GLUTAMATE
    return free_n_terminus


@kernel
def sum_masses(letters: np.ndarray, modifications: np.ndarray) -> Masses:
    """Add up one peptide's masses, from its N-terminus to its C-terminus."""
    neutral = WATER_MASS
    chain = np.float32(0)  # single precision, like all features
    extra = 0.0
    added = 0  # how many of the modifications
    for position in range(len(letters) + 2):
        on_residue = _is_residue(position, letters)
        if on_residue:
            letter = letters[position - 1]
            residue_mass = _MASS_OF_LETTER[letter]
            neutral += residue_mass
            if position > LONGEST_CHAIN:
                extra += residue_mass
            elif _CODE_OF_LETTER[letter] == _CYSTEINE:
                chain = np.float32(chain + (residue_mass + _CARBAMIDOMETHYL_DA))
                extra -= _CARBAMIDOMETHYL_DA
            else:
                chain = np.float32(chain + residue_mass)

        while added < len(modifications) and modifications[added]["position"] == position:
            modification = modifications[added]
            neutral += modification["mass"]
            if modification["effect"] != Effect.ISOTOPE_LABEL:
                extra += modification["mass"]
            if modification["effect"] == Effect.ADDS_ACID and on_residue:
                extra -= min(modification["mass"], _ACID_DA)
            added += 1
    return Masses(neutral, chain, extra)


@inlined
def _is_residue(position: int, letters: np.ndarray) -> bool:
    return 1 <= position <= len(letters)
