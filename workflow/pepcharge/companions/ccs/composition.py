"""Estimates, from their atoms, for modified residues that a model was not trained on.

The network reads the nearest token that it knows, which is called the stand-in. The atoms left
over then move the ion along its charge's power law, as far as an ordinary piece of peptide of the
same bulk would. Bulk is measured in daltons of such ordinary peptide.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from string import digits
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUES
from pepcharge.chemistry.unimod import N_TERM
from pepcharge.companions.ccs.encoding import token_modifications, token_site

# `benchmarks/ccs_modifications.py` fits this to IM2Deep's reference table (Apache-2.0), where a
# hydrogen counts as much as a heavier atom.
BULK_PER_ATOM = 6.6
# A peptide keeps this share of its bulk, whatever a modification takes away.
_MIN_RELATIVE_BULK = 0.1


class StandIn(NamedTuple):
    """What the network reads in place of a token that it does not know."""

    token: str
    bulk: float  # of the atoms that this token lacks; negative if it has too many
    estimated: bool  # False where only isotopes differ, which do not change a cross section


def find_stand_in(token: str, training_counts: Mapping[str, int]) -> StandIn | None:
    """Return the stand-in for an unknown token, or None if nothing known can take its place.

    `training_counts` gives each known token's number of examples. The first choice is a token of
    the same atoms, then the unmodified residue, and then that residue's commonest form.
    """
    site = token_site(token)
    is_modified = bool(token_modifications(token))
    commonest_first = sorted(training_counts, key=lambda known: -training_counts[known])
    forms_of_site = [known for known in commonest_first if token_site(known) == site]
    if not forms_of_site:
        return None
    # A plain residue is served only by its isotope-labelled form: free C is not alkylated C.
    if not is_modified and not any(_is_labelled(form) for form in forms_of_site):
        return None

    candidates = list(forms_of_site)
    if site in RESIDUES:
        # Deamidated N is D, and a substitution is the residue that it gives.
        candidates += [known for known in commonest_first if known in RESIDUES]
    for candidate in candidates:
        if token_atoms(candidate) == token_atoms(token):
            has_label = _is_labelled(token) or _is_labelled(candidate)
            only_isotopes_differ = has_label and token_site(candidate) == site
            return StandIn(candidate, bulk=0.0, estimated=not only_isotopes_differ)
    if not is_modified:
        return None

    nearest = site if site in training_counts else forms_of_site[0]
    return StandIn(nearest, bulk=BULK_PER_ATOM * extra_atoms(token, nearest), estimated=True)


def extra_atoms(token: str, other: str) -> int:
    """Return how many more atoms `token` has than `other`."""
    return sum(token_atoms(token).values()) - sum(token_atoms(other).values())


def growth_factor(mass: np.ndarray, bulk: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    """Return the factor by which added bulk raises a cross section: (1 + bulk / mass) ** exponent.

    Mass and bulk are in daltons, and the exponent is that of the charge's power law.
    """
    relative_bulk = np.maximum(1 + bulk / mass, _MIN_RELATIVE_BULK)
    return relative_bulk**exponent


@cache
def token_atoms(token: str) -> dict[str, int]:
    """Count a token's atoms by element. 13C counts as C, since it takes up the same space."""
    atoms = Counter(RESIDUES.get(token_site(token), {}))
    for name in token_modifications(token):
        for isotope, count in unimod.by_name(name).composition.items():
            element = isotope.lstrip(digits)
            atoms[element] += count
    return {element: count for element, count in atoms.items() if count != 0}


def is_phosphorylated(peptide: Peptide) -> bool:
    """Say whether any modification has the atoms of a phosphate.

    Names would not do, since Unimod has separate ones for isotope-labelled phosphosites.
    """
    phosphate = _modification_atoms("Phospho")
    return any(_modification_atoms(name) == phosphate for _, name in peptide.modifications)


def _modification_atoms(name: str) -> dict[str, int]:
    # A terminus has no atoms of its own.
    return token_atoms(f"{N_TERM}[{name}]")


def _is_labelled(token: str) -> bool:
    """Say whether the token has a heavy isotope, which Unimod writes like `13C`."""
    for name in token_modifications(token):
        if any(isotope[0].isdigit() for isotope in unimod.by_name(name).composition):
            return True
    return False
