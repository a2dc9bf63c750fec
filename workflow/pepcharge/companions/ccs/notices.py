"""What a command tells its user beside its results."""

import re
import sys

import pandas as pd

# Outside brackets, and with no modification after it.
_FREE_CYSTEINE = re.compile(r"C(?![\[(])(?![^\[]*\])")


def say(text: str) -> None:
    print(f"pepcharge: {text}", file=sys.stderr)


def report_flags(values: pd.Series, flags: pd.Series) -> None:
    blank = values.isna()
    for rows, outcome in ((blank, "have no prediction"), (~blank & (flags != ""), "are less sure")):
        if rows.any():
            commonest = flags[rows].value_counts().index[0]
            say(f"{rows.sum():,} of {len(rows):,} rows {outcome}, most often: {commonest}.")


def report_free_cysteines(peptides: pd.Series) -> None:
    if count := sum(bool(_FREE_CYSTEINE.search(text)) for text in peptides if "C" in text):
        say(
            f"{count:,} rows have a plain C, taken as free cysteine. "
            "If it is alkylated, add --fixed 'Carbamidomethyl (C)'."
        )
