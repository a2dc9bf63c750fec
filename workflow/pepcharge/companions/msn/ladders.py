"""The sequencer's first two steps: from paths to ladders of cleavage sites.

A site is the mass of the residues before it. The mass between two sites stands for all the
compositions that fit it, so none has to be listed yet.
"""

import heapq
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from pepcharge.companions.msn import fragmentation as rules
from pepcharge.companions.msn.alphabet import Alphabet
from pepcharge.companions.msn.masses import ION_OFFSET

_BEAM = 250
_NEGLIGIBLE = 1e-6  # of the best partial reading
_SPLITS, _HEAVIEST_SPLIT = 8, 400  # ways to share a loss between both ends, and its mass
_TAG_CHANCE = 0.05  # that unknown residues hold the modification which a small loss needs

Sites = tuple[int, ...]


class Form(NamedTuple):
    """What an m/z may be, short of its residues and its place in the chain."""

    kind: str
    shed: int
    has_n: bool

    @property
    def has_c(self) -> bool:
        return self.kind in rules.HOLDS_C_TERMINUS


class Move(NamedTuple):
    """A step to an ion of `mass` in residues, with the `outlook` of the path below that ion."""

    form: Form
    mass: int
    ends: str
    weight: float
    outlook: float


_MOLECULAR_ION = Form("y", 0, True)
_FORMS = [Form(*parts) for parts in product(ION_OFFSET, rules.SHEDS, (True, False))]
Pool = dict[Form, list[Move]]
# The sites so far, the form of the path's current ion (None once astray) and where it starts.
_State = tuple[Sites, Form | None, int]


@cache
def _steps(form: Form) -> list[tuple[str, Form, float]]:
    steps = []
    for ends, kind, shed in product(("", "N", "C", "NC"), ION_OFFSET, rules.SHEDS):
        weight = rules.step_weight(form.kind, form.shed, ends, kind, shed)
        if weight and not (ends == "NC" and shed):
            chance = _TAG_CHANCE if shed in rules.NEEDS_TAG and shed != form.shed else 1.0
            steps.append((ends, Form(kind, shed, form.has_n and "N" not in ends), weight * chance))
    return steps


class LadderSearch:
    """The readings of the paths from one molecular ion."""

    def __init__(self, alphabet: Alphabet, molecular_ion: int) -> None:
        self.fits = alphabet.weight
        self.total = molecular_ion - ION_OFFSET["y"]
        self._splits = cache(self._likeliest_splits)

    def forms(self, mz: int) -> dict[Form, int]:
        """The forms of this m/z that some composition fits, with their mass in residues."""
        found = {}
        for form in _FORMS:
            mass = mz - ION_OFFSET[form.kind] + form.shed
            has_n, has_c = form.has_n, form.has_c
            if not 0 < mass <= self.total or (mass == self.total) != (has_n and has_c):
                continue
            if self.fits[has_n, has_c][mass]:
                found[form] = mass
        return found

    def bottom_up(self, path: Sequence[int]) -> list[Pool]:
        """Step 1. From the lightest ion up, the ways in which each ion can hold the one below."""
        pools: list[Pool] = []
        below = {form: (mass, 1.0) for form, mass in self.forms(path[-1]).items()}
        for index in range(len(path) - 2, -1, -1):
            astray = rules.STRAY * rules.STILL_STRAY ** (len(path) - index - 2)
            forms = self.forms(path[index]) if index else {_MOLECULAR_ION: self.total}
            pool, outlooks = {}, {}
            for form, mass in forms.items():
                moves = list(self._moves(form, mass, below))
                pool[form] = [move for move, _ in moves]
                best = max((share * move.weight * move.outlook for move, share in moves), default=0)
                outlooks[form] = mass, max(best, astray)
            pools.append(pool)
            below = outlooks
        return pools[::-1]

    def _moves(
        self, form: Form, mass: int, below: dict[Form, tuple[int, float]]
    ) -> Iterator[tuple[Move, float]]:
        """Each move, with the share of the precursor's sequences that allow it."""
        has_n, has_c = form.has_n, form.has_c
        for ends, after, weight in _steps(form):
            if after not in below:
                continue
            kept, outlook = below[after]
            lost = mass - kept
            if lost < 0 or (lost > 0) != bool(ends):
                continue
            if ends == "NC":
                fit = sum(share for share, _ in self._splits(lost, has_n, has_c))
            else:
                fit = self.fits[has_n and ends == "N", has_c and ends == "C"][lost] if lost else 1
            if fit:
                share = fit * self.fits[after.has_n, after.has_c][kept]
                weight *= rules.extent_weight(lost / rules.MEAN_RESIDUE_MASS)
                yield (
                    Move(after, kept, ends, weight, outlook),
                    share / self.fits[has_n, has_c][mass],
                )

    def _likeliest_splits(self, lost: int, has_n: bool, has_c: bool) -> list[tuple[float, int]]:
        if lost > _HEAVIEST_SPLIT:
            return []
        front, back = self.fits[has_n, False], self.fits[False, has_c]
        shares = ((front[mass] * back[lost - mass], mass) for mass in range(lost))
        return heapq.nlargest(_SPLITS, (pair for pair in shares if pair[0]))

    def top_down(self, paths: Sequence[Sequence[int]]) -> dict[Sites, float]:
        """Step 2. From the molecular ion down, the ladders that suit all paths, with weights."""
        ladders: dict[Sites, tuple[float, float]] = {(0, self.total): (1.0, 1.0)}
        for path in paths:
            beam: dict[_State, tuple[float, float]] = {
                (sites, _MOLECULAR_ION, 0): value for sites, value in ladders.items()
            }
            for index, pool in enumerate(self.bottom_up(path)):
                beam = self._descend(beam, pool, path[index:])
            ladders = {}
            for (sites, _, _), value in beam.items():
                ladders[sites] = max(value, ladders.get(sites, value))
        return {sites: weight for sites, (weight, _) in ladders.items()}

    def _descend(
        self, beam: dict[_State, tuple[float, float]], pool: Pool, rest: Sequence[int]
    ) -> dict[_State, tuple[float, float]]:
        """Take the step from rest[0] to rest[1]. Values are (weight, prior of the ladder)."""
        reached: dict[_State, tuple[float, float, float]] = {}
        astray = rules.STILL_STRAY ** (len(rest) - 2)
        best = 0.0

        def reach(state: _State, weight: float, prior: float, outlook: float) -> None:
            nonlocal best
            promise = weight * prior * outlook
            if promise > best * _NEGLIGIBLE and promise > reached.get(state, (0.0,))[0]:
                reached[state] = promise, weight, prior
                best = max(best, promise)

        jumps = self._entries(rest[0])
        entries = self._entries(rest[1])
        for (sites, form, start), (weight, prior) in beam.items():
            reach(
                (sites, None, 0),
                weight * (rules.STRAY if form else rules.STILL_STRAY),
                prior,
                astray,
            )
            origins = []
            if form:
                end = start + rest[0] - ION_OFFSET[form.kind] + form.shed
                origins.append((sites, form, start, end, weight, prior))
                for twin, mass in jumps:
                    first = 0 if twin.has_n else self.total - mass
                    cut, share = self._cut(sites, first or mass)
                    if share and twin != form and twin in pool:
                        jump = rules.JUMP * rules.entry_weight(twin.kind, 0, True)
                        origins.append(
                            (cut, twin, first, first + mass, weight * jump, prior * share)
                        )
            else:
                for entry, mass in entries:
                    first = 0 if entry.has_n else self.total - mass
                    cut, share = self._cut(sites, first or mass)
                    back = weight * rules.entry_weight(entry.kind, 0, True)
                    reach((cut, entry, first), back, prior * share, astray)
            for ladder, parent, left, right, so_far, ladder_prior in origins:
                for move in pool.get(parent, ()):
                    moved = so_far * move.weight
                    if moved * ladder_prior * move.outlook < best * _NEGLIGIBLE:
                        continue
                    for first in self._starts(ladder, parent, left, right, move):
                        cut, share = self._cut(ladder, first)
                        if share:
                            cut, second = self._cut(cut, first + move.mass)
                            state = cut, move.form, first
                            reach(state, moved, ladder_prior * share * second, move.outlook)
        kept = heapq.nlargest(_BEAM, reached.items(), key=lambda item: item[1])
        # Rescaled, as long paths would underflow.
        _, top_weight, top_prior = kept[0][1]
        return {state: (w / top_weight, p / top_prior) for state, (_, w, p) in kept}

    def _entries(self, mz: int) -> list[tuple[Form, int]]:
        """The plain b, a and y ions of this m/z, whose place in the chain needs no precursor."""
        forms = self.forms(mz)
        plain = Form("b", 0, True), Form("a", 0, True), Form("y", 0, False)
        return [(form, forms[form]) for form in plain if form in forms]

    def _starts(self, sites: Sites, form: Form, start: int, end: int, move: Move) -> list[int]:
        last = end - move.mass
        if move.ends != "NC":
            return [last if move.ends == "N" else start]
        known = {first for site in sites for first in (site, site - move.mass)}
        likely = {start + mass for _, mass in self._splits(last - start, form.has_n, form.has_c)}
        return sorted(first for first in known | likely if start < first < last)

    def _cut(self, sites: Sites, site: int) -> tuple[Sites, float]:
        """The ladder with this site, and the share of its sequences that have a bond there."""
        index = bisect_left(sites, site)
        if sites[index] == site:
            return sites, 1.0
        start, end = sites[index - 1], sites[index]
        has_n, has_c = start == 0, end == self.total
        share = self.fits[has_n, False][site - start] * self.fits[False, has_c][end - site]
        if not share:
            return sites, 0.0
        return (*sites[:index], site, *sites[index:]), share / self.fits[has_n, has_c][end - start]
