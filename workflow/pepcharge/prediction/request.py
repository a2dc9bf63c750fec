"""One call of `predict`, from its files and options to its table."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.prediction.instrument import Instrument
from pepcharge.prediction.measured import read_measured
from pepcharge.prediction.model import SHIPPED, read_model
from pepcharge.prediction.peptides import given_peptides, read_peptides
from pepcharge.prediction.precursors import precursor_list
from pepcharge.prediction.predict import UNREAD, fit_to, predict_csds
from pepcharge.prediction.settings import PredictionSettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.own_files import check_outputs
from pepcharge.support.tables import write_table


def predict_request(
    peptides: StrPath | Iterable[str],
    output: StrPath | None,
    like: StrPath | None,
    model_file: StrPath | None,
    settings: PredictionSettings,
) -> pd.DataFrame:
    """Return the table of CSDs, or of precursors if the settings ask, and write it to `output`.

    The table's `attrs` hold the numbers of `peptides`, of `unread` rows and of `flagged` ones, the
    `fit` to the run `like` (or None) and, for precursors, the `saving`.
    """
    low_mz, high_mz = settings.mz_window or (0, np.inf)
    shortest, longest = settings.lengths
    if not low_mz < high_mz or shortest > longest:
        raise InputError("predict", "a range ends before it starts", "Give the lower end first.")
    peptide_file = peptides if isinstance(peptides, str | os.PathLike) else None
    check_outputs([peptide_file, like, model_file or SHIPPED], named=[output])

    model = read_model(model_file)
    fit = fit_to(read_measured(like), model, like) if like else None
    instrument = fit.instrument if fit else Instrument()
    if isinstance(peptides, str | os.PathLike):
        peptide_list = read_peptides(peptides, settings)
    else:
        peptide_list = given_peptides(peptides, settings)
    table = predict_csds(peptide_list, model, instrument)

    unread = int(table["flag"].eq(UNREAD).sum())
    if peptide_file is not None and unread == len(table):
        raise _no_peptide_in(peptide_file, peptide_list.texts)
    attributes: dict[str, Any] = {
        "peptides": len(table),
        "unread": unread,
        "fit": fit,
        "flagged": int(table["flag"].ne("").sum()) - unread,
    }
    if settings.min_share is not None or settings.mz_window:
        table, saving = precursor_list(table, settings.min_share or 0, (low_mz, high_mz))
        attributes["saving"] = saving
    else:
        del table["mass"]

    if output is not None:
        write_table(table, output, decimals=5)
    table.attrs = attributes
    return table


def _no_peptide_in(path: StrPath, texts: list[str]) -> InputError:
    cause = "it gives no peptide that can be read"
    if texts:
        cause += f", such as {texts[0]!r}"
    return InputError(path, cause, "Write them like AM[Oxidation]K.")
