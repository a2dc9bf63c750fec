"""Cross sections and charges for peptides given as text, with a flag on every doubtful row."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed
from pepcharge.companions.ccs.encoding import Encoded
from pepcharge.companions.ccs.ions import Ions, encode_ions, encode_peptides, share_out
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.network import BATCH, Network
from pepcharge.companions.ccs.parallel import in_threads
from pepcharge.support.progress import progress


def predict_ccs(
    model: Model,
    peptides: Sequence[str],
    charges: Sequence[object],
    fixed: Fixed = (),
    threads: int = 1,
) -> pd.DataFrame:
    """`mz`, `ccs` and `ccs_flag` for each row. Where the model cannot say, `ccs` is NaN."""
    mz, ccs = np.empty((2, len(peptides)))
    flags = np.empty(len(peptides), object)
    for own, rows, ions in share_out(model, peptides, charges, fixed):
        mz[rows], flags[rows] = ions.by_row(ions.mz), ions.row_flags
        ccs[rows] = ions.by_row(_cross_sections(Network(own), ions, threads))
    return pd.DataFrame({"mz": mz, "ccs": ccs, "ccs_flag": flags})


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


def _cross_sections(network: Network, ions: Ions, threads: int) -> np.ndarray:
    ccs = np.empty(len(ions.states))

    def fill(batch: np.ndarray) -> None:
        ccs[batch] = network.ccs(ions.encoded.matrix(batch), ions.states[batch])

    _in_batches(fill, ions.encoded, np.arange(len(ccs)), threads)
    return ccs * ions.growth


def _in_batches(
    fill: Callable[[np.ndarray], None], encoded: Encoded, rows: np.ndarray, threads: int
) -> None:
    batches = list(encoded.batches(rows, BATCH))
    with progress("predicting", len(rows), " ions") as advance:
        for _, batch in zip(in_threads(fill, batches, threads), batches, strict=True):
            advance(len(batch))
