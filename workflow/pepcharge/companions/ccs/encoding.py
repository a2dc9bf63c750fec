"""Peptides as the network reads them: a token for each terminus and each residue.

A token is a site followed by its modifications in brackets. The site is a residue's letter, `^`
for the N-terminus or `$` for the C-terminus. So `[Acetyl]-AM[Oxidation]K` has the five tokens
`^[Acetyl]`, `A`, `M[Oxidation]`, `K` and `$`. A model gives a number to each token that it knows.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUE_MASS, WATER_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM

MAX_RESIDUES = 200
TERMINI = 2  # the tokens of a peptide that are not residues

# The C-terminus carries the water, so that the tokens' masses add up to the peptide's.
_SITE_MASS = RESIDUE_MASS | {N_TERM: 0.0, C_TERM: WATER_MASS}
_TERMINUS_LABELS = {N_TERM: "N-term", C_TERM: "C-term"}


def tokens_of(peptide: Peptide) -> list[str]:
    """Return the peptide's tokens. A token's index is its position in `Peptide.modifications`."""
    tokens = list(N_TERM + peptide.sequence + C_TERM)
    for position, name in peptide.modifications:
        tokens[position] += f"[{name}]"
    return tokens


def token_site(token: str) -> str:
    """Return the residue or the terminus without its modifications: `M` for `M[Oxidation]`."""
    return token[0]


def token_modifications(token: str) -> list[str]:
    """Return the Unimod names of the token's modifications."""
    bracketed_names = token[1:]
    if not bracketed_names:
        return []
    return bracketed_names[1:-1].split("][")


def token_mass(token: str) -> float:
    """Return the token's monoisotopic mass in daltons, with its modifications."""
    added_mass = sum(unimod.by_name(name).mass for name in token_modifications(token))
    return _SITE_MASS[token_site(token)] + added_mass


def token_label(token: str) -> str:
    """Return the token as users see it, with `N-term` and `C-term` spelled out."""
    site = token_site(token)
    bracketed_names = token[1:]
    return _TERMINUS_LABELS.get(site, site) + bracketed_names


@dataclass(frozen=True)
class Encoded:
    """The token numbers of many peptides, end to end in one array."""

    tokens: np.ndarray
    starts: np.ndarray  # where in `tokens` each peptide begins
    widths: np.ndarray  # how many tokens each peptide has: its residues and both termini

    @classmethod
    def from_lists(cls, token_numbers: Sequence[Sequence[int]]) -> "Encoded":
        """Join the peptides, each of which is given as a list of token numbers."""
        widths = np.array([len(numbers) for numbers in token_numbers], np.int64)
        tokens = np.fromiter(chain.from_iterable(token_numbers), np.int16, int(widths.sum()))
        starts = np.cumsum(widths) - widths
        return cls(tokens, starts, widths)

    @classmethod
    def from_peptides(cls, peptides: Iterable[Peptide], known_tokens: Sequence[str]) -> "Encoded":
        """Encode peptides that have only known tokens. A token's number is its index there."""
        number_of = {token: number for number, token in enumerate(known_tokens)}
        token_numbers = []
        for peptide in peptides:
            token_numbers.append([number_of[token] for token in tokens_of(peptide)])
        return cls.from_lists(token_numbers)

    @property
    def lengths(self) -> np.ndarray:
        """The number of residues of each peptide."""
        return self.widths - TERMINI

    def totals(self, value_of_token: np.ndarray) -> np.ndarray:
        """Add up a value, such as mass, over each peptide's tokens. Not for use after `take`."""
        if len(self.starts) == 0:
            return np.zeros(0)
        return np.add.reduceat(value_of_token[self.tokens], self.starts)

    def take(self, rows: np.ndarray) -> "Encoded":
        """Return only the peptides of these rows, which may repeat, without copying any tokens."""
        return Encoded(self.tokens, self.starts[rows], self.widths[rows])

    def batches(self, rows: np.ndarray, max_size: int) -> Iterator[np.ndarray]:
        """Split `rows` into batches of one peptide length each, so that no peptide is padded."""
        by_width = rows[np.argsort(self.widths[rows], kind="stable")]
        first_of_next_width = np.flatnonzero(np.diff(self.widths[by_width])) + 1
        for same_width in np.split(by_width, first_of_next_width):
            if len(same_width):
                yield from np.array_split(same_width, math.ceil(len(same_width) / max_size))

    def matrix(self, batch: np.ndarray) -> np.ndarray:
        """Return the token numbers of one of `batches`, with the shape (positions, peptides)."""
        width = self.widths[batch[0]]
        positions = np.arange(width)[:, np.newaxis]
        return self.tokens[self.starts[batch] + positions]
