"""Many ProForma peptides at once, reduced to what matters for charge: their residues, and what
each modification does to mass and to basic sites."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.residues import RESIDUE_MASS

# What a modification does where it sits.
ADDS_MASS, BLOCKS, TAGS, ACIDIFIES, OXIDISES, LABELS = range(6)
MARK = "*"  # stands for a modification in `Chains.text`

_TAG = re.compile(r"(\[(?:[^\[\]\n]|\[[^\[\]\n]*\])+\])")
_VALID = re.compile(rf"(\*+-)?[{''.join(RESIDUE_MASS)}][{''.join(RESIDUE_MASS)}*]*(-\*+)?")
_CYCLISING = ("Gln->pyro-Glu", "Glu->pyro-Glu", "Pyro-carbamidomethyl", "Ammonia-loss")
_ANYWHERE = "".join(RESIDUE_MASS) + unimod.N_TERM + unimod.C_TERM


class Chains(NamedTuple):
    text: np.ndarray  # the bytes of all peptides, each ended by a line feed
    valid: np.ndarray
    # For each modification, in order:
    owner: np.ndarray
    name: np.ndarray  # blank if it is unknown
    effect: np.ndarray
    shift: np.ndarray


def read_chains(peptides: Sequence[str]) -> Chains:
    joined = "\n".join(peptides) + "\n" * bool(len(peptides))
    if MARK in joined or joined.count("\n") != len(peptides):
        return read_chains([re.sub(r"[*\n]", "?", peptide) for peptide in peptides])
    pieces = _TAG.split(joined)
    found = [
        _effect(before[-1:], tag) for before, tag in zip(pieces[::2], pieces[1::2], strict=False)
    ]
    marked = MARK.join(pieces[::2])
    valid = np.array([bool(_VALID.fullmatch(line)) for line in marked.split("\n")[:-1]], bool)
    text = np.frombuffer(marked.encode("ascii", "replace"), np.uint8)
    owner = np.searchsorted(np.flatnonzero(text == 10), np.flatnonzero(text == ord(MARK)))
    names, effects, shifts = zip(*found, strict=True) if found else ((), (), ())
    name = np.array(names, object)
    valid[owner[name == ""]] = False
    return Chains(text, valid, owner, name, np.array(effects, np.int64), np.array(shifts, float))


@cache
def _effect(before: str, tag: str) -> tuple[str, int, float]:
    on_residue = before in RESIDUE_MASS
    try:
        entry = unimod.resolve(tag[1:-1], f"{before}^$" if on_residue else _ANYWHERE)
    except unimod.UnknownModification:
        return "", ADDS_MASS, 0.0
    atoms, on_amine = entry.composition, before in ("K", "", "\n")
    acyl = atoms.get("O", 0) + atoms.get("18O", 0) > 0 and "C" in atoms and atoms.get("N", 0) <= 0
    if entry.name.startswith("Label:") and "+" not in entry.name:
        effect = LABELS
    elif re.match(r"TMT|[im]TRAQ|shTMT", entry.name):
        effect = TAGS  # each ends in a tertiary amine
    elif entry.name in ("Phospho", "Sulfo") or (entry.name == "Deamidated" and before != "R"):
        effect = ACIDIFIES
    elif entry.name in (*_CYCLISING, "Deamidated") or (
        on_amine and (acyl or entry.name == "Carbamyl")
    ):
        effect = BLOCKS
    else:
        effect = OXIDISES if (entry.name, before) == ("Oxidation", "M") else ADDS_MASS
    return entry.name, effect, entry.mass
