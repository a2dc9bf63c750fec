"""The sequencer's second stage: from the steps of all paths to ladders of cleavage sites.

A site is the mass of the residues before a bond. A ladder is a sorted tuple of sites, which starts
with 0 and ends with the mass of the whole peptide. The gap between two sites stands for all the
compositions that fit it, so none has to be listed yet.

A beam search follows each path from the molecular ion down, and adds to each ladder the sites at
which the steps would have to cleave. The ladders that survive one path start the next.
"""

import heapq
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pepcharge.companions.msn import fragmentation
from pepcharge.companions.msn.path_steps import (
    MOLECULAR_ION,
    IonType,
    Step,
    StepFinder,
    StepsByPrecursor,
)
from pepcharge.companions.msn.paths import MsnPath

_BEAM_WIDTH = 250
_NEGLIGIBLE_SHARE = 1e-6  # of the best estimate so far, below which a state is dropped at once

# The plain b, a and y ions, whose place in the chain follows from their m/z alone.
_TERMINAL_ION_TYPES = (
    IonType.of("b", neutral_loss=0, has_n=True),
    IonType.of("a", neutral_loss=0, has_n=True),
    IonType.of("y", neutral_loss=0, has_n=False),
)

Ladder = tuple[int, ...]


class _State(NamedTuple):
    """A ladder, and the ion at which the path has arrived in it."""

    ladder: Ladder
    ion_type: IonType | None  # None if the path has strayed from the peptide
    start: int  # the site at which the ion begins


class _Score(NamedTuple):
    weight: float  # the product of the weights of the steps taken
    prior: float  # the share of all sequences that have a bond at every site of the ladder


_Beam = dict[_State, _Score]


class _TerminalIon(NamedTuple):
    ion_type: IonType
    start: int
    end: int
    cleavage_site: int  # whichever of the two is not a terminus
    entry_weight: float


@dataclass(slots=True)
class _Precursor:
    """An ion between two sites of a ladder, from which the path can go on."""

    ladder: Ladder
    ion_type: IonType
    start: int
    end: int
    weight: float  # as in _Score
    prior: float


@dataclass(slots=True)
class _Offer:
    """The best way found so far of reaching a state."""

    estimate: float  # of the score at the end of the path: weight * prior * weight below
    weight: float  # as in _Score
    prior: float


class _NextBeam:
    """Collects the states that one step of a path reaches, and keeps the most promising."""

    def __init__(self) -> None:
        self.negligible = 0.0  # an estimate that is not above this is of no interest
        self._offers: dict[_State, _Offer] = {}

    def offer(self, state: _State, weight: float, prior: float, weight_below: float) -> None:
        """Note this way of reaching the state, unless it is negligible or a better one is known."""
        estimate = weight * prior * weight_below
        if estimate <= self.negligible:
            return
        known = self._offers.get(state)
        if known is None or estimate > known.estimate:
            self._offers[state] = _Offer(estimate, weight, prior)
            if estimate * _NEGLIGIBLE_SHARE > self.negligible:
                self.negligible = estimate * _NEGLIGIBLE_SHARE

    def best_states(self) -> _Beam:
        """Return the best states, scored relative to the first, as long paths would underflow."""
        kept = heapq.nlargest(_BEAM_WIDTH, self._offers.items(), key=_rank_of_offer)
        _, best = kept[0]
        return {
            state: _Score(offer.weight / best.weight, offer.prior / best.prior)
            for state, offer in kept
        }


def _rank_of_offer(item: tuple[_State, _Offer]) -> tuple[float, float, float]:
    _, offer = item
    return offer.estimate, offer.weight, offer.prior


class LadderSearch:
    """Finds the ladders that suit the paths from one molecular ion."""

    def __init__(self, step_finder: StepFinder) -> None:
        self._step_finder = step_finder
        self._summed_prior = step_finder.summed_prior
        self._peptide_mass = step_finder.peptide_mass

    def find_ladders(self, paths: Sequence[MsnPath]) -> dict[Ladder, float]:
        """Return the best ladders for all these paths, each with the weight of its steps."""
        without_cleavage = (0, self._peptide_mass)
        scores: dict[Ladder, _Score] = {without_cleavage: _Score(weight=1.0, prior=1.0)}
        for path in paths:
            scores = self._follow_path(path, scores)
        return {ladder: score.weight for ladder, score in scores.items()}

    def _follow_path(self, path: MsnPath, scores: dict[Ladder, _Score]) -> dict[Ladder, _Score]:
        """Extend these ladders by the cleavages of one more path."""
        beam = {_State(ladder, MOLECULAR_ION, start=0): score for ladder, score in scores.items()}
        for index, steps in enumerate(self._step_finder.steps_along(path)):
            beam = self._descend(beam, steps, path[index:])

        best_scores: dict[Ladder, _Score] = {}
        for state, score in beam.items():
            if state.ladder not in best_scores or score > best_scores[state.ladder]:
                best_scores[state.ladder] = score
        return best_scores

    def _descend(self, beam: _Beam, steps: StepsByPrecursor, remaining_path: MsnPath) -> _Beam:
        """Move the beam from the first ion of the remaining path to the second."""
        precursor_mz = remaining_path[0]
        product_mz = remaining_path[1]
        isobaric_ions = [ion for ion in self._terminal_ions(precursor_mz) if ion.ion_type in steps]
        terminal_products = self._terminal_ions(product_mz)
        # What is left of the path after the product, if all of it is strays.
        strays_below = fragmentation.STILL_STRAY_WEIGHT ** (len(remaining_path) - 2)

        next_beam = _NextBeam()
        for (ladder, ion_type, start), (weight, prior) in beam.items():
            strayed = _State(ladder, ion_type=None, start=0)
            if ion_type is None:
                # The path has strayed. It stays away, or comes back through a terminal ion.
                stray_weight = weight * fragmentation.STILL_STRAY_WEIGHT
                next_beam.offer(strayed, stray_weight, prior, strays_below)
                for ion in terminal_products:
                    extended, share = self._add_site(ladder, ion.cleavage_site)
                    returned = _State(extended, ion.ion_type, ion.start)
                    next_beam.offer(
                        returned, weight * ion.entry_weight, prior * share, strays_below
                    )
            else:
                # The path strays now, or goes on from its ion, or from an isobaric one.
                next_beam.offer(strayed, weight * fragmentation.STRAY_WEIGHT, prior, strays_below)
                end = start + ion_type.residue_mass(precursor_mz)
                current = _Precursor(ladder, ion_type, start, end, weight, prior)
                for precursor in [current, *self._jumps(current, isobaric_ions)]:
                    self._take_steps(precursor, steps.get(precursor.ion_type, []), next_beam)
        return next_beam.best_states()

    def _terminal_ions(self, mz: int) -> list[_TerminalIon]:
        """The plain b, a and y ions of this m/z that some composition fits."""
        masses = self._step_finder.ion_types(mz)
        ions = []
        for ion_type in _TERMINAL_ION_TYPES:
            if ion_type not in masses:
                continue
            weight = fragmentation.entry_weight(ion_type.series, 0, holds_terminus=True)
            if ion_type.has_n:
                site = masses[ion_type]
                ions.append(_TerminalIon(ion_type, 0, site, site, weight))
            else:
                site = self._peptide_mass - masses[ion_type]
                ions.append(_TerminalIon(ion_type, site, self._peptide_mass, site, weight))
        return ions

    def _jumps(self, current: _Precursor, isobaric_ions: list[_TerminalIon]) -> list[_Precursor]:
        """The isobaric ions of another type that the ladder has room for, as precursors."""
        precursors = []
        for ion in isobaric_ions:
            if ion.ion_type == current.ion_type:
                continue
            ladder, share = self._add_site(current.ladder, ion.cleavage_site)
            if share > 0:
                weight = current.weight * (fragmentation.JUMP_WEIGHT * ion.entry_weight)
                prior = current.prior * share
                precursors.append(
                    _Precursor(ladder, ion.ion_type, ion.start, ion.end, weight, prior)
                )
        return precursors

    def _take_steps(self, precursor: _Precursor, steps: list[Step], next_beam: _NextBeam) -> None:
        """Offer the next beam every place in the ladder at which a step can put its product."""
        for step in steps:
            weight = precursor.weight * step.weight
            # New sites only lower the prior, so this step cannot come to anything.
            if weight * precursor.prior * step.weight_below < next_beam.negligible:
                continue
            for start in self._product_starts(precursor, step):
                ladder, start_share = self._add_site(precursor.ladder, start)
                if start_share == 0:
                    continue
                ladder, end_share = self._add_site(ladder, start + step.product_mass)
                prior = precursor.prior * start_share * end_share
                if weight * prior * step.weight_below > next_beam.negligible:
                    state = _State(ladder, step.product_type, start)
                    next_beam.offer(state, weight, prior, step.weight_below)

    def _product_starts(self, precursor: _Precursor, step: Step) -> list[int]:
        """The sites at which the step's product may begin."""
        earliest = precursor.start
        latest = precursor.end - step.product_mass
        if step.lost_ends == "N":
            return [latest]
        if step.lost_ends != "NC":
            return [earliest]

        # An internal fragment begins or ends at a known site, or follows from a likely split.
        starts = set(precursor.ladder)
        for site in precursor.ladder:
            starts.add(site - step.product_mass)
        ion_type = precursor.ion_type
        lost_mass = latest - earliest
        for split in self._step_finder.likeliest_splits(lost_mass, ion_type.has_n, ion_type.has_c):
            starts.add(earliest + split.n_side_mass)
        return sorted(start for start in starts if earliest < start < latest)

    def _add_site(self, ladder: Ladder, site: int) -> tuple[Ladder, float]:
        """Return the ladder with this site, and the share of its sequences with a bond there.

        The share is 0, and the ladder unchanged, if no composition fits on one side of the site.
        """
        index = bisect_left(ladder, site)
        if ladder[index] == site:
            return ladder, 1.0
        gap_start = ladder[index - 1]
        gap_end = ladder[index]
        has_n = gap_start == 0
        has_c = gap_end == self._peptide_mass
        prior_before = self._summed_prior[has_n, False][site - gap_start]
        prior_after = self._summed_prior[False, has_c][gap_end - site]
        prior_with_bond = prior_before * prior_after
        if prior_with_bond == 0:
            return ladder, 0.0
        share = prior_with_bond / self._summed_prior[has_n, has_c][gap_end - gap_start]
        return (*ladder[:index], site, *ladder[index:]), share
