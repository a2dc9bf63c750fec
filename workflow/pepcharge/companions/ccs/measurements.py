"""Reading what models learn from and are tested on: cross sections, and most abundant charges."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import checked_fixed, parse_proforma
from pepcharge.companions.ccs.alignment import ION, most_abundant
from pepcharge.companions.ccs.features import read_features, read_intensities
from pepcharge.companions.ccs.notices import warn
from pepcharge.companions.ccs.search_results import is_search_result
from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.companions.ccs.tables import Measurements, read_measured, read_rows, strict_peptides
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import header_names
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import counted

_CSD_CHARGES = range(1, 6)
_CSD_COLUMNS = [f"p{charge}" for charge in _CSD_CHARGES]
_MAX_SHARE = 1 + 1e-6  # allows for rounding


def read_cross_sections(
    path: StrPath, fixed: str | None = None, q_value: float = Q_VALUE
) -> Measurements:
    """Read every row of a typed table, or every distinct ion of a search result.

    Such an ion has the median, over the runs, of its most abundant feature in each.
    """
    if not is_search_result(path):
        return read_measured(path, checked_fixed(fixed or "none"))

    features, left_out = read_features([path], fixed, q_value=q_value)
    ions = most_abundant(features).groupby(ION, as_index=False)["ccs"].median()
    if left_out:
        warn(f"{path}: left out {counted(left_out)}.")
    run_count = features["run"].nunique()
    if run_count > 1:
        warn(
            f"{path}: each ion has its median over {run_count} runs. "
            "`pepcharge ccs align` aligns them."
        )
    peptides = [parse_proforma(text) for text in ions["peptide"]]
    return Measurements(peptides, ions["charge"].to_numpy(), ions["ccs"].to_numpy())


def read_most_abundant_charges(
    paths: Iterable[StrPath], fixed: str | None = None, q_value: float = Q_VALUE
) -> pd.Series:
    """Return, by peptide, the charge with the largest mean share over the runs that saw it.

    Each file is either a csd.tsv of the main job or a table of features.
    """
    shares_of_files = []
    for path in paths:
        if "p2" in header_names(path):
            shares_of_files.append(_shares_from_csds(path, fixed))
        else:
            shares_of_files.append(_shares_from_features(path, fixed, q_value))
    shares = pd.concat(shares_of_files).sort_index(axis="columns")
    summed_by_peptide = shares.groupby(level=0).sum()
    has_signal = summed_by_peptide.sum(axis="columns") > 0
    return summed_by_peptide[has_signal].idxmax(axis="columns").astype(int)


def _shares_from_csds(path: StrPath, fixed: str | None) -> pd.DataFrame:
    """Return a row for each peptide, with a column for the share of each charge."""
    table = read_rows(path, required=["peptide", *_CSD_COLUMNS], optional=[])
    shares = np.column_stack([numbers(table, name, path, blanks=True) for name in _CSD_COLUMNS])
    is_impossible = (shares < 0) | (shares > _MAX_SHARE)
    bad_lines = table.index[is_impossible.any(axis=1)]
    if len(bad_lines):
        cause = f"line {bad_lines[0]} has a share outside 0 to 1"
        raise InputError(path, cause, "Give csd.tsv as `pepcharge extract` wrote it.")
    peptides = strict_peptides(table, path, checked_fixed(fixed or "none"))
    texts = [peptide.proforma for peptide in peptides]
    return pd.DataFrame(shares, index=texts, columns=_CSD_CHARGES)


def _shares_from_features(path: StrPath, fixed: str | None, q_value: float) -> pd.DataFrame:
    """Return a row for each peptide in each run, with a column for the share of each charge."""
    features = read_intensities(path, fixed, q_value)
    # MaxQuant repeats a feature's intensity on each of its rows.
    features = features.drop_duplicates(["run", "peptide", "charge", "intensity"])
    intensities = features.pivot_table(
        values="intensity", index=["run", "peptide"], columns="charge", aggfunc="sum"
    )
    shares = intensities.div(intensities.sum(axis="columns"), axis="index")
    return shares.droplevel("run")
