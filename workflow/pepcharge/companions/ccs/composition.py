"""Modified residues that a model was not trained on, estimated from their atoms.

The network reads the nearest token that it knows. The atoms left over then move the ion along
its charge's power law, as far as an ordinary piece of peptide of the same bulk would.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUES
from pepcharge.companions.ccs.encoding import token_modifications

# In daltons of ordinary peptide. `benchmarks/ccs_modifications.py` fits it to IM2Deep's reference
# table (Apache-2.0), where a hydrogen counts as much as a heavier atom.
BULK_PER_ATOM = 6.6
_LEAST_SHARE = 0.1  # of its bulk that a peptide keeps, whatever a modification takes away


class StandIn(NamedTuple):
    token: str  # the one that the network reads
    bulk: float  # of the atoms that it lacks
    estimated: bool  # False where only isotopes differ


def stand_in(token: str, known: Mapping[str, int]) -> StandIn | None:
    """`known` counts each token's examples. None for a residue that is unknown in any form."""
    by_count = sorted(known, key=lambda other: -known[other])
    forms = [other for other in by_count if other[0] == token[0]]
    if not forms or not (token_modifications(token) or any(map(_is_labelled, forms))):
        return None
    atoms = token_atoms(token)
    # Deamidated N is D, and a substitution is the residue that it gives.
    residues = [other for other in by_count if other in RESIDUES and token[0] in RESIDUES]
    for twin in (*forms, *residues):
        if token_atoms(twin) == atoms:
            isotopic = twin[0] == token[0] and (_is_labelled(token) or _is_labelled(twin))
            return StandIn(twin, 0.0, not isotopic)
    if not token_modifications(token):
        return None
    base = token[0] if token[0] in known else forms[0]
    return StandIn(base, BULK_PER_ATOM * extra_atoms(token, base), True)


def extra_atoms(token: str, base: str) -> int:
    return sum(token_atoms(token).values()) - sum(token_atoms(base).values())


def growth(mass: np.ndarray, bulk: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    """The factor by which this much more bulk raises a cross section."""
    return np.maximum(1 + bulk / mass, _LEAST_SHARE) ** exponent


@cache
def token_atoms(token: str) -> dict[str, int]:
    """By element: a heavy isotope takes up the room of a light one."""
    atoms = Counter(RESIDUES.get(token[0], {}))
    for name in token_modifications(token):
        for atom, count in unimod.by_name(name).composition.items():
            atoms[atom.lstrip("0123456789")] += count
    return {atom: count for atom, count in atoms.items() if count}


def is_phosphorylated(peptide: Peptide) -> bool:
    """By atoms, since Unimod has names of their own for labelled phosphosites."""
    phosphate = token_atoms("^[Phospho]")
    return any(token_atoms(f"^[{name}]") == phosphate for _, name in peptide.modifications)


def _is_labelled(token: str) -> bool:
    compositions = (unimod.by_name(name).composition for name in token_modifications(token))
    return any(atom[0].isdigit() for composition in compositions for atom in composition)
