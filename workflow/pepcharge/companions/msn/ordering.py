"""The sequencer's third step: put residues between a ladder's sites, and weigh each order."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, count, pairwise, product
from typing import NamedTuple

from pepcharge.companions.msn import fragmentation as rules
from pepcharge.companions.msn.alphabet import FREE_END, Alphabet, Chain, Unit, cost_of
from pepcharge.companions.msn.ladders import Sites
from pepcharge.companions.msn.masses import ION_OFFSET

_REFILLS = 8
_EXPANSIONS_PER_CHAIN = 12  # many ladders spell the same chains, so the search needs its own bound


class Ion(NamedTuple):
    """Residues `start` to `end` (exclusive) as an ion that lacks `shed` Da of small neutrals."""

    start: int
    end: int
    kind: str
    shed: int

    def name(self, chain: Chain) -> str:
        size, whole = self.end - self.start, len(chain.residues)
        letters = "".join(residue.text for residue in chain.residues[self.start : self.end])
        series, water = self.kind[0], self.kind[1:]
        if size == whole:
            name = "MH+"
        elif self.start == 0 or self.end == whole:
            name = f"{series}{size}{water}"
        elif size == 1 and self.kind == "a":
            name = f"immonium {letters}"
        else:
            name = f"internal {self.kind} {letters}"
        return f"{name}-{rules.SMALL_LOSSES[self.shed][0]}" if self.shed else name


class Reading(NamedTuple):
    """The likeliest ion for each m/z of a path, None where there is none.

    `jumps` are the steps, by the index of their product, that start from an isobaric ion.
    """

    weight: float
    ions: tuple[Ion | None, ...]
    jumps: tuple[tuple[int, Ion], ...] = ()


def fill(ladders: Mapping[Sites, float], alphabet: Alphabet, most: int) -> list[Chain]:
    """Up to `most` chains that have a bond at every site of a ladder, likeliest first."""
    least = alphabet.least_cost
    residues = [(unit, unit.mass, unit.cost) for unit in alphabet.residues]
    order = count(0, -1)  # among equals the newest first, which finishes a chain before the next
    heap: list[tuple[float, int, tuple[int, ...], tuple[Unit, ...], Unit, Unit]] = []
    for (sites, weight), first, last in product(
        ladders.items(), alphabet.n_terms, alphabet.c_terms
    ):
        masses = [end - start for start, end in pairwise(sites)]
        masses[0] -= first.mass
        masses[-1] -= last.mass
        if min(masses) > 0 and (cost := sum(least[mass] for mass in masses)) < math.inf:
            cost += cost_of(weight) + first.cost + last.cost
            heap.append((cost, next(order), tuple(masses), (), first, last))
    heapq.heapify(heap)
    chains: dict[Chain, None] = {}
    for _ in range(most * _EXPANSIONS_PER_CHAIN):
        if not heap or len(chains) == most:
            break
        bound, _, gaps, placed, first, last = heapq.heappop(heap)
        if not gaps:
            chains[Chain(first, placed, last)] = None
            continue
        gap = gaps[0]
        for unit, mass, unit_cost in residues:
            if mass > gap:
                break
            if (cost := bound - least[gap] + unit_cost + least[gap - mass]) < math.inf:
                left = (gap - mass, *gaps[1:]) if gap > mass else gaps[1:]
                heapq.heappush(heap, (cost, next(order), left, (*placed, unit), first, last))
    return list(chains)


def neighbours(chain: Chain, alphabet: Alphabet) -> Iterator[Chain]:
    """Chains of the same mass that differ in one stretch: refilled, reversed or rotated."""
    residues = chain.residues
    for size in range(1, len(residues) + 1):
        for start in range(len(residues) - size + 1):
            old = residues[start : start + size]
            others = [old[::-1], old[1:] + old[:1], old[-1:] + old[:-1]]
            if size <= 3:
                others += _refills(sum(unit.mass for unit in old), alphabet)
            for new in others:
                yield chain._replace(residues=residues[:start] + new + residues[start + size :])


@lru_cache(maxsize=1024)
def _refills(mass: int, alphabet: Alphabet) -> list[tuple[Unit, ...]]:
    chains = fill({(0, mass): 1.0}, alphabet, _REFILLS)
    return [chain.residues for chain in chains if chain.n_term == chain.c_term == FREE_END]


def bond_sites(chain: Chain) -> list[int]:
    """The mass before each bond, with both ends of the chain."""
    sites = [*accumulate((unit.mass for unit in chain.residues), initial=chain.n_term.mass)]
    return [0, *sites[1:-1], sites[-1] + chain.c_term.mass]


def bond_weights(chain: Chain) -> list[float]:
    """How readily the chain breaks at each of its `bond_sites`."""
    return [1.0, *(rules.bond_weight(*pair) for pair in pairwise(chain.residues)), 1.0]


class PathReader:
    """Reads a fixed set of paths as the fragments of any chain."""

    def __init__(self, paths: Sequence[Sequence[int]]) -> None:
        self.paths = paths
        self._by_mass: dict[int, list[tuple[int, str, int]]] = {}
        products = sorted({mz for path in paths for mz in path[1:]})
        for mz, (kind, offset), shed in product(products, ION_OFFSET.items(), rules.SHEDS):
            self._by_mass.setdefault(mz - offset + shed, []).append((mz, kind, shed))

    def read(self, chain: Chain) -> list[Reading]:
        ions: dict[int, list[tuple[Ion, float]]] = {}
        for mz, ion, weight in self._ions(chain):
            ions.setdefault(mz, []).append((ion, weight))
        bonds = bond_weights(chain)
        return [_best_reading(path, ions, bonds) for path in self.paths]

    def _ions(self, chain: Chain) -> Iterator[tuple[int, Ion, float]]:
        sites, size = bond_sites(chain), len(chain.residues)
        for start in range(size):
            for end in range(start + 1, size + 1):
                for mz, kind, shed in self._by_mass.get(sites[end] - sites[start], ()):
                    if (kind in rules.HOLDS_C_TERMINUS) == (end == size):
                        tags = chain.n_term.tag * (start == 0), chain.c_term.tag * (end == size)
                        if weight := rules.ion_weight(kind, shed, chain.residues[start:end], tags):
                            yield mz, Ion(start, end, kind, shed), weight


def _best_reading(
    path: Sequence[int], ions: Mapping[int, list[tuple[Ion, float]]], bonds: Sequence[float]
) -> Reading:
    """Viterbi's recursion, over the ions that each m/z could be."""
    size = len(bonds) - 1
    whole = Ion(0, size, "y", 0)
    states: dict[Ion | None, Reading] = {whole: Reading(1.0, (whole,))}
    for index, mz in enumerate(path[1:], 1):
        reached: dict[Ion | None, Reading] = {}
        astray = states.pop(None, None)
        leader = max(states.values(), key=lambda reading: reading.weight, default=None)
        origins = [(ion, reading.weight, reading, False) for ion, reading in states.items() if ion]
        if leader:
            reached[None] = Reading(leader.weight * rules.STRAY, (*leader.ions, None), leader.jumps)
            for twin, suits in ions.get(path[index - 1], ()):
                jumped = leader.weight * rules.JUMP * suits * _entry_weight(twin, size)
                origins.append((twin, jumped, leader, True))
        if astray and (not leader or astray.weight * rules.STILL_STRAY > reached[None].weight):
            weight = astray.weight * rules.STILL_STRAY
            reached[None] = Reading(weight, (*astray.ions, None), astray.jumps)
        for ion, suits in ions.get(mz, ()):
            best = astray.weight * _entry_weight(ion, size) if astray else 0.0
            before, jump = astray, None
            for parent, so_far, reading, is_jump in origins:
                if (weight := so_far * _step_weight(parent, ion, bonds)) > best:
                    best, before, jump = weight, reading, parent if is_jump else None
            if before:
                jumps = (*before.jumps, (index, jump)) if jump else before.jumps
                reached[ion] = Reading(best * suits, (*before.ions, ion), jumps)
        states = reached
    return max(states.values(), key=lambda reading: reading.weight)


def _entry_weight(ion: Ion, size: int) -> float:
    return rules.entry_weight(ion.kind, ion.shed, ion.start == 0 or ion.end == size)


def _step_weight(parent: Ion, ion: Ion, bonds: Sequence[float]) -> float:
    front, back = ion.start - parent.start, parent.end - ion.end
    if front < 0 or back < 0:
        return 0.0
    ends = "N" * (front > 0) + "C" * (back > 0)
    weight = rules.step_weight(parent.kind, parent.shed, ends, ion.kind, ion.shed)
    if not weight:
        return 0.0
    broken = (bonds[ion.start] if front else 1.0) * (bonds[ion.end] if back else 1.0)
    return weight * broken * rules.extent_weight(front + back)
