"""Many peptides as flat arrays, which is the form that the compiled features need."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Fixed, InvalidPeptide, Peptide, parse_proforma
from pepcharge.prediction.modifications import effect_of

MODIFICATION = np.dtype(
    [
        ("peptide", np.int64),  # the row of the peptide that has it
        ("position", np.int64),  # 0 is the N-terminus, 1 to n the residues, n + 1 the C-terminus
        ("effect", np.int64),  # an `Effect`
        ("mass", np.float64),  # in Da
    ]
)
_NO_PEPTIDE = Peptide("")


class PeptideArrays(NamedTuple):
    """Peptides one after another. Text that was no peptide has a row without residues."""

    letters: np.ndarray  # the residues' ASCII codes
    bounds: np.ndarray  # peptide `i` has `letters[bounds[i]:bounds[i + 1]]`
    modifications: np.ndarray  # of type MODIFICATION, in order of peptide and position
    modification_names: np.ndarray  # their Unimod names

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.bounds)

    @property
    def is_peptide(self) -> np.ndarray:
        return self.lengths > 0

    def rows_with_residue(self, letter: str) -> np.ndarray:
        """Return the row of the peptide for each occurrence of the residue."""
        places = np.flatnonzero(self.letters == ord(letter))
        return np.searchsorted(self.bounds, places, side="right") - 1

    def rows_with_modification(self, name: str) -> np.ndarray:
        """Return the row of the peptide for each occurrence of the modification."""
        return self.modifications["peptide"][self.modification_names == name]


def peptide_arrays(texts: Sequence[str]) -> PeptideArrays:
    """Parse peptides in ProForma, and return them as arrays with a row for each text."""
    sequences = []
    modifications = []
    names = []
    for row, text in enumerate(texts):
        try:
            peptide = parse_proforma(text)
        except (InvalidPeptide, unimod.UnknownModification):
            peptide = _NO_PEPTIDE
        sequences.append(peptide.sequence)
        for position, name in peptide.modifications:
            effect, mass = _effect_and_mass(name, _site(peptide.sequence, position))
            modifications.append((row, position, effect, mass))
            names.append(name)
    return _unmodified(sequences)._replace(
        modifications=np.array(modifications, MODIFICATION),
        modification_names=np.array(names, object),
    )


def digest_arrays(sequences: Sequence[str], fixed: Fixed) -> PeptideArrays:
    """Return the arrays of sequences of known residues that have only fixed modifications.

    This spares a FASTA's peptides being written in ProForma and parsed again, which would add a
    fifth to the time for a proteome. Of two modifications on one site, the first is taken.
    """
    peptides = _unmodified(sequences)
    name_by_site: dict[str, str] = {}
    for site, name in fixed:
        name_by_site.setdefault(site, name)

    modifications = peptides.modifications
    names = []
    for site, name in name_by_site.items():
        on_site = _on_every_site(peptides, site, name)
        modifications = np.append(modifications, on_site)
        names += [name] * len(on_site)
    order = np.lexsort([modifications["position"], modifications["peptide"]])
    return peptides._replace(
        modifications=modifications[order], modification_names=np.array(names, object)[order]
    )


def _unmodified(sequences: Sequence[str]) -> PeptideArrays:
    return PeptideArrays(
        letters=np.frombuffer("".join(sequences).encode("ascii"), np.uint8),
        bounds=np.cumsum([0, *map(len, sequences)]),
        modifications=np.zeros(0, MODIFICATION),
        modification_names=np.zeros(0, object),
    )


def _on_every_site(peptides: PeptideArrays, site: str, name: str) -> np.ndarray:
    """Return a MODIFICATION for each occurrence of the site, which is a residue or a terminus."""
    if site == unimod.N_TERM:
        rows = np.arange(len(peptides.lengths))
        positions = np.zeros_like(rows)
    elif site == unimod.C_TERM:
        rows = np.arange(len(peptides.lengths))
        positions = peptides.lengths + 1
    else:
        rows = peptides.rows_with_residue(site)
        positions = np.flatnonzero(peptides.letters == ord(site)) - peptides.bounds[rows] + 1
    effect, mass = _effect_and_mass(name, site)
    modifications = np.zeros(len(rows), MODIFICATION)
    modifications["peptide"] = rows
    modifications["position"] = positions
    modifications["effect"] = effect
    modifications["mass"] = mass
    return modifications


def _site(sequence: str, position: int) -> str:
    if position == 0:
        return unimod.N_TERM
    if position > len(sequence):
        return unimod.C_TERM
    return sequence[position - 1]


@cache
def _effect_and_mass(name: str, site: str) -> tuple[int, float]:
    return effect_of(name, site).value, unimod.by_name(name).mass
