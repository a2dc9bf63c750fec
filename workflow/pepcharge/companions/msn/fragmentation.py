"""How singly protonated peptides break under low-energy collisions, as weights of single steps.

A step leads from a precursor ion to a product ion. An ion is described by its series (a key of
`masses.ION_OFFSET`) and its neutral loss: the Da of small molecules that it lacks, 0 for none.

The weights are round numbers that rank the well-known channels. None is fitted to data.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from pepcharge.companions.msn.alphabet import Chain, Unit

C_TERMINAL_SERIES = ("y", "x")
MEAN_RESIDUE_MASS = 110  # Da

# The ends of a precursor from which a step takes residues: neither, one or both.
LOST_ENDS = ("", "N", "C", "NC")

# The keys are (the precursor's series, the ends that lose residues, the product's series).
# A y ion, like MH+, gives b and y ions. A b ion loses CO or walks down its series. An a ion gives
# the next lower b ion or an immonium ion.
CHANNEL_WEIGHTS = {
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


class SmallLoss(NamedTuple):
    """The loss of one or two small neutral molecules."""

    formula: str
    weight: float
    donor_residues: str = ""  # those whose side chains give it readily, if it depends on any
    needs_modification: str = ""  # the modification without which it cannot happen


# By nominal mass in Da.
SMALL_LOSSES = {
    17: SmallLoss("NH3", 0.1, donor_residues="RKQN"),
    18: SmallLoss("H2O", 0.1, donor_residues="STDE"),
    35: SmallLoss("NH3-H2O", 0.01, donor_residues="RKQN"),
    36: SmallLoss("2H2O", 0.01, donor_residues="STDE"),
    42: SmallLoss("CH2CO", 0.05, needs_modification="Acetyl"),
    44: SmallLoss("CO2", 0.005, donor_residues="DE"),
    45: SmallLoss("CO-NH3", 0.01),
    46: SmallLoss("CO-H2O", 0.02),
    80: SmallLoss("HPO3", 0.2, needs_modification="Phospho"),
    98: SmallLoss("H3PO4", 0.4, needs_modification="Phospho"),
    116: SmallLoss("H3PO4-H2O", 0.05, needs_modification="Phospho"),
}
NEUTRAL_LOSSES = (0, *SMALL_LOSSES)  # all that an ion may lack
_WITHOUT_DONOR_WEIGHT = 0.2

# A path may stray from the peptide: through one ion that these rules do not know, or for good,
# through an isobaric ion of another peptide. These weigh its first stray ion and each further one.
STRAY_WEIGHT = 1e-4
STILL_STRAY_WEIGHT = 1e-3
# A path may also jump: it arrives at one ion, and goes on from an isobaric ion of the same peptide.
JUMP_WEIGHT = 0.02

# For an ion that has no precursor to explain it.
_ENTRY_WEIGHTS = {"y": 0.05, "b": 0.05, "a": 0.02, "x": 0.001, "b+H2O": 0.001}
_INTERNAL_ION_WEIGHT = 0.2

_MIN_EXTENT_WEIGHT = 0.03

# Bonds break readily before proline and after aspartate, and seldom after proline.
_BOND_WEIGHT_BEFORE = {"P": 2.0}
_BOND_WEIGHT_AFTER = {"P": 0.3, "D": 1.5}

# The ring of a b ion needs a second carbonyl. In a b1 ion, some side chains can take its place.
_RING_FORMING_RESIDUES = "KRHM"
_RING_FORMING_B1_WEIGHT = 0.3
_OTHER_B1_WEIGHT = 0.02

_STRONG_IMMONIUM_RESIDUES = "FYWHILPVM"
_WEAK_IMMONIUM_WEIGHT = 0.3


@cache
def step_weight(
    precursor_series: str,
    precursor_loss: int,
    lost_ends: str,
    product_series: str,
    product_loss: int,
) -> float:
    """Return the weight of one step before the residues are known, or 0 if it cannot happen."""
    further_loss = product_loss - precursor_loss
    further_loss_weight = 0.0
    if further_loss in SMALL_LOSSES:
        further_loss_weight = SMALL_LOSSES[further_loss].weight
    if not lost_ends and precursor_series == product_series:
        return further_loss_weight

    channel_weight = CHANNEL_WEIGHTS.get((precursor_series, lost_ends, product_series), 0.0)
    if precursor_loss and lost_ends and product_loss in (0, precursor_loss):
        return channel_weight / 2  # the residue that lost the neutral may stay or leave
    if further_loss == 0:
        return channel_weight
    return channel_weight * further_loss_weight


@cache
def extent_weight(residues_lost: float) -> float:
    """Return a weight that halves with each residue lost in one step, down to a floor."""
    return max(0.5**residues_lost, _MIN_EXTENT_WEIGHT)


@cache
def entry_weight(series: str, neutral_loss: int, holds_terminus: bool) -> float:
    """Return the weight of meeting an ion with no precursor to explain it."""
    weight = _ENTRY_WEIGHTS[series]
    if not holds_terminus:
        weight *= _INTERNAL_ION_WEIGHT
    if neutral_loss:
        weight *= SMALL_LOSSES[neutral_loss].weight
    return weight


def bond_sites(chain: Chain) -> list[int]:
    """Return the mass before each bond, with 0 in front and the whole chain's mass behind.

    Residues `start` to `end` (exclusive) thus weigh `sites[end] - sites[start]`, with any
    terminal group that they hold.
    """
    masses = [residue.mass for residue in chain.residues]
    masses[0] += chain.n_term.mass
    masses[-1] += chain.c_term.mass
    return list(accumulate(masses, initial=0))


def bond_weights(chain: Chain) -> list[float]:
    """Return how readily the chain breaks at each of its `bond_sites`. An ordinary bond has 1."""
    weights = [1.0]
    for left, right in pairwise(chain.residues):
        before_right = _BOND_WEIGHT_BEFORE.get(right.letters, 1.0)
        after_left = _BOND_WEIGHT_AFTER.get(left.letters, 1.0)
        weights.append(before_right * after_left)
    weights.append(1.0)
    return weights


def residue_weight(
    series: str, neutral_loss: int, residues: Sequence[Unit], terminal_modifications: Sequence[str]
) -> float:
    """Return how well these residues suit an ion, from 1 down to 0 if they cannot give it.

    `terminal_modifications` names the modifications of the termini that the ion holds.
    """
    weight = 1.0
    if len(residues) == 1:
        weight = _single_residue_weight(series, residues[0], terminal_modifications)
    if neutral_loss:
        weight *= _donor_weight(series, neutral_loss, residues, terminal_modifications)
    return weight


def _single_residue_weight(
    series: str, residue: Unit, terminal_modifications: Sequence[str]
) -> float:
    letter = residue.letters[0]
    if series == "b" and not any(terminal_modifications):
        return _RING_FORMING_B1_WEIGHT if letter in _RING_FORMING_RESIDUES else _OTHER_B1_WEIGHT
    if series == "a" and letter not in _STRONG_IMMONIUM_RESIDUES:
        return _WEAK_IMMONIUM_WEIGHT
    return 1.0


def _donor_weight(
    series: str, neutral_loss: int, residues: Sequence[Unit], terminal_modifications: Sequence[str]
) -> float:
    """How readily an ion of these residues gives up the neutral."""
    loss = SMALL_LOSSES[neutral_loss]
    if loss.needs_modification:
        modifications = [residue.modification for residue in residues]
        modifications.extend(terminal_modifications)
        return 1.0 if loss.needs_modification in modifications else 0.0
    if not loss.donor_residues:
        return 1.0
    for residue in residues:
        if residue.letters[0] in loss.donor_residues:
            return 1.0

    is_amide = "Amidated" in terminal_modifications
    if loss.formula == "NH3" and (series == "a" or is_amide):
        return 1.0  # from the imine of an a ion, or from the amide
    if loss.formula == "H2O" and series == "y" and not is_amide:
        return 1.0  # from the free acid
    return _WITHOUT_DONOR_WEIGHT
