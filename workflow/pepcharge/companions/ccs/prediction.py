"""Cross sections and charges for peptides given as text, with a flag on every doubtful row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import Fixed
from pepcharge.companions.ccs.encoding import MAX_RESIDUES, Encoded, token_label, tokens_of
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.network import BATCH, Network
from pepcharge.companions.ccs.parallel import in_threads
from pepcharge.companions.ccs.tables import parse_charges, parse_peptide
from pepcharge.support.progress import progress

_RARE_COUNT, _RARE_SHARE = 1000, 0.001


@dataclass(frozen=True)
class Peptides:
    """Distinct peptides in sorted order, so that the order of rows changes nothing."""

    encoded: Encoded
    mass: np.ndarray
    usable: np.ndarray
    flags: np.ndarray
    of_row: np.ndarray


@dataclass(frozen=True)
class Ions:
    """The distinct ions that the model can take. `of_row` is -1 for all other rows."""

    encoded: Encoded
    states: np.ndarray
    mz: np.ndarray
    of_row: np.ndarray
    row_flags: np.ndarray

    def by_row(self, values: np.ndarray) -> np.ndarray:
        return np.append(values, np.nan)[self.of_row]


def encode_peptides(model: Model, texts: Sequence[str], fixed: Fixed = ()) -> Peptides:
    of_row, distinct = pd.factorize(np.array(texts, object), sort=True, use_na_sentinel=False)
    number = model.token_numbers.__getitem__
    numbered, flags = [], []
    for text in distinct:
        tokens, flag = [0], ""
        if isinstance(peptide := parse_peptide(text if isinstance(text, str) else "", fixed), str):
            flag = peptide
        elif len(peptide.sequence) > MAX_RESIDUES:
            flag = f"over {MAX_RESIDUES} residues"
        else:
            try:
                tokens = [*map(number, tokens_of(peptide))]
            except KeyError as error:
                flag = f"not trained on {token_label(error.args[0])}"
        numbered.append(tokens)
        flags.append(flag)
    encoded, notes = Encoded.of(numbered), np.array(flags, object)
    usable = notes == ""

    shortest, longest = model.length_range
    outside = usable & ((encoded.widths - 2 < shortest) | (encoded.widths - 2 > longest))
    _add_flag(notes, outside, f"extrapolated: trained on {shortest} to {longest} residues")
    rare = min(_RARE_COUNT, _RARE_SHARE * model.about.get("training_rows", 0))
    for index, (token, count) in enumerate(zip(model.tokens, model.token_counts, strict=True)):
        if count < rare:
            holds = encoded.totals((np.arange(len(model.tokens)) == index).astype(float)) > 0
            _add_flag(notes, usable & holds, f"rare in training: {token_label(token)}")
    return Peptides(encoded, encoded.totals(model.token_masses), usable, notes, of_row)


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
    mass = peptides.mass[which]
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
        mass_to_mz(mass, np.array(model.charges)[states]),
        of_row,
        flags,
    )


def predict_ccs(
    model: Model,
    peptides: Sequence[str],
    charges: Sequence[object],
    fixed: Fixed = (),
    threads: int = 1,
) -> pd.DataFrame:
    """`mz`, `ccs` and `ccs_flag` for each row. Where the model cannot say, `ccs` is NaN."""
    ions, network = encode_ions(model, peptides, charges, fixed), Network(model)
    ccs = np.empty(len(ions.states))

    def fill(batch: np.ndarray) -> None:
        ccs[batch] = network.ccs(ions.encoded.matrix(batch), ions.states[batch])

    _in_batches(fill, ions.encoded, np.arange(len(ccs)), threads)
    return pd.DataFrame(
        {"mz": ions.by_row(ions.mz), "ccs": ions.by_row(ccs), "ccs_flag": ions.row_flags}
    )


def predict_charge(
    model: Model, peptides: Sequence[str], fixed: Fixed = (), threads: int = 1
) -> pd.DataFrame:
    """The likeliest `charge` of each row, its `charge_probability`, and `charge_flag`."""
    parsed, network = encode_peptides(model, peptides, fixed), Network(model)
    charge, probability = np.full((2, len(parsed.mass)), np.nan)

    def fill(batch: np.ndarray) -> None:
        probabilities = network.charge_probabilities(parsed.encoded.matrix(batch))
        charge[batch] = np.array(model.charges)[probabilities.argmax(axis=0)]
        probability[batch] = probabilities.max(axis=0)

    _in_batches(fill, parsed.encoded, np.flatnonzero(parsed.usable), threads)
    return pd.DataFrame(
        {
            "charge": pd.array(charge[parsed.of_row], "Int64"),
            "charge_probability": probability[parsed.of_row].round(4),
            "charge_flag": parsed.flags[parsed.of_row],
        }
    )


def network_features(
    model: Model, peptides: Sequence[str], charges: Sequence[object]
) -> np.ndarray:
    """What the recurrent layers hand to the regression: rows by features, NaN if flagged out."""
    ions, network = encode_ions(model, peptides, charges), Network(model)
    features = np.full((len(ions.states) + 1, 4 * model.hidden), np.nan, np.float32)

    def fill(batch: np.ndarray) -> None:
        features[batch] = network.features(ions.encoded.matrix(batch), ions.states[batch]).T

    _in_batches(fill, ions.encoded, np.arange(len(ions.states)), 1)
    return features[ions.of_row]


def _in_batches(
    fill: Callable[[np.ndarray], None], encoded: Encoded, rows: np.ndarray, threads: int
) -> None:
    batches = list(encoded.batches(rows, BATCH))
    with progress("predicting", len(rows), " ions") as advance:
        for _, batch in zip(in_threads(fill, batches, threads), batches, strict=True):
            advance(len(batch))


def _add_flag(flags: np.ndarray, where: np.ndarray, reason: str) -> None:
    flags[where] = [f"{flag}; {reason}" if flag else reason for flag in flags[where]]
