"""From peptides to a table of their CSDs, with flags on those unlike the training data."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from pepcharge.chemistry.csd import P_COLUMNS, mean_charge
from pepcharge.prediction.features import Described, describe
from pepcharge.prediction.instrument import (
    LEAST_PEPTIDES,
    Fit,
    Instrument,
    Predicted,
    fit_instrument,
)
from pepcharge.prediction.measured import hidden_charges
from pepcharge.prediction.model import Model, softmax
from pepcharge.prediction.modifications import is_isotope_label
from pepcharge.prediction.peptide_arrays import PeptideArrays, peptide_arrays
from pepcharge.prediction.peptides import PeptideList
from pepcharge.support.errors import InputError
from pepcharge.support.threads import available_cores, ordered_map

UNREAD = "not a peptide in ProForma"
_CHUNK_SIZE = 8192  # peptides whose features are in memory at once, on each thread
_MOST_THREADS = 4


class _Chunk(NamedTuple):
    shares: np.ndarray
    mass: np.ndarray
    flags: np.ndarray


def predict_csds(peptides: PeptideList, model: Model, instrument: Instrument) -> pd.DataFrame:
    """Return `peptide`, `p1` to `p5`, `mean_charge`, `flag` and `mass` (Da) for each text.

    Text that is no peptide in ProForma gets NaN shares and the flag UNREAD.
    """

    def predict_chunk(first: int) -> _Chunk:
        arrays = peptides.arrays(slice(first, first + _CHUNK_SIZE))
        predicted, flags = predicted_logits(arrays, model)
        shares = softmax(instrument.logits(predicted))
        shares[flags == UNREAD] = np.nan
        return _Chunk(shares, predicted.mass, flags)

    # No peptides still make one chunk, which gives the empty table its columns.
    starts = range(0, max(len(peptides.texts), 1), _CHUNK_SIZE)
    threads = min(available_cores(), _MOST_THREADS)
    with threadpool_limits(1):  # BLAS on more threads would round differently
        chunks = list(ordered_map(predict_chunk, starts, threads))

    shares = np.concatenate([chunk.shares for chunk in chunks])
    table = pd.DataFrame(shares, columns=P_COLUMNS)
    table.insert(0, "peptide", pd.Series(peptides.texts, dtype=object))
    table["mean_charge"] = mean_charge(shares)
    table["flag"] = np.concatenate([chunk.flags for chunk in chunks])
    table["mass"] = np.concatenate([chunk.mass for chunk in chunks])
    return table


def predicted_logits(peptides: PeptideArrays, model: Model) -> tuple[Predicted, np.ndarray]:
    """Return the prediction for the model's average instrument, and each peptide's flag."""
    described = describe(peptides)
    logits = model.logits(described.features).astype(float)
    return Predicted(logits, described.mass, described.sites), _flags(peptides, described, model)


def fit_to(measured: pd.DataFrame, model: Model, source: object) -> Fit:
    """Fit an instrument to one run's CSDs. `source` names them in messages."""
    predicted, flags = predicted_logits(peptide_arrays(list(measured["peptide"])), model)
    usable = flags != UNREAD
    if usable.sum() < max(LEAST_PEPTIDES, len(usable) / 2):
        cause = f"only {usable.sum()} of its {len(usable)} peptides can be used"
        raise InputError(source, cause, "Give a run with 40 or more, written in ProForma.")
    shares = measured[P_COLUMNS].to_numpy(float)
    hidden = hidden_charges(measured)
    return fit_instrument(predicted.rows(usable), shares[usable], hidden[usable])


def _flags(peptides: PeptideArrays, described: Described, model: Model) -> np.ndarray:
    """Return each peptide's reasons to doubt its prediction, as text that is blank for none."""
    flags = np.full(len(described.mass), "", object)

    def add_flag(rows: np.ndarray, text: str) -> None:
        # A row that is listed twice is assigned the same text twice, and so flagged once.
        flags[rows] = [f"{earlier}; {text}" if earlier else text for earlier in flags[rows]]

    add_flag(_is_outside(described.length, model.info["length"]), "length outside training")
    add_flag(_is_outside(described.mass, model.info["mass"]), "mass outside training")
    add_flag(_is_outside(described.sites, model.info["sites"]), "basic sites outside training")

    untrained = set(peptides.modification_names) - set(model.info["modifications"])
    for name in sorted(untrained):
        if not is_isotope_label(name):
            add_flag(peptides.rows_with_modification(name), f"untrained {name}")

    rare = np.union1d(peptides.rows_with_residue("U"), peptides.rows_with_residue("O"))
    add_flag(rare, "rare residue")
    if model.info["simulated"]:
        add_flag(peptides.is_peptide, "model trained on simulated runs")
    flags[~peptides.is_peptide] = UNREAD
    return flags


def _is_outside(values: np.ndarray, trained_range: list[float]) -> np.ndarray:
    low, high = trained_range
    return (values < low) | (values > high)
