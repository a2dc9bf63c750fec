"""The modifications that the sequencer considers: three built-in ones, and the user's own."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pepcharge.chemistry import unimod
from pepcharge.companions.msn.masses import NOMINAL_RESIDUE_MASS
from pepcharge.support.errors import InputError

N_TERM = "n-term"
C_TERM = "c-term"

# Limits on the user's shifts, which keep the sequencer's tables small.
LOWEST_SHIFT = -50  # Da
HIGHEST_SHIFT = 1000  # Da
MAX_SHIFTS = 10

# All odds here are round numbers, not fitted to data. Someone who names a site expects to find it
# modified, so such a shift gets high odds.
_ODDS_AT_A_NAMED_SITE = 0.5
_ODDS_ON_ANY_RESIDUE = 0.05

_NUMBER = re.compile(r"[-+]?[0-9]{1,9}(\.[0-9]*)?")


class Shift(NamedTuple):
    """A modification. The fields are written to summary.json under these names."""

    name: str
    mass: int  # nominal, in Da
    sites: str  # residue letters, N_TERM or C_TERM
    odds: float  # that a site carries it, against being unmodified


BUILT_IN = {
    "phospho": [Shift("Phospho", mass=80, sites="STY", odds=0.05)],
    "acetyl": [
        Shift("Acetyl", mass=42, sites=N_TERM, odds=0.05),
        Shift("Acetyl", mass=42, sites="K", odds=0.02),
    ],
    "amide": [Shift("Amidated", mass=-1, sites=C_TERM, odds=0.05)],
}


def chosen_shifts(
    modifications: Iterable[str] = BUILT_IN, shifts: Iterable[str] = ()
) -> tuple[Shift, ...]:
    """Return the named built-in `modifications`, followed by the user's `shifts`.

    Where two have the same mass and site, the alphabet keeps the later, so the user's wins.
    """
    users_shifts = sorted({parse_shift(text) for text in shifts})
    if len(users_shifts) > MAX_SHIFTS:
        raise InputError(
            "mass shifts", f"there are {len(users_shifts)}", f"Give at most {MAX_SHIFTS}."
        )
    built_in_shifts = []
    for name in sorted(set(modifications)):
        built_in_shifts.extend(BUILT_IN[name])
    return tuple(built_in_shifts + users_shifts)


def parse_shift(text: str) -> Shift:
    """Read a shift such as `16@M`, `Oxidation@M`, `28@N-term`, or a bare `14` for any residue."""
    source = f"mass shift {text!r}"
    modification, at_sign, sites = text.partition("@")
    name, mass = _name_and_mass(modification.strip(), source)
    if mass == 0 or not LOWEST_SHIFT <= mass <= HIGHEST_SHIFT:
        raise InputError(
            source,
            f"its nominal mass is {mass}",
            f"Give a shift from {LOWEST_SHIFT} to {HIGHEST_SHIFT} Da, other than 0.",
        )
    if not at_sign:
        return Shift(name, mass, "".join(NOMINAL_RESIDUE_MASS), _ODDS_ON_ANY_RESIDUE)
    return Shift(name, mass, _checked_sites(sites.strip(), source), _ODDS_AT_A_NAMED_SITE)


def _name_and_mass(modification: str, source: str) -> tuple[str, int]:
    """Return the name and nominal mass of a modification given by its mass or its Unimod name."""
    if _NUMBER.fullmatch(modification):
        mass = round(float(modification))
        return f"{mass:+d}", mass
    try:
        entry = unimod.by_name(modification)
    except unimod.UnknownModification:
        raise InputError(
            source, f"{modification!r} is neither a mass nor a Unimod name", "Write it like 16@M."
        ) from None
    return entry.name, round(entry.mass)


def _checked_sites(sites: str, source: str) -> str:
    if sites.lower() in (N_TERM, C_TERM):
        return sites.lower()
    if not sites or not set(sites).issubset(NOMINAL_RESIDUE_MASS):
        raise InputError(
            source, f"{sites!r} is not a site", "After @, put residue letters, N-term or C-term."
        )
    return sites
