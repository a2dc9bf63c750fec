"""Reading any search engine's results, through the main job's readers.

A file that is not a search result is a typed table, which `tables.py` reads.
"""

import pandas as pd

from pepcharge.companions.ccs.notices import warn
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.identifications.formats import identification_format
from pepcharge.readers.identifications.rows import NO_TIME, NO_WINDOW, count_reasons
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.readers.tables import header_names, squeeze
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.losses import loss_warnings


def is_search_result(path: StrPath) -> bool:
    """Return True for an engine's results and False for a typed table. Refuse any other file."""
    try:
        format_name = identification_format(path)
    except InputError:
        if _is_typed_list_of_peptides(header_names(path)):
            return False
        raise
    if format_name in ENGINES:
        columns = header_names(path)
        if {"peptide", "charge"} <= columns:
            # A typed table may happen to share a few column names with an engine's.
            return _has_all_columns_of_engine(columns, format_name)
    return format_name != "plain"


def read_matches(path: StrPath, fixed: str | None, q_value: float = 1) -> pd.DataFrame:
    """Return the table of `read_identifications`, and print the reader's warnings.

    A row's `left_out` says why it is unfit, and is empty for a good one. Unlike extraction, this
    companion can use a row that has no retention time.
    """
    settings = IdentificationSettings(fixed_modifications=fixed, q_value=q_value)
    rows = read_identifications(path, settings)
    # Each command counts the rows that it leaves out itself, by other rules than extraction's.
    about_losses = loss_warnings("rows", len(rows), count_reasons(rows["left_out"]))
    for warning in rows.attrs["warnings"]:
        if warning not in about_losses:
            warn(f"{path}: {warning}")
    return rows.assign(left_out=rows["left_out"].replace([NO_WINDOW, NO_TIME], ""))


def _is_typed_list_of_peptides(columns: set[str]) -> bool:
    """A typed list needs no charges. FragPipe's list of peptides has several in one cell."""
    is_fragpipe_list = "charges" in columns and "charge" not in columns
    return "peptide" in columns and not is_fragpipe_list


def _has_all_columns_of_engine(columns: set[str], format_name: str) -> bool:
    engine = ENGINES[format_name]
    present = {squeeze(name) for name in columns}
    for meaning in ("peptide", *engine.needs):
        spellings = engine.columns[meaning].split(" | ")
        if not any(squeeze(spelling) in present for spelling in spellings):
            return False
    return True
