"""How simulated files are known, so that all results from them say so."""

from pepcharge.readers.tables import header_names
from pepcharge.support.files import StrPath, first_bytes

MARK = "SIMULATED by pepcharge"  # near the top of a file that is no table
MARK_COLUMN = "simulated"


def is_simulated(*paths: StrPath) -> bool:
    return any(
        MARK.encode() in first_bytes(p, 400) or MARK_COLUMN in header_names(p, 1) for p in paths
    )
