"""Peptides and charges, given as text, as a model takes them, with a flag on any doubtful row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import Fixed
from pepcharge.companions.ccs.composition import StandIn, growth, is_phosphorylated, stand_in
from pepcharge.companions.ccs.encoding import (
    MAX_RESIDUES,
    Encoded,
    token_label,
    token_mass,
    tokens_of,
)
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.tables import parse_charges, parse_peptide

_RARE_COUNT, _RARE_SHARE = 1000, 0.001

Replaced = dict[int, tuple[str, StandIn]]
"""By position, a token that the model does not know and what is read in its place."""


@dataclass(frozen=True)
class Peptides:
    """Distinct peptides in sorted order, so that the order of rows changes nothing."""

    encoded: Encoded
    mass: np.ndarray
    usable: np.ndarray
    flags: np.ndarray
    of_row: np.ndarray
    replaced: dict[int, Replaced]  # by peptide


@dataclass(frozen=True)
class Ions:
    """The distinct ions that the model can take. `of_row` is -1 for all other rows."""

    encoded: Encoded
    states: np.ndarray
    mz: np.ndarray
    of_row: np.ndarray
    row_flags: np.ndarray
    replaced: dict[int, Replaced]  # by ion
    growth: np.ndarray  # the factor on the network's value, for the atoms that it did not read

    def by_row(self, values: np.ndarray) -> np.ndarray:
        return np.append(values, np.nan)[self.of_row]


def encode_peptides(model: Model, texts: Sequence[str], fixed: Fixed = ()) -> Peptides:
    of_row, distinct = pd.factorize(np.array(texts, object), sort=True, use_na_sentinel=False)
    number = model.token_numbers.__getitem__
    counts = dict(zip(model.tokens, model.token_counts, strict=True))
    nearest = cache(partial(_stand_in, known=counts, estimates=model.target == "ccs"))
    numbered, flags = [], []
    replaced: dict[int, Replaced] = {}
    for index, text in enumerate(distinct):
        tokens, flag = [0], ""
        if isinstance(peptide := parse_peptide(text if isinstance(text, str) else "", fixed), str):
            flag = peptide
        elif len(peptide.sequence) > MAX_RESIDUES:
            flag = f"over {MAX_RESIDUES} residues"
        else:
            spelled = tokens_of(peptide)
            try:
                tokens = [*map(number, spelled)]
            except KeyError:
                try:
                    own = {n: (t, nearest(t)) for n, t in enumerate(spelled) if t not in counts}
                except KeyError as error:
                    flag = f"not trained on {token_label(error.args[0])}"
                else:
                    tokens = [
                        number(own[n][1].token if n in own else t) for n, t in enumerate(spelled)
                    ]
                    replaced[index] = own
        numbered.append(tokens)
        flags.append(flag)
    encoded, notes = Encoded.of(numbered), np.array(flags, object)
    usable, mass = notes == "", encoded.totals(model.token_masses)
    for index, own in replaced.items():
        mass[index] += sum(token_mass(t) - token_mass(read.token) for t, read in own.values())
        if labels := sorted({token_label(t) for t, read in own.values() if read.estimated}):
            notes[index] = f"estimated from composition: not trained on {', '.join(labels)}"

    shortest, longest = model.length_range
    outside = usable & ((encoded.widths - 2 < shortest) | (encoded.widths - 2 > longest))
    _add_flag(notes, outside, f"extrapolated: trained on {shortest} to {longest} residues")
    rare = min(_RARE_COUNT, _RARE_SHARE * model.about.get("training_rows", 0))
    for index, (token, count) in enumerate(zip(model.tokens, model.token_counts, strict=True)):
        if count < rare:
            holds = encoded.totals((np.arange(len(model.tokens)) == index).astype(float)) > 0
            _add_flag(notes, usable & holds, f"rare in training: {token_label(token)}")
    return Peptides(encoded, mass, usable, notes, of_row, replaced)


def encode_ions(
    model: Model, texts: Sequence[str], charges: Sequence[object], fixed: Fixed = ()
) -> Ions:
    peptides, parsed = encode_peptides(model, texts, fixed), parse_charges(charges)
    flags = peptides.flags[peptides.of_row]
    known = np.isin(parsed, model.charges)
    for charge in np.unique(parsed[~known]):
        reason = f"not trained on charge {charge}" if charge else "charge is not 1, 2, 3, ..."
        _add_flag(flags, parsed == charge, reason)
    rows = np.flatnonzero(known & peptides.usable[peptides.of_row])
    keys = peptides.of_row[rows] * len(model.charges) + np.searchsorted(model.charges, parsed[rows])
    of_row = np.full(len(parsed), -1)
    distinct, of_row[rows] = np.unique(keys, return_inverse=True)
    which, states = np.divmod(distinct, len(model.charges))
    replaced = {
        ion: own for ion, n in enumerate(which.tolist()) if (own := peptides.replaced.get(n))
    }
    bulk = np.zeros(len(which))
    for ion, own in replaced.items():
        bulk[ion] = sum(read.bulk for _, read in own.values())
    mass = peptides.encoded.totals(model.token_masses)[which]  # as the network reads it
    for state, (charge, (low, high)) in enumerate(
        zip(model.charges, model.mass_ranges, strict=True)
    ):
        outside = (states == state) & ((mass < low - 1e-6) | (mass > high + 1e-6))
        reason = f"extrapolated: charge {charge} was trained from {low:.0f} to {high:.0f} Da"
        _add_flag(flags, np.append(outside, False)[of_row], reason)
    encoded = peptides.encoded
    return Ions(
        Encoded(encoded.tokens, encoded.starts[which], encoded.widths[which]),
        states,
        mass_to_mz(peptides.mass[which], np.array(model.charges)[states]),
        of_row,
        flags,
        replaced,
        growth(mass, bulk, np.array(model.trends)[states, 1]),
    )


def share_out(
    model: Model, texts: Sequence[str], charges: Sequence[object], fixed: Fixed = ()
) -> Iterator[tuple[Model, np.ndarray, Ions]]:
    """Each of the model's networks, the rows that fall to it, and their ions."""
    cells, states = np.array(texts, object), np.array(charges, object)
    parts = [(model, np.arange(len(cells)))]
    if model.phospho:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        handed = np.array([_has_phosphate(text, fixed) for text in distinct], bool)[codes]
        handed[handed] = np.isin(parse_charges(states[handed]), model.phospho.charges)
        parts = [(model, np.flatnonzero(~handed)), (model.phospho, np.flatnonzero(handed))]
    for own, rows in parts:
        if len(rows):
            yield own, rows, encode_ions(own, cells[rows].tolist(), states[rows].tolist(), fixed)


def _has_phosphate(text: object, fixed: Fixed) -> bool:
    if not isinstance(text, str) or (text.isalpha() and not fixed):
        return False
    return not isinstance(peptide := parse_peptide(text, fixed), str) and is_phosphorylated(peptide)


def _stand_in(token: str, known: dict[str, int], estimates: bool) -> StandIn:
    """Raises KeyError. A composition tells an ion's size, but not which charge it takes."""
    found = stand_in(token, known)
    if found is None or (found.estimated and not estimates):
        raise KeyError(token)
    return found


def _add_flag(flags: np.ndarray, where: np.ndarray, reason: str) -> None:
    flags[where] = [f"{flag}; {reason}" if flag else reason for flag in flags[where]]
