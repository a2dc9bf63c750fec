"""What a modification does to a peptide's charging.

The model knows no modification by name. Each one is put into one of a few classes, by its name or
its atoms, so that one which was never seen in training is still treated sensibly.
"""

import re
from enum import IntEnum
from functools import cache

from pepcharge.chemistry import unimod


class Effect(IntEnum):
    """The classes of modification. All but isotope labels also add their mass."""

    ADDS_MASS = 0  # and does nothing else
    BLOCKS_SITE = 1  # lysine, arginine or the N-terminus can no longer take a proton
    ADDS_AMINE = 2  # an isobaric tag, which ends in a tertiary amine
    ADDS_ACID = 3
    OXIDISES_METHIONINE = 4
    ISOTOPE_LABEL = 5  # leaves the chemistry, and so the CSD, as it is


_ISOBARIC_TAG = re.compile(r"TMT|[im]TRAQ|shTMT")
# These close the N-terminal residue into a ring, which takes away its amine.
_CYCLISATIONS = ("Gln->pyro-Glu", "Glu->pyro-Glu", "Pyro-carbamidomethyl", "Ammonia-loss")


@cache
def effect_of(name: str, site: str) -> Effect:
    """Return the class of the Unimod modification `name` where it sits.

    `site` is a residue's letter, `unimod.N_TERM` or `unimod.C_TERM`.
    """
    if is_isotope_label(name):
        return Effect.ISOTOPE_LABEL
    if _ISOBARIC_TAG.match(name):
        return Effect.ADDS_AMINE
    if name == "Deamidated" and site == "R":  # this makes citrulline, which is neutral
        return Effect.BLOCKS_SITE
    if name in ("Phospho", "Sulfo", "Deamidated"):
        return Effect.ADDS_ACID
    if name in _CYCLISATIONS:
        return Effect.BLOCKS_SITE
    if site in ("K", unimod.N_TERM) and _makes_an_amide(name):
        return Effect.BLOCKS_SITE
    if name == "Oxidation" and site == "M":
        return Effect.OXIDISES_METHIONINE
    return Effect.ADDS_MASS


def is_isotope_label(name: str) -> bool:
    """Tell whether it only swaps isotopes. A name such as `Label:13C(6)+Acetyl` does more."""
    return name.startswith("Label:") and "+" not in name


def _makes_an_amide(name: str) -> bool:
    """Tell whether it acylates an amine: it brings carbon and oxygen, and no nitrogen."""
    if name == "Carbamyl":  # it has a nitrogen, but not a basic one
        return True
    atoms = unimod.by_name(name).composition
    oxygens = atoms.get("O", 0) + atoms.get("18O", 0)
    return oxygens > 0 and "C" in atoms and atoms.get("N", 0) <= 0
