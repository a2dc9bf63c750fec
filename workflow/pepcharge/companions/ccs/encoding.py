"""Peptides as the network reads them: one token per terminus and per (modified) residue."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUE_MASS, WATER_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM

MAX_RESIDUES = 200
_SITE_MASS = RESIDUE_MASS | {N_TERM: 0.0, C_TERM: WATER_MASS}


def tokens_of(peptide: Peptide) -> Sequence[str]:
    """`^[Acetyl]`, `A`, `M[Oxidation]`, `K`, `$`. The index of a token is its position."""
    plain = N_TERM + peptide.sequence + C_TERM
    if not peptide.modifications:
        return plain
    tokens = list(plain)
    for position, name in peptide.modifications:
        tokens[position] += f"[{name}]"
    return tokens


def token_modifications(token: str) -> list[str]:
    return token[2:-1].split("][") if len(token) > 1 else []


def token_mass(token: str) -> float:
    names = token_modifications(token)
    return _SITE_MASS[token[0]] + sum(unimod.by_name(name).mass for name in names)


def token_label(token: str) -> str:
    return {N_TERM: "N-term", C_TERM: "C-term"}.get(token[0], token[0]) + token[1:]


@dataclass(frozen=True)
class Encoded:
    """The token numbers of many peptides, end to end."""

    tokens: np.ndarray
    starts: np.ndarray
    widths: np.ndarray  # residues and both termini

    @classmethod
    def of(cls, numbered: Sequence[Sequence[int]]) -> "Encoded":
        widths = np.fromiter(map(len, numbered), np.int64, len(numbered))
        tokens = np.fromiter(chain.from_iterable(numbered), np.int16, int(widths.sum()))
        return cls(tokens, np.cumsum(widths) - widths, widths)

    def totals(self, per_token: np.ndarray) -> np.ndarray:
        if not len(self.starts):
            return np.zeros(0)
        return np.add.reduceat(per_token[self.tokens], self.starts)

    def batches(self, rows: np.ndarray, size: int) -> Iterator[np.ndarray]:
        """Split `rows` into batches of one peptide length each, so that nothing is padded."""
        rows = rows[np.argsort(self.widths[rows], kind="stable")]
        for group in np.split(rows, np.flatnonzero(np.diff(self.widths[rows])) + 1):
            if len(group):
                yield from np.array_split(group, -(-len(group) // size))

    def matrix(self, batch: np.ndarray) -> np.ndarray:
        """Positions by peptides."""
        return self.tokens[self.starts[batch] + np.arange(self.widths[batch[0]])[:, None]]
