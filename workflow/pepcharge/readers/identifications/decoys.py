"""Deciding which matches are decoys: by the file's own mark, and without one by protein names."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

DECOY_PROTEIN = re.compile(
    r"""
    # A prefix, at the start or after a bar: rev_P1, DECOY0_P1, sp|XXX_P1|A_B.
    (^|\|)
    (?! (?-i:REV_[A-Z0-9]{3,5}) (\s|$) )  # but REV_HV1H2 is UniProt's Rev protein of a virus
    (rev|reversed?|decoy|xxx|random|shuffled?) \d? [_:-]
    (?! (?<=REV\d_) (?-i:[A-Z0-9]{3,5}) (\s|$) )  # and REV1_HUMAN is a polymerase

    # A prefix after hash signs, as PEAKS writes it.
    | ^\#+ (rev|decoy|rnd)

    # A suffix: P1_REVERSED, P1_rev.
    | [_.-] (reversed|decoy|(?-i:rev)) (\||\s|$)
    """,
    re.IGNORECASE | re.VERBOSE,
)


class DecoyReport(NamedTuple):
    origin: str  # how the decoys were told, in words
    warnings: list[str]


def mark_decoys(rows: pd.DataFrame, decoy_prefix: str) -> DecoyReport:
    """Make the column `decoy` true or false for every row, and add the first `protein` of each.

    A row without a mark is a decoy if all its proteins are named like decoys. `decoy_prefix` is the
    one that the search declares, if any.
    """
    list_of_row, protein_lists = pd.factorize(rows["proteins"])
    proteins = [_split_proteins(text) for text in protein_lists]
    rows["protein"] = np.array([_first_accession(names) for names in proteins], object)[list_of_row]
    named_as_decoy = np.array([_all_decoys(names, decoy_prefix) for names in proteins])[list_of_row]
    has_mark = rows["decoy"].notna().to_numpy()
    rows["decoy"] = np.where(has_mark, rows["decoy"] > 0, named_as_decoy)

    if has_mark.any() and (named_as_decoy & ~has_mark).any():
        origin = "the file's own mark and protein names"
    elif has_mark.any():
        origin = "the file's own mark"
    elif any(proteins):
        origin = "protein names"
    else:
        origin = "none: no mark or protein names"

    warnings = []
    contradicted = rows.loc[named_as_decoy & ~rows["decoy"], "protein"]
    if not contradicted.empty:
        warnings.append(
            f"{len(contradicted):,} rows that the file marks as targets are named like decoys "
            f"({contradicted.iloc[0]}). They are kept; check that the search knew its decoy prefix."
        )
    return DecoyReport(origin, warnings)


def _split_proteins(text: str) -> list[str]:
    return [name.strip() for name in text.split(";") if name.strip()]


def _first_accession(names: list[str]) -> str | None:
    """Return the first protein's first word. A description may follow it."""
    return names[0].split()[0] if names else None


def _all_decoys(names: list[str], decoy_prefix: str) -> bool:
    for name in names:
        has_declared_prefix = decoy_prefix != "" and name.startswith(decoy_prefix)
        if not has_declared_prefix and not DECOY_PROTEIN.search(name):
            return False
    return len(names) > 0
