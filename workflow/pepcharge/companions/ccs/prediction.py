"""Predicting cross sections and charges for peptides that are given as text.

Every function returns a row for each row that it is given, in the same order.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed
from pepcharge.companions.ccs.encoding import Encoded
from pepcharge.companions.ccs.ions import Ions, assign_to_networks, encode_ions
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.network import BATCH_SIZE, Network
from pepcharge.companions.ccs.parallel import in_threads
from pepcharge.companions.ccs.peptides import encode_peptides
from pepcharge.support.progress import progress


def predict_ccs(
    model: Model,
    peptides: Sequence[str],
    charges: Sequence[object],
    fixed: Fixed = (),
    threads: int = 1,
) -> pd.DataFrame:
    """Return the columns `mz`, `ccs` (square angstroms) and `ccs_flag`.

    Where the model cannot predict a row, `mz` and `ccs` are NaN and the flag says why.
    """
    mz = np.empty(len(peptides))
    ccs = np.empty(len(peptides))
    flags = np.empty(len(peptides), object)
    for chosen_model, rows, ions in assign_to_networks(model, peptides, charges, fixed):
        ion_ccs = _cross_sections(Network(chosen_model), ions, threads)
        mz[rows] = ions.by_row(ions.mz)
        ccs[rows] = ions.by_row(ion_ccs)
        flags[rows] = ions.row_flags
    return pd.DataFrame({"mz": mz, "ccs": ccs, "ccs_flag": flags})


def predict_charge(
    model: Model, peptides: Sequence[str], fixed: Fixed = (), threads: int = 1
) -> pd.DataFrame:
    """Return the `charge` likeliest to be the most abundant, `charge_probability` and a flag."""
    distinct = encode_peptides(model, peptides, fixed)
    network = Network(model)
    charge = np.full(len(distinct.mass), np.nan)
    probability = np.full(len(distinct.mass), np.nan)

    def predict_batch(batch: np.ndarray) -> None:
        probabilities = network.charge_probabilities(distinct.encoded.matrix(batch))
        charge[batch] = np.array(model.charges)[probabilities.argmax(axis=0)]
        probability[batch] = probabilities.max(axis=0)

    _for_each_batch(predict_batch, distinct.encoded, np.flatnonzero(distinct.usable), threads)
    return pd.DataFrame(
        {
            "charge": pd.array(charge[distinct.peptide_of_row], "Int64"),
            "charge_probability": probability[distinct.peptide_of_row].round(4),
            "charge_flag": distinct.flags[distinct.peptide_of_row],
        }
    )


def network_features(
    model: Model, peptides: Sequence[str], charges: Sequence[object]
) -> np.ndarray:
    """Return the LSTM's summary of each ion as (rows, features); NaN where it cannot be read."""
    ions = encode_ions(model, peptides, charges)
    network = Network(model)
    features = np.empty((len(ions), model.feature_count), np.float32)

    def compute_batch(batch: np.ndarray) -> None:
        tokens = ions.encoded.matrix(batch)
        features[batch] = network.features(tokens, ions.charge_indices[batch]).T

    _for_each_batch(compute_batch, ions.encoded, np.arange(len(ions)), threads=1)
    return ions.by_row(features)


def _cross_sections(network: Network, ions: Ions, threads: int) -> np.ndarray:
    ccs = np.empty(len(ions))

    def predict_batch(batch: np.ndarray) -> None:
        ccs[batch] = network.ccs(ions.encoded.matrix(batch), ions.charge_indices[batch])

    _for_each_batch(predict_batch, ions.encoded, np.arange(len(ions)), threads)
    return ccs * ions.growth


def _for_each_batch(
    work: Callable[[np.ndarray], None], encoded: Encoded, rows: np.ndarray, threads: int
) -> None:
    """Call `work` on batches of these rows, on several threads and with a progress bar."""

    def work_and_count(batch: np.ndarray) -> int:
        work(batch)
        return len(batch)

    with progress("predicting", len(rows), " ions") as advance:
        for finished in in_threads(work_and_count, encoded.batches(rows, BATCH_SIZE), threads):
            advance(finished)
