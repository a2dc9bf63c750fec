"""The marks by which simulated files are recognised, so that all results from them can say so."""

import pandas as pd

from pepcharge.readers.tables import header_names
from pepcharge.support.files import StrPath, first_bytes

MARK = "SIMULATED by pepcharge"  # stands near the top of a file that is not a table
MARK_COLUMN = "simulated"  # a table has this column instead
_BYTES_SEARCHED = 400


def is_simulated(*paths: StrPath) -> bool:
    """Say whether any of these files carries a mark of simulation."""
    return any(_has_mark(path) for path in paths)


def marked(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    """Return the table, with the marking column added if it comes from simulated data."""
    if not simulated or MARK_COLUMN in table:
        return table
    return table.assign(**{MARK_COLUMN: "yes"})


def _has_mark(path: StrPath) -> bool:
    if MARK.encode() in first_bytes(path, _BYTES_SEARCHED):
        return True
    return MARK_COLUMN in header_names(path, 1)
