"""The residues and terminal groups that a sequence may hold, and which of them fit a given mass.

Each has a prior, which is its abundance times the odds of its modification. The prior of a sequence
is the product of those of its parts. Searches that add rather than multiply use costs, which are
negative logarithms of priors.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pepcharge.companions.msn.masses import NOMINAL_RESIDUE_MASS
from pepcharge.companions.msn.modifications import C_TERM, LOWEST_SHIFT, N_TERM, Shift

# Percent of all residues in the human Swiss-Prot proteome.
_ABUNDANCE_PERCENT = {
    "A": 7.0, "C": 2.3, "D": 4.7, "E": 7.1, "F": 3.6, "G": 6.6, "H": 2.6, "I": 4.3, "K": 5.7,
    "L": 10.0, "M": 2.1, "N": 3.6, "P": 6.3, "Q": 4.8, "R": 5.6, "S": 8.3, "T": 5.4, "V": 6.0,
    "W": 1.2, "Y": 2.7,
}  # fmt: skip


def cost_of(weight: float) -> int:
    """Return -1000 ln(weight) as a whole number, so that equal sums of costs tie exactly."""
    return round(-1000 * math.log(weight))


class Unit(NamedTuple):
    """A building block of a sequence: a residue or a terminal group."""

    letters: str  # all residues that share the mass, such as "IL"; empty for a terminal group
    modification: str  # its name; empty if there is none
    mass: int  # nominal, in Da, with the modification
    prior: float

    @property
    def text(self) -> str:
        """The unit as it appears in a sequence: `G`, `(I/L)`, `S[Phospho]` or `[Acetyl]`."""
        text = self.letters
        if len(self.letters) > 1:
            text = "(" + "/".join(self.letters) + ")"
        if self.modification:
            text += f"[{self.modification}]"
        return text

    @property
    def cost(self) -> int:
        return cost_of(self.prior)


FREE_TERMINUS = Unit(letters="", modification="", mass=0, prior=1.0)


class Chain(NamedTuple):
    """A candidate sequence, with its terminal groups."""

    n_term: Unit
    residues: tuple[Unit, ...]
    c_term: Unit

    @property
    def units(self) -> tuple[Unit, ...]:
        return (self.n_term, *self.residues, self.c_term)

    @property
    def text(self) -> str:
        """The sequence, such as `[Acetyl]-YGGF(I/L)`."""
        return self.with_termini(residues_text(self.residues))

    @property
    def composition(self) -> str:
        """The residues in alphabetical order, such as `[Acetyl]-F G G (I/L) Y`."""
        return self.with_termini(" ".join(residue.text for residue in sorted(self.residues)))

    def with_termini(self, text: str) -> str:
        """Return `text` between the names of the chain's terminal modifications."""
        parts = [self.n_term.text, text, self.c_term.text]
        return "-".join(part for part in parts if part)


def residues_text(residues: Iterable[Unit]) -> str:
    return "".join(residue.text for residue in residues)


class Alphabet:
    """The units that the given shifts allow, and tables of what fits each mass up to `max_mass`.

    The tables take the place of the paper's library of compositions.

    Attributes:
        residues: from the lightest to the heaviest.
        residue_costs: the cost of each residue, in the same order.
        n_terms, c_terms: the terminal groups, starting with the free terminus.
        least_cost: `least_cost[mass]` is the cost of the likeliest residues of that total mass.
            It is infinite if no composition fits.
        summed_prior: `summed_prior[has_n, has_c][mass]` is the sum of the priors of all sequences
            of that mass, for a stretch that does or does not hold each terminus of the peptide.
            It is 0 if no composition fits.
    """

    def __init__(self, shifts: Sequence[Shift], max_mass: int) -> None:
        self.residues = _residues(shifts)
        self.residue_costs = {residue: residue.cost for residue in self.residues}
        self.n_terms = _terminal_groups(shifts, N_TERM)
        self.c_terms = _terminal_groups(shifts, C_TERM)

        # With a negative shift on each terminus, the residues weigh more than the whole.
        max_residue_sum = max_mass - 2 * LOWEST_SHIFT + 1
        self.least_cost = _least_costs(self.residue_costs, max_residue_sum)
        internal = _summed_priors(self.residues, max_residue_sum)
        free = [FREE_TERMINUS]
        self.summed_prior = {
            (False, False): _with_terminal_groups(internal, free, free, max_mass),
            (False, True): _with_terminal_groups(internal, free, self.c_terms, max_mass),
            (True, False): _with_terminal_groups(internal, self.n_terms, free, max_mass),
            (True, True): _with_terminal_groups(internal, self.n_terms, self.c_terms, max_mass),
        }

    def compositions(self, mass: int, first_index: int = 0) -> Iterator[tuple[Unit, ...]]:
        """Yield each multiset of `residues[first_index:]` of this mass, lightest residue first."""
        if mass == 0:
            yield ()
        for index in range(first_index, len(self.residues)):
            residue = self.residues[index]
            remaining_mass = mass - residue.mass
            if remaining_mass >= 0 and self.least_cost[remaining_mass] < math.inf:
                for others in self.compositions(remaining_mass, index):
                    yield (residue, *others)


def _least_costs(residue_costs: dict[Unit, int], max_mass: int) -> list[float]:
    """By mass, the least cost of any residues that add up to it."""
    least_cost = [0.0] + [math.inf] * max_mass
    for mass in range(max_mass):
        for residue, cost in residue_costs.items():
            extended = mass + residue.mass
            if extended <= max_mass and least_cost[mass] + cost < least_cost[extended]:
                least_cost[extended] = least_cost[mass] + cost
    return least_cost


def _summed_priors(residues: Sequence[Unit], max_mass: int) -> list[float]:
    """By mass, the summed prior of all sequences of residues that add up to it."""
    summed_prior = [1.0] + [0.0] * max_mass
    for mass in range(max_mass):
        for residue in residues:
            extended = mass + residue.mass
            if extended <= max_mass:
                summed_prior[extended] += summed_prior[mass] * residue.prior
    return summed_prior


def _with_terminal_groups(
    internal: list[float], n_terms: Sequence[Unit], c_terms: Sequence[Unit], max_mass: int
) -> list[float]:
    """By mass, the summed prior of one or more residues between any two of these groups."""
    summed_prior = [0.0] * (max_mass + 1)
    for n_term in n_terms:
        for c_term in c_terms:
            terminal_mass = n_term.mass + c_term.mass
            terminal_prior = n_term.prior * c_term.prior
            for mass in range(max(terminal_mass, 0) + 1, max_mass + 1):
                summed_prior[mass] += terminal_prior * internal[mass - terminal_mass]
    return summed_prior


def _residues(shifts: Sequence[Shift]) -> list[Unit]:
    """All plain and modified residues by mass. I and L become one unit, as do K and Q."""
    merged: dict[tuple[int, int, str], Unit] = {}
    for (letter, _), shift in sorted(_shifts_by_residue(shifts).items()):
        mass = NOMINAL_RESIDUE_MASS[letter] + shift.mass
        letters = letter
        prior = shift.odds * _ABUNDANCE_PERCENT[letter] / 100
        key = (mass, shift.mass, shift.name)
        if key in merged:
            letters = merged[key].letters + letter
            prior += merged[key].prior
        merged[key] = Unit(letters, shift.name, mass, prior)
    return [merged[key] for key in sorted(merged)]


def _shifts_by_residue(shifts: Sequence[Shift]) -> dict[tuple[str, int], Shift]:
    """The shift for each residue letter and added mass. A later shift replaces an earlier one."""
    by_residue = {}
    for letter, residue_mass in NOMINAL_RESIDUE_MASS.items():
        by_residue[letter, 0] = Shift(name="", mass=0, sites=letter, odds=1.0)
        for shift in shifts:
            # A residue must keep some mass even beside the most negative terminal shift.
            keeps_some_mass = residue_mass + shift.mass + LOWEST_SHIFT > 0
            if letter in shift.sites and keeps_some_mass:
                by_residue[letter, shift.mass] = shift
    return by_residue


def _terminal_groups(shifts: Sequence[Shift], terminus: str) -> list[Unit]:
    """The free terminus, then a group for each mass. A later shift replaces an earlier one."""
    by_mass = {}
    for shift in shifts:
        if shift.sites == terminus:
            by_mass[shift.mass] = Unit("", shift.name, shift.mass, shift.odds)
    return [FREE_TERMINUS, *by_mass.values()]
