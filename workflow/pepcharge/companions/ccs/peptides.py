"""Turning users' peptides into a model's token numbers, with a flag on each doubtful one.

A flag is text for the user. It says why a peptide has no prediction, or why it is less sure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed
from pepcharge.companions.ccs.composition import StandIn, find_stand_in
from pepcharge.companions.ccs.encoding import (
    MAX_RESIDUES,
    Encoded,
    token_label,
    token_mass,
    tokens_of,
)
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.tables import parse_peptide

# A token is rare if its examples are fewer than both this count and this share of the rows.
_RARE_COUNT = 1000
_RARE_SHARE = 0.001
# An unusable peptide keeps its place in the arrays with one token, which is never read.
_PLACEHOLDER = (0,)


class Replacement(NamedTuple):
    """A token that the model does not know, and what it reads in its place."""

    position: int
    token: str
    stand_in: StandIn

    @property
    def missing_mass(self) -> float:
        """How many daltons the stand-in is lighter than the real token."""
        return token_mass(self.token) - token_mass(self.stand_in.token)


@dataclass(frozen=True)
class Peptides:
    """The distinct peptides of a table, sorted so that the order of its rows changes nothing."""

    encoded: Encoded
    mass: np.ndarray  # the true neutral mass, not that of the stand-ins
    usable: np.ndarray  # whether the model can read the peptide
    flags: np.ndarray  # empty text where there is nothing to say
    replacements: dict[int, Sequence[Replacement]]  # by peptide, for those that have any
    peptide_of_row: np.ndarray  # for each row of the table, its index in the arrays above


def encode_peptides(model: Model, texts: Sequence[str], fixed: Fixed = ()) -> Peptides:
    """Encode each distinct peptide of `texts`, after adding the `fixed` modifications to it."""
    peptide_of_row, distinct_texts = pd.factorize(
        np.array(texts, object), sort=True, use_na_sentinel=False
    )
    encoder = _Encoder(model, fixed)
    token_numbers = []
    flags = np.empty(len(distinct_texts), object)
    replacements = {}
    for index, text in enumerate(distinct_texts):
        encoding = encoder.encode(text)
        token_numbers.append(encoding.token_numbers)
        flags[index] = encoding.problem
        if encoding.replacements:
            replacements[index] = encoding.replacements

    encoded = Encoded.from_lists(token_numbers)
    mass = encoded.totals(model.token_masses)
    for index, replaced in replacements.items():
        mass[index] += sum(replacement.missing_mass for replacement in replaced)

    usable = flags == ""
    peptides = Peptides(encoded, mass, usable, flags, replacements, peptide_of_row)
    _flag_estimates(peptides)
    _flag_unusual_lengths(peptides, model)
    _flag_rare_tokens(peptides, model)
    return peptides


def add_flag(flags: np.ndarray, where: np.ndarray, reason: str) -> None:
    """Append `reason` to the flags at which the mask `where` is true."""
    flags[where] = [f"{flag}; {reason}" if flag else reason for flag in flags[where]]


class _Encoding(NamedTuple):
    """One peptide as the model reads it, or the problem that keeps it from being read."""

    token_numbers: Sequence[int] = _PLACEHOLDER
    replacements: Sequence[Replacement] = ()
    problem: str = ""


class _Encoder:
    """Encodes one peptide at a time, and remembers the stand-ins that it has looked up."""

    def __init__(self, model: Model, fixed: Fixed) -> None:
        self._model = model
        self._fixed = fixed
        self._stand_ins: dict[str, StandIn | None] = {}

    def encode(self, cell: object) -> _Encoding:
        """Return the token numbers of a table's cell, with stand-ins for unknown tokens."""
        text = cell if isinstance(cell, str) else ""
        peptide = parse_peptide(text, self._fixed)
        if isinstance(peptide, str):
            return _Encoding(problem=peptide)
        if len(peptide.sequence) > MAX_RESIDUES:
            return _Encoding(problem=f"over {MAX_RESIDUES} residues")

        number_of = self._model.token_numbers
        token_numbers = []
        replacements = []
        for position, token in enumerate(tokens_of(peptide)):
            if token in number_of:
                token_numbers.append(number_of[token])
                continue
            stand_in = self._stand_in(token)
            if stand_in is None:
                return _Encoding(problem=f"not trained on {token_label(token)}")
            token_numbers.append(number_of[stand_in.token])
            replacements.append(Replacement(position, token, stand_in))
        return _Encoding(token_numbers, replacements)

    def _stand_in(self, token: str) -> StandIn | None:
        if token not in self._stand_ins:
            stand_in = find_stand_in(token, self._model.training_counts)
            # A composition tells an ion's size, but not which charge it takes.
            if stand_in is not None and stand_in.estimated and self._model.target != "ccs":
                stand_in = None
            self._stand_ins[token] = stand_in
        return self._stand_ins[token]


def _flag_estimates(peptides: Peptides) -> None:
    for index, replacements in peptides.replacements.items():
        labels = {token_label(each.token) for each in replacements if each.stand_in.estimated}
        if labels:
            listed = ", ".join(sorted(labels))
            peptides.flags[index] = f"estimated from composition: not trained on {listed}"


def _flag_unusual_lengths(peptides: Peptides, model: Model) -> None:
    shortest, longest = model.length_range
    lengths = peptides.encoded.lengths
    outside = (lengths < shortest) | (lengths > longest)
    reason = f"extrapolated: trained on {shortest} to {longest} residues"
    add_flag(peptides.flags, peptides.usable & outside, reason)


def _flag_rare_tokens(peptides: Peptides, model: Model) -> None:
    enough_examples = min(_RARE_COUNT, _RARE_SHARE * model.about.get("training_rows", 0))
    for token, count in model.training_counts.items():
        if count >= enough_examples:
            continue
        is_this_token = np.zeros(len(model.tokens))
        is_this_token[model.token_numbers[token]] = 1
        has_token = peptides.encoded.totals(is_this_token) > 0
        reason = f"rare in training: {token_label(token)}"
        add_flag(peptides.flags, peptides.usable & has_token, reason)
