"""The residues and terminal groups that a sequence may hold, and what fits a given mass."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from pepcharge.companions.msn.masses import NOMINAL
from pepcharge.support.errors import InputError

# Percent of all residues in the human Swiss-Prot proteome.
_ABUNDANCE = {
    "A": 7.0, "C": 2.3, "D": 4.7, "E": 7.1, "F": 3.6, "G": 6.6, "H": 2.6, "I": 4.3, "K": 5.7,
    "L": 10.0, "M": 2.1, "N": 3.6, "P": 6.3, "Q": 4.8, "R": 5.6, "S": 8.3, "T": 5.4, "V": 6.0,
    "W": 1.2, "Y": 2.7,
}  # fmt: skip
N_TERM, C_TERM = "n-term", "c-term"
LOWEST_SHIFT, HIGHEST_SHIFT, MOST_SHIFTS = -50, 1000, 10


class Shift(NamedTuple):
    """A modification, and the odds that one of its sites carries it."""

    name: str
    mass: int
    sites: str
    odds: float


BUILT_IN = {
    "phospho": (Shift("Phospho", 80, "STY", 0.05),),
    "acetyl": (Shift("Acetyl", 42, N_TERM, 0.05), Shift("Acetyl", 42, "K", 0.02)),
    "amide": (Shift("Amidated", -1, C_TERM, 0.05),),
}


class Unit(NamedTuple):
    """A residue, with every letter that shares its mass, or a terminal group, with none."""

    letters: str
    tag: str
    mass: int
    prior: float

    @property
    def text(self) -> str:
        letters = f"({'/'.join(self.letters)})" if len(self.letters) > 1 else self.letters
        return letters + f"[{self.tag}]" * bool(self.tag)

    @property
    def cost(self) -> int:
        """The negative log prior as a whole number, so that equal sums tie exactly."""
        return cost_of(self.prior)


FREE_END = Unit("", "", 0, 1.0)


class Chain(NamedTuple):
    """A candidate sequence."""

    n_term: Unit
    residues: tuple[Unit, ...]
    c_term: Unit

    def written(self, body: str | None = None) -> str:
        body = body or "".join(residue.text for residue in self.residues)
        return "-".join(filter(None, [self.n_term.text, body, self.c_term.text]))

    @property
    def units(self) -> tuple[Unit, ...]:
        return (self.n_term, *self.residues, self.c_term)

    @property
    def composition(self) -> str:
        return self.written(" ".join(residue.text for residue in sorted(self.residues)))


def cost_of(weight: float) -> int:
    return round(-1000 * math.log(weight))


def parse_shift(text: str) -> Shift:
    """Read `16@M`, `Oxidation@M`, `28@N-term`, or a bare `14` for any residue."""
    source = f"mass shift {text!r}"
    what, at, where = (part.strip() for part in text.partition("@"))
    if re.fullmatch(r"[-+]?[0-9]{1,9}(\.[0-9]*)?", what):
        mass = round(float(what))
        name = f"{mass:+d}"
    else:
        from pepcharge.chemistry import unimod

        try:
            entry = unimod.by_name(what)
        except unimod.UnknownModification:
            raise InputError(
                source, f"{what!r} is neither a mass nor a Unimod name", "Write it like 16@M."
            ) from None
        name, mass = entry.name, round(entry.mass)
    if not mass or not LOWEST_SHIFT <= mass <= HIGHEST_SHIFT:
        raise InputError(
            source,
            f"its nominal mass is {mass}",
            f"Give a shift from {LOWEST_SHIFT} to {HIGHEST_SHIFT} Da, other than 0.",
        )
    if not at:
        return Shift(name, mass, "".join(NOMINAL), 0.05)
    if where.lower() in (N_TERM, C_TERM):
        return Shift(name, mass, where.lower(), 0.5)
    if not where or set(where) - set(NOMINAL):
        raise InputError(
            source, f"{where!r} is not a site", "After @, put residue letters, N-term or C-term."
        )
    return Shift(name, mass, where, 0.5)


def chosen_shifts(
    modifications: Iterable[str] = BUILT_IN, shifts: Iterable[str] = ()
) -> tuple[Shift, ...]:
    """The named built-in modifications, then the user's own, which win where they coincide."""
    own = sorted(set(map(parse_shift, shifts)))
    if len(own) > MOST_SHIFTS:
        raise InputError("mass shifts", f"there are {len(own)}", f"Give at most {MOST_SHIFTS}.")
    return (*(shift for name in sorted(set(modifications)) for shift in BUILT_IN[name]), *own)


class Alphabet:
    """Tables by mass, up to `heaviest`, for stretches with or without each terminus.

    `weight[has_n, has_c][mass]` is the summed prior of all sequences of that mass, so it is 0 where
    no composition fits. It stands for the paper's library, and takes milliseconds to compute.
    """

    def __init__(self, shifts: Iterable[Shift], heaviest: int) -> None:
        shifts = tuple(shifts)
        self.residues = _residues(shifts)
        self.n_terms, self.c_terms = (_termini(shifts, end) for end in (N_TERM, C_TERM))
        size = heaviest - 2 * LOWEST_SHIFT + 1
        plain = [1.0] + [0.0] * size
        self.least_cost = [0.0] + [math.inf] * size
        steps = [(unit.mass, unit.prior, unit.cost) for unit in self.residues]
        for mass in range(size):
            if plain[mass]:
                for step, prior, cost in steps:
                    if (reached := mass + step) > size:
                        break
                    plain[reached] += plain[mass] * prior
                    if self.least_cost[mass] + cost < self.least_cost[reached]:
                        self.least_cost[reached] = self.least_cost[mass] + cost
        self.weight: dict[tuple[bool, bool], list[float]] = {}
        for has_n, has_c in product((False, True), repeat=2):
            table = self.weight[has_n, has_c] = [0.0] * (heaviest + 1)
            for first, last in product(
                self.n_terms if has_n else [FREE_END], self.c_terms if has_c else [FREE_END]
            ):
                ends, prior = first.mass + last.mass, first.prior * last.prior
                for mass in range(max(ends, 0) + 1, heaviest + 1):
                    table[mass] += prior * plain[mass - ends]

    def compositions(self, mass: int, lightest: int = 0) -> Iterator[tuple[Unit, ...]]:
        """Every multiset of residues of this mass, one at a time."""
        if mass == 0:
            yield ()
        for index in range(lightest, len(self.residues)):
            rest = mass - self.residues[index].mass
            if rest >= 0 and self.least_cost[rest] < math.inf:
                for others in self.compositions(rest, index):
                    yield (self.residues[index], *others)


def _residues(shifts: tuple[Shift, ...]) -> list[Unit]:
    variants = {(letter, 0): ("", 1.0) for letter in NOMINAL}
    for shift in shifts:
        for letter in set(shift.sites) & set(NOMINAL):
            # A residue must keep some mass even beside the most negative terminal shift.
            if NOMINAL[letter] + shift.mass > -LOWEST_SHIFT:
                variants[letter, shift.mass] = shift.name, shift.odds
    merged: dict[tuple[int, int, str], Unit] = {}
    for (letter, added), (tag, odds) in sorted(variants.items()):
        key = NOMINAL[letter] + added, added, tag
        twin = merged.get(key, Unit("", tag, key[0], 0.0))
        prior = twin.prior + odds * _ABUNDANCE[letter] / 100
        merged[key] = Unit(twin.letters + letter, tag, twin.mass, prior)
    return [merged[key] for key in sorted(merged)]


def _termini(shifts: tuple[Shift, ...], end: str) -> list[Unit]:
    groups = {s.mass: Unit("", s.name, s.mass, s.odds) for s in shifts if s.sites == end}
    return [FREE_END, *groups.values()]
