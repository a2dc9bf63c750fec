"""The sequencer's first stage: which fragmentations could explain each step of a path.

The residues are still unknown here, so an ion is only a type and a mass that some composition fits.
The work goes from the lightest ion of the path up. Each step thus knows how well the rest of the
path can be explained after it, which guides the search in `ladders.py`.
"""

import heapq
from functools import cache
from itertools import product
from typing import NamedTuple

from pepcharge.companions.msn import fragmentation
from pepcharge.companions.msn.alphabet import Alphabet
from pepcharge.companions.msn.masses import ION_OFFSET
from pepcharge.companions.msn.paths import MsnPath

# Bounds on a loss from both ends of an ion: the ways of dividing it that are tried, and its mass.
_MAX_SPLITS = 8
_MAX_SPLIT_MASS = 400  # Da

# The chance that unknown residues hold the modification which a neutral loss needs.
_MODIFICATION_CHANCE = 0.05


class IonType(NamedTuple):
    """What an m/z may be, short of its residues and its place in the chain."""

    series: str
    neutral_loss: int  # Da
    has_n: bool  # whether it holds the peptide's N-terminus
    has_c: bool  # and its C-terminus, which follows from the series

    @classmethod
    def of(cls, series: str, neutral_loss: int, has_n: bool) -> "IonType":
        return cls(series, neutral_loss, has_n, has_c=series in fragmentation.C_TERMINAL_SERIES)

    def residue_mass(self, mz: int) -> int:
        """Return the mass of the residues and terminal groups in such an ion of this m/z."""
        return mz - ION_OFFSET[self.series] + self.neutral_loss


MOLECULAR_ION = IonType.of("y", neutral_loss=0, has_n=True)
_ION_TYPES = [
    IonType.of(series, neutral_loss, has_n)
    for series, neutral_loss, has_n in product(
        ION_OFFSET, fragmentation.NEUTRAL_LOSSES, (True, False)
    )
]


class Step(NamedTuple):
    """One way in which a precursor can give the next ion of the path."""

    product_type: IonType
    product_mass: int  # of its residues
    lost_ends: str  # one of fragmentation.LOST_ENDS
    weight: float
    weight_below: float  # of the best explanation of the rest of the path, from the product down
    sequence_share: float  # of the precursor's possible sequences that allow the step, by prior


StepsByPrecursor = dict[IonType, list[Step]]


class Split(NamedTuple):
    """A division of a lost mass between the two ends of an ion."""

    prior: float
    n_side_mass: int


class _Channel(NamedTuple):
    lost_ends: str
    product_type: IonType
    weight: float


class _Product(NamedTuple):
    mass: int  # of its residues
    weight_below: float  # as in Step


class StepFinder:
    """Finds the possible steps along the paths from one molecular ion."""

    def __init__(self, alphabet: Alphabet, molecular_ion: int) -> None:
        self.summed_prior = alphabet.summed_prior
        self.peptide_mass = MOLECULAR_ION.residue_mass(molecular_ion)
        # The search asks for the same paths and losses many times.
        self.steps_along = cache(self._steps_along)
        self.likeliest_splits = cache(self._likeliest_splits)

    def ion_types(self, mz: int) -> dict[IonType, int]:
        """Return the types of this m/z that some composition fits, each with its residue mass."""
        masses = {}
        for ion_type in _ION_TYPES:
            mass = ion_type.residue_mass(mz)
            if ion_type.has_n and ion_type.has_c:
                possible = 0 < mass == self.peptide_mass
            else:
                possible = 0 < mass < self.peptide_mass
            if possible and self.summed_prior[ion_type.has_n, ion_type.has_c][mass] > 0:
                masses[ion_type] = mass
        return masses

    def why_impossible(self, path: MsnPath) -> str | None:
        """Return the reason that no peptide at all could give this path, or None if one could."""
        if self.peptide_mass <= 0 or self.summed_prior[True, True][self.peptide_mass] == 0:
            return f"no peptide has a molecular ion at m/z {path[0]}"
        for index, steps in enumerate(self.steps_along(path)):
            precursor_mz = path[index]
            product_mz = path[index + 1]
            loss = precursor_mz - product_mz
            if loss < min(fragmentation.SMALL_LOSSES) or not any(steps.values()):
                return (
                    f"no peptide ion at m/z {precursor_mz} can lose {loss} Da "
                    f"to give m/z {product_mz}"
                )
        return None

    def _steps_along(self, path: MsnPath) -> list[StepsByPrecursor]:
        """Return, for each ion of the path but the last, the ways in which it gives the next."""
        products = {
            ion_type: _Product(mass, weight_below=1.0)
            for ion_type, mass in self.ion_types(path[-1]).items()
        }
        bottom_up = []
        for index in reversed(range(len(path) - 1)):
            if index == 0:
                precursors = {MOLECULAR_ION: self.peptide_mass}
            else:
                precursors = self.ion_types(path[index])
            steps = {
                ion_type: self._steps_from(ion_type, mass, products)
                for ion_type, mass in precursors.items()
            }
            bottom_up.append(steps)

            # These precursors are the products of the step above.
            ions_below = len(path) - index - 1
            products = {
                ion_type: _Product(mass, _best_weight(steps[ion_type], ions_below))
                for ion_type, mass in precursors.items()
            }
        return bottom_up[::-1]

    def _steps_from(
        self, precursor_type: IonType, precursor_mass: int, products: dict[IonType, _Product]
    ) -> list[Step]:
        """The steps from one precursor to any of the products."""
        precursor_prior = self._prior(precursor_type, precursor_mass)
        steps = []
        for lost_ends, product_type, channel_weight in _channels_from(precursor_type):
            if product_type not in products:
                continue
            product_mass, weight_below = products[product_type]
            lost_mass = precursor_mass - product_mass
            lost_prior = self._prior_of_loss(precursor_type, lost_ends, lost_mass)
            if lost_prior == 0:
                continue
            residues_lost = lost_mass / fragmentation.MEAN_RESIDUE_MASS
            weight = channel_weight * fragmentation.extent_weight(residues_lost)
            share = lost_prior * self._prior(product_type, product_mass) / precursor_prior
            steps.append(Step(product_type, product_mass, lost_ends, weight, weight_below, share))
        return steps

    def _prior(self, ion_type: IonType, mass: int) -> float:
        return self.summed_prior[ion_type.has_n, ion_type.has_c][mass]

    def _prior_of_loss(self, precursor: IonType, lost_ends: str, lost_mass: int) -> float:
        """The summed prior of the residues that could leave these ends; 0 if none fit."""
        if not lost_ends:
            return 1.0 if lost_mass == 0 else 0.0
        if lost_mass <= 0:
            return 0.0
        if lost_ends == "N":
            return self.summed_prior[precursor.has_n, False][lost_mass]
        if lost_ends == "C":
            return self.summed_prior[False, precursor.has_c][lost_mass]
        splits = self.likeliest_splits(lost_mass, precursor.has_n, precursor.has_c)
        return sum(split.prior for split in splits)

    def _likeliest_splits(self, lost_mass: int, has_n: bool, has_c: bool) -> list[Split]:
        """Return the likeliest ways to divide a lost mass between both ends of a precursor."""
        if lost_mass > _MAX_SPLIT_MASS:
            return []
        n_side_priors = self.summed_prior[has_n, False]
        c_side_priors = self.summed_prior[False, has_c]
        splits = []
        for n_side_mass in range(lost_mass):
            prior = n_side_priors[n_side_mass] * c_side_priors[lost_mass - n_side_mass]
            if prior > 0:
                splits.append(Split(prior, n_side_mass))
        return heapq.nlargest(_MAX_SPLITS, splits)


@cache
def _channels_from(precursor: IonType) -> list[_Channel]:
    """The types of product that the fragmentation rules allow from this type of ion."""
    channels = []
    for lost_ends, series, neutral_loss in product(
        fragmentation.LOST_ENDS, ION_OFFSET, fragmentation.NEUTRAL_LOSSES
    ):
        weight = fragmentation.step_weight(
            precursor.series, precursor.neutral_loss, lost_ends, series, neutral_loss
        )
        # Two cleavages and a neutral loss in one step would fit almost any mass.
        if weight == 0 or (lost_ends == "NC" and neutral_loss):
            continue
        is_new_loss = neutral_loss not in (0, precursor.neutral_loss)
        if is_new_loss and fragmentation.SMALL_LOSSES[neutral_loss].needs_modification:
            weight *= _MODIFICATION_CHANCE
        has_n = precursor.has_n and "N" not in lost_ends
        channels.append(_Channel(lost_ends, IonType.of(series, neutral_loss, has_n), weight))
    return channels


def _best_weight(steps: list[Step], ions_below: int) -> float:
    """The weight of the best explanation of the ions below a precursor, which may all be strays."""
    all_strays = fragmentation.STRAY_WEIGHT * fragmentation.STILL_STRAY_WEIGHT ** (ions_below - 1)
    step_weights = [step.sequence_share * step.weight * step.weight_below for step in steps]
    return max([all_strays, *step_weights])
