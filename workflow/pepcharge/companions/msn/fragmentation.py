"""How singly protonated peptides break under low-energy collisions, as weights of single steps.

The weights are round numbers that rank the well-known channels. None is fitted to data.
"""

from collections.abc import Sequence
from functools import cache

from pepcharge.companions.msn.alphabet import Unit

HOLDS_C_TERMINUS = ("y", "x")

# (precursor, which ends lose residues, product). A y ion, like MH+, gives b and y ions. A b ion
# loses CO or walks down its series. An a ion gives the next lower b ion or an immonium ion.
CHANNELS = {
    ("y", "C", "b"): 0.35,
    ("y", "C", "a"): 0.08,
    ("y", "C", "b+H2O"): 0.01,
    ("y", "N", "y"): 0.35,
    ("y", "N", "x"): 0.002,
    ("y", "NC", "b"): 0.05,
    ("y", "NC", "a"): 0.05,
    ("b", "", "a"): 0.25,
    ("b", "C", "b"): 0.35,
    ("b", "C", "a"): 0.15,
    ("b", "N", "b"): 0.12,
    ("b", "N", "a"): 0.04,
    ("b", "NC", "b"): 0.02,
    ("b", "NC", "a"): 0.03,
    ("a", "C", "b"): 0.3,
    ("a", "C", "a"): 0.15,
    ("a", "N", "a"): 0.2,
    ("a", "NC", "b"): 0.02,
    ("a", "NC", "a"): 0.03,
    ("x", "N", "y"): 0.3,
    ("x", "N", "x"): 0.05,
    ("b+H2O", "", "b"): 0.1,
    ("b+H2O", "C", "b"): 0.35,
    ("b+H2O", "C", "a"): 0.08,
    ("b+H2O", "C", "b+H2O"): 0.05,
    ("b+H2O", "N", "b+H2O"): 0.3,
}

SMALL_LOSSES = {
    17: ("NH3", 0.1),
    18: ("H2O", 0.1),
    35: ("NH3-H2O", 0.01),
    36: ("2H2O", 0.01),
    42: ("CH2CO", 0.05),
    44: ("CO2", 0.005),
    45: ("CO-NH3", 0.01),
    46: ("CO-H2O", 0.02),
    80: ("HPO3", 0.2),
    98: ("H3PO4", 0.4),
    116: ("H3PO4-H2O", 0.05),
}
NEEDS_TAG = {42: "Acetyl", 80: "Phospho", 98: "Phospho", 116: "Phospho"}
SHEDS = (0, *SMALL_LOSSES)  # the small neutrals that an ion may lack
_DONORS = {17: "RKQN", 18: "STDE", 35: "RKQN", 36: "STDE", 44: "DE"}

# A path may leave the peptide: through an ion that the rules do not know, or for good, through an
# isobaric ion of another peptide. It may also swap an ion for an isobaric one of the same peptide.
STRAY, STILL_STRAY, JUMP = 1e-4, 1e-3, 0.02
MEAN_RESIDUE_MASS = 110


@cache
def step_weight(kind: str, shed: int, ends: str, next_kind: str, next_shed: int) -> float:
    """The weight of one step, before the residues are known. 0 if it cannot happen."""
    small = SMALL_LOSSES[next_shed - shed][1] if next_shed - shed in SMALL_LOSSES else 0.0
    if not ends and kind == next_kind:
        return small
    channel = CHANNELS.get((kind, ends, next_kind), 0.0)
    if shed and ends and next_shed in (0, shed):
        return channel / 2  # the residue that lost the neutral may stay or leave
    return channel * (1.0 if next_shed == shed else small)


def extent_weight(residues_lost: float) -> float:
    """Each further residue lost in one step halves the weight, down to a floor."""
    return max(0.5**residues_lost, 0.03)


def entry_weight(kind: str, shed: int, terminal: bool) -> float:
    """The weight of meeting an ion with no precursor to explain it."""
    common = 0.05 if kind in ("b", "y") else 0.02 if kind == "a" else 0.001
    return common * (1.0 if terminal else 0.2) * (SMALL_LOSSES[shed][1] if shed else 1.0)


def bond_weight(before: Unit, after: Unit) -> float:
    """Bonds break readily before proline and after aspartate, and seldom after proline."""
    weight = 2.0 if after.letters == "P" else 1.0
    return weight * {"P": 0.3, "D": 1.5}.get(before.letters, 1.0)


def ion_weight(kind: str, shed: int, residues: Sequence[Unit], end_tags: Sequence[str]) -> float:
    """How well these residues suit an ion. `end_tags` are those of the termini that it holds."""
    weight = 1.0
    if len(residues) == 1 and kind == "b" and not any(end_tags):
        # The ring of a b ion needs a second carbonyl, or a side chain in its place.
        weight = 0.3 if residues[0].letters[0] in "KRHM" else 0.02
    elif len(residues) == 1 and kind == "a" and residues[0].letters[0] not in "FYWHILPVM":
        weight = 0.3  # a weak immonium ion
    if shed in NEEDS_TAG:
        return weight * (NEEDS_TAG[shed] in (*end_tags, *(unit.tag for unit in residues)))
    if shed in _DONORS and not any(unit.letters[0] in _DONORS[shed] for unit in residues):
        imine_or_amide = shed == 17 and (kind == "a" or "Amidated" in end_tags)
        free_acid = shed == 18 and kind == "y" and "Amidated" not in end_tags
        return weight * (1.0 if imine_or_amide or free_acid else 0.2)
    return weight
