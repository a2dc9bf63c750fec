"""One call of `predict`, from its files to its table."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import checked_fixed
from pepcharge.prediction.instrument import Instrument
from pepcharge.prediction.model import SHIPPED, read_model
from pepcharge.prediction.peptides import read_measured, read_peptides, with_fixed
from pepcharge.prediction.predict import UNREAD, fit_to, precursor_list, predict_csds
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, write_table
from pepcharge.support.own_files import check_outputs
from pepcharge.support.settings import Settings, key


class PredictionSettings(Settings):
    min_share: float | None = key(None, "The least share of a listed precursor.", ge=0, le=1)
    mz_window: list[float] | None = key(
        None, "The lowest and highest m/z.", min_length=2, max_length=2
    )
    fixed: str | None = key(None, "Fixed modifications.")
    enzyme: str = key("trypsin", "For a FASTA.")
    missed_cleavages: int = key(1, "For a FASTA, from 0 to 5.", ge=0, le=5)
    lengths: list[int] = key(
        [7, 30], "The shortest and longest peptide.", min_length=2, max_length=2
    )


def predict_request(
    peptides: StrPath | Iterable[str],
    output: StrPath | None,
    like: StrPath | None,
    model_file: StrPath | None,
    settings: PredictionSettings,
) -> pd.DataFrame:
    low, high = settings.mz_window or (0, np.inf)
    shortest, longest = settings.lengths
    if not low < high or shortest > longest:
        raise InputError("predict", "a range ends before it starts", "Give the lower end first.")
    is_file = isinstance(peptides, str | os.PathLike)
    peptide_file = peptides if isinstance(peptides, str | os.PathLike) else None
    check_outputs([peptide_file, like, model_file or SHIPPED], named=[output])
    model = read_model(model_file)
    fit = fit_to(read_measured(like), model, like) if like else None
    if isinstance(peptides, str | os.PathLike):
        names = read_peptides(
            peptides,
            settings.fixed,
            settings.enzyme,
            settings.missed_cleavages,
            (shortest, longest),
        )
    else:
        names = with_fixed(
            [str(name).strip() for name in peptides], checked_fixed(settings.fixed or "none")
        )
    table = predict_csds(names, model, fit.instrument if fit else Instrument())
    unread = int((table["flag"] == UNREAD).sum())
    if is_file and unread == len(table):
        example = f", such as {names[0]!r}" if names else ""
        raise InputError(
            peptides,
            f"it gives no peptide that can be read{example}",
            "Write them like AM[Oxidation]K.",
        )
    facts: dict[str, Any] = {"peptides": len(table), "unread": unread, "fit": fit}
    facts["flagged"] = int(table["flag"].ne("").sum()) - unread
    if settings.min_share is not None or settings.mz_window:
        table, facts["saving"] = precursor_list(table, settings.min_share or 0, (low, high))
    else:
        del table["mass"]
    if output is not None:
        write_table(table, output, decimals=5)
    table.attrs = facts
    return table
