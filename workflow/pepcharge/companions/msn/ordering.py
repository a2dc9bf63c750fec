"""The sequencer's third stage: put residues into the gaps of the ladders, in their likeliest order.

It also lists the close variants of a chain, with which the search repairs a wrong stretch.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import count, pairwise, product
from typing import NamedTuple

from pepcharge.companions.msn.alphabet import FREE_TERMINUS, Alphabet, Chain, Unit, cost_of
from pepcharge.companions.msn.ladders import Ladder

# Many ladders spell the same chains, so the search needs a bound beside the number of chains.
_EXPANSIONS_PER_CHAIN = 12

# A variant may replace a stretch of up to so many residues, by one of so many of the same mass.
_MAX_REFILLED_RESIDUES = 3
_MAX_REFILLS = 8


class _PartialChain(NamedTuple):
    """A ladder whose gaps are being filled from the N-terminus. The cheapest sorts first."""

    cost: float  # of the ladder, of the units so far, and of the cheapest filling of the gaps
    tie_breaker: int
    gaps: tuple[int, ...]  # the masses that are still to be filled
    residues: tuple[Unit, ...]
    n_term: Unit
    c_term: Unit


def fill_ladders(
    ladders: Mapping[Ladder, float], alphabet: Alphabet, max_chains: int
) -> list[Chain]:
    """Return up to `max_chains` chains that have a bond at every site of one of the ladders.

    `ladders` gives the weight of each. This is a best-first (A*) search, so the chains come in
    falling order of that weight times their prior.
    """
    # Among equal costs the newest comes first, which finishes one chain before starting the next.
    tie_breakers = count(0, -1)
    queue = _unfilled_chains(ladders, alphabet, tie_breakers)
    heapq.heapify(queue)
    chains: dict[Chain, None] = {}  # a set that keeps its order
    for _ in range(max_chains * _EXPANSIONS_PER_CHAIN):
        if not queue or len(chains) == max_chains:
            break
        partial = heapq.heappop(queue)
        if partial.gaps:
            for extended in _with_next_residue(partial, alphabet, tie_breakers):
                heapq.heappush(queue, extended)
        else:
            chains[Chain(partial.n_term, partial.residues, partial.c_term)] = None
    return list(chains)


def _unfilled_chains(
    ladders: Mapping[Ladder, float], alphabet: Alphabet, tie_breakers: Iterator[int]
) -> list[_PartialChain]:
    """Each ladder with each pair of terminal groups that leaves gaps which residues can fill."""
    unfilled = []
    for ladder, weight in ladders.items():
        for n_term, c_term in product(alphabet.n_terms, alphabet.c_terms):
            gaps = [end - start for start, end in pairwise(ladder)]
            gaps[0] -= n_term.mass
            gaps[-1] -= c_term.mass
            if min(gaps) <= 0:
                continue
            cost = sum(alphabet.least_cost[gap] for gap in gaps)
            if cost < math.inf:
                cost += cost_of(weight) + n_term.cost + c_term.cost
                tie_breaker = next(tie_breakers)
                unfilled.append(_PartialChain(cost, tie_breaker, tuple(gaps), (), n_term, c_term))
    return unfilled


def _with_next_residue(
    partial: _PartialChain, alphabet: Alphabet, tie_breakers: Iterator[int]
) -> Iterator[_PartialChain]:
    """Yield the partial chain with each residue that can come next in its first gap."""
    gap = partial.gaps[0]
    later_gaps = partial.gaps[1:]
    cost_without_gap = partial.cost - alphabet.least_cost[gap]
    for residue, residue_cost in alphabet.residue_costs.items():
        rest_of_gap = gap - residue.mass
        if rest_of_gap < 0:
            break
        if alphabet.least_cost[rest_of_gap] == math.inf:
            continue
        cost = cost_without_gap + residue_cost + alphabet.least_cost[rest_of_gap]
        gaps = (rest_of_gap, *later_gaps) if rest_of_gap > 0 else later_gaps
        residues = (*partial.residues, residue)
        tie_breaker = next(tie_breakers)
        yield _PartialChain(cost, tie_breaker, gaps, residues, partial.n_term, partial.c_term)


def variants(chain: Chain, alphabet: Alphabet) -> Iterator[Chain]:
    """Yield the chains of the same mass that differ in one stretch, the shortest stretches first.

    The stretch is reversed, rotated by one residue either way, or refilled with other residues.
    """
    residues = chain.residues
    for length in range(1, len(residues) + 1):
        for start in range(len(residues) - length + 1):
            end = start + length
            for replacement in _replacements(residues[start:end], alphabet):
                changed = residues[:start] + replacement + residues[end:]
                yield Chain(chain.n_term, changed, chain.c_term)


def _replacements(stretch: tuple[Unit, ...], alphabet: Alphabet) -> list[tuple[Unit, ...]]:
    backwards = stretch[::-1]
    rotated_left = stretch[1:] + stretch[:1]
    rotated_right = stretch[-1:] + stretch[:-1]
    replacements = [backwards, rotated_left, rotated_right]
    if len(stretch) <= _MAX_REFILLED_RESIDUES:
        mass = sum(residue.mass for residue in stretch)
        replacements.extend(_refills(mass, alphabet))
    return replacements


@lru_cache(maxsize=1024)
def _refills(mass: int, alphabet: Alphabet) -> list[tuple[Unit, ...]]:
    """The likeliest sequences of residues, without terminal groups, that have this mass."""
    one_gap = (0, mass)
    chains = fill_ladders({one_gap: 1.0}, alphabet, _MAX_REFILLS)
    return [chain.residues for chain in chains if chain.n_term == chain.c_term == FREE_TERMINUS]
