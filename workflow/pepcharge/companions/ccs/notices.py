"""The warnings that a command prints beside its results."""

import re
import sys

import pandas as pd

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_FREE_CYSTEINE = re.compile(
    r"""
    C
    (?! [\[(] )      # no modification follows it
    (?! [^\[]* \] )  # and it is not a letter of a modification's name, inside brackets
    """,
    re.VERBOSE,
)


def warn(text: str) -> None:
    """Print one line for the user on standard error."""
    print(f"pepcharge: {text}", file=sys.stderr)


def report_flags(predictions: pd.Series, flags: pd.Series) -> None:
    """Say how many rows have no prediction, and how many have one with a flag."""
    blank = predictions.isna()
    flagged = ~blank & (flags != "")
    _report_rows(blank, flags, "have no prediction")
    _report_rows(flagged, flags, "are less sure")


def check_predictions(table: pd.DataFrame, source: StrPath) -> None:
    """Refuse a table in which no row has a `ccs`, and otherwise report its `ccs_flag` column."""
    if table["ccs"].isna().all():
        raise InputError(
            source,
            f"no row can be predicted (the first: {table['ccs_flag'].iloc[0]})",
            "`pepcharge ccs describe` lists what the model knows.",
        )
    report_flags(table["ccs"], table["ccs_flag"])


def report_free_cysteines(peptides: pd.Series) -> None:
    """Point out unmodified cysteines in ProForma text, since most samples are alkylated."""
    count = sum(1 for text in peptides if _FREE_CYSTEINE.search(text))
    if count:
        warn(
            f"{count:,} rows have a plain C, taken as free cysteine. "
            "If it is alkylated, add --fixed 'Carbamidomethyl (C)'."
        )


def _report_rows(chosen: pd.Series, flags: pd.Series, outcome: str) -> None:
    if chosen.any():
        commonest = flags[chosen].value_counts().index[0]
        warn(f"{chosen.sum():,} of {len(chosen):,} rows {outcome}, most often: {commonest}.")
