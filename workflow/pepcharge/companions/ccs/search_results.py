"""Any engine's results, through the main job's readers. Typed tables are left to `tables.py`."""

import pandas as pd

from pepcharge.companions.ccs.notices import say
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
    try:
        name = identification_format(path)
    except InputError:
        # A typed list may lack charges. FragPipe's list of peptides has several in a cell.
        names = header_names(path)
        if "peptide" in names and ("charge" in names or "charges" not in names):
            return False
        raise
    if name in ENGINES and {"peptide", "charge"} <= (names := header_names(path)):
        # A typed table may share a few column names with an engine's.
        engine, present = ENGINES[name], set(map(squeeze, names))
        needed = (engine.columns[meaning].split(" | ") for meaning in ("peptide", *engine.needs))
        return all(present.intersection(map(squeeze, spellings)) for spellings in needed)
    return name != "plain"


def read_matches(path: StrPath, fixed: str | None, q_value: float = 1) -> pd.DataFrame:
    """The identification table. A row needs no retention time here."""
    rows = read_identifications(
        path, IdentificationSettings(fixed_modifications=fixed, q_value=q_value)
    )
    # Each command counts what it leaves out itself, by other rules than extraction's.
    losses = loss_warnings("rows", len(rows), count_reasons(rows["left_out"]))
    for warning in rows.attrs["warnings"]:
        if warning not in losses:
            say(f"{path}: {warning}")
    return rows.assign(left_out=rows["left_out"].replace([NO_WINDOW, NO_TIME], ""))
