"""From peptides to a table of their CSDs, or of the precursors worth looking for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS, mean_charge
from pepcharge.chemistry.elements import PROTON
from pepcharge.prediction.chains import LABELS, Chains, read_chains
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
from pepcharge.support.errors import InputError
from pepcharge.support.threads import available_cores, ordered_map

_CHUNK = 8192
UNREAD = "not a peptide in ProForma"


class Saving(NamedTuple):
    precursors: int
    usual: int  # all of 2+ to 4+ in the window
    current_kept: float  # the mean over peptides of the share that is listed
    usual_current: float


def predict_csds(peptides: Sequence[str], model: Model, instrument: Instrument) -> pd.DataFrame:
    """A row for each, blank where it is no peptide. `mass` is there for precursors."""

    def chunk(first: int) -> tuple[np.ndarray, ...]:
        predicted, flags = predicted_logits(peptides[first : first + _CHUNK], model)
        p = softmax(instrument.logits(predicted))
        p[flags == UNREAD] = np.nan
        return p, predicted.mass, flags

    with threadpool_limits(1):  # BLAS on more threads would round differently
        parts = ordered_map(chunk, range(0, len(peptides) or 1, _CHUNK), min(available_cores(), 4))
        p, mass, flags = map(np.concatenate, zip(*parts, strict=True))
    columns = {
        "peptide": pd.Series(peptides, dtype=object),
        **dict(zip(P_COLUMNS, p.T, strict=True)),
    }
    return pd.DataFrame(columns | {"mean_charge": mean_charge(p), "flag": flags, "mass": mass})


def predicted_logits(peptides: Sequence[str], model: Model) -> tuple[Predicted, np.ndarray]:
    described = describe(chains := read_chains(peptides))
    logits = model.activations(described.features)[-1].astype(float)
    return Predicted(logits, described.mass, described.sites), _flags(chains, described, model)


def _flags(chains: Chains, described: Described, model: Model) -> np.ndarray:
    flags = np.full(len(chains.valid), "", object)

    def note(rows: np.ndarray, text: str) -> None:
        flags[rows] = [f"{old}; {text}" if old else text for old in flags[rows]]

    for name, words in (("length", "length"), ("mass", "mass"), ("sites", "basic sites")):
        values, (low, high) = getattr(described, name), model.info[name]
        note((values < low) | (values > high), f"{words} outside training")
    for name in sorted(
        set(chains.name[chains.effect != LABELS]) - set(model.info["modifications"])
    ):
        note(np.unique(chains.owner[chains.name == name]), f"untrained {name}")
    rare = np.flatnonzero((chains.text == ord("U")) | (chains.text == ord("O")))
    note(np.unique(np.searchsorted(np.flatnonzero(chains.text == 10), rare)), "rare residue")
    if model.info["simulated"]:
        note(chains.valid, "model trained on simulated runs")
    flags[~chains.valid] = UNREAD
    return flags


def fit_to(measured: pd.DataFrame, model: Model, source: object) -> Fit:
    predicted, flags = predicted_logits(list(measured["peptide"]), model)
    if (read := flags != UNREAD).sum() < max(LEAST_PEPTIDES, len(read) / 2):
        cause = f"only {read.sum()} of its {len(read)} peptides can be used"
        raise InputError(source, cause, "Give a run with 40 or more, written in ProForma.")
    shares, hidden = measured[P_COLUMNS].to_numpy(float), hidden_charges(measured)
    return fit_instrument(predicted.rows(read), shares[read], hidden[read])


def precursor_list(
    csds: pd.DataFrame, min_share: float, window: tuple[float, float]
) -> tuple[pd.DataFrame, Saving]:
    csds = csds[csds["flag"] != UNREAD].drop_duplicates("peptide")
    p, charges = csds[P_COLUMNS].to_numpy(), np.array(CHARGES)
    mz = csds["mass"].to_numpy()[:, None] / charges + PROTON
    inside = (mz >= window[0]) & (mz <= window[1])
    kept, usual = inside & (p >= min_share), inside & (charges >= 2) & (charges <= 4)
    row, column = np.nonzero(kept)
    table = pd.DataFrame(
        {
            "peptide": csds["peptide"].to_numpy()[row],
            "charge": charges[column],
            "mz": mz[kept],
            "share": p[kept],
            "flag": csds["flag"].to_numpy()[row],
        }
    )
    size = max(1, len(p))
    return table, Saving(len(table), int(usual.sum()), p[kept].sum() / size, p[usual].sum() / size)
