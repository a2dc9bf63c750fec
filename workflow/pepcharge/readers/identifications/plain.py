"""Reading a plain table: `peptide` and `charge`, with times in minutes or an `intensity` or both.

People type such tables themselves, so a faulty row is refused with its line, and not left out.
"""

import re

import pandas as pd

from pepcharge.chemistry.peptide import Peptide, parse_proforma
from pepcharge.readers.cells import flags, integers, numbers
from pepcharge.readers.identifications.formats import PLAIN_COLUMNS, ResultFile
from pepcharge.readers.identifications.raw_matches import RawMatches
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_TIME_COLUMNS = ["start", "finish", "rt"]
_NUMERIC_COLUMNS = [
    *_TIME_COLUMNS,
    "precursor_mass",
    "inverse_mobility",
    "ccs",
    "intensity",
    "q_value",
]
_CHARGE_SUFFIX = re.compile(r"/\d+$")  # ProForma's, as in `PEPTIDEK/2`


def read(file: ResultFile) -> RawMatches:
    """Return the table's rows, each of which is taken as a feature that passed its search."""
    path = file.path
    table = file.table.read(PLAIN_COLUMNS, [*_NUMERIC_COLUMNS, "run", "decoy", "protein"])
    table["charge"] = table["charge"].str.removesuffix("+")
    # The rows keep the table's index, which is their line in the file.
    rows = pd.DataFrame({"notation": table["peptide"], "charge": integers(table, "charge", path)})
    for name in _NUMERIC_COLUMNS:
        if name in table:
            rows[name] = numbers(table, name, path, blanks=True)

    if "intensity" in rows:
        _refuse_first(path, rows["intensity"] < 0, "has a negative intensity")
    else:
        _require_times(rows, path)
    if "start" in rows and "finish" in rows:
        _refuse_first(path, rows["finish"] < rows["start"], "finishes before it starts")

    if "run" in table:
        if (table["run"] != "").any():
            _refuse_first(path, table["run"] == "", "names no run")
        rows["run"] = table["run"]
    if "protein" in table:
        rows["proteins"] = table["protein"]
    if "decoy" in table:
        rows["decoy"] = flags(table, "decoy", path)
    return RawMatches(rows, _parse_peptide, filtered_to=0, features=True)


def _parse_peptide(text: str) -> Peptide:
    return parse_proforma(_CHARGE_SUFFIX.sub("", text))


def _require_times(rows: pd.DataFrame, path: StrPath) -> None:
    """Refuse the table unless every row has an elution window or a retention time."""
    missing = [repr(name) for name in ("start", "finish") if name not in rows]
    if missing and "rt" not in rows:
        raise InputError(
            path,
            f"missing column {' and '.join(missing)}",
            "A plain table needs 'start' and 'finish', or 'rt', in minutes; or an 'intensity'.",
        )
    is_blank = rows.reindex(columns=_TIME_COLUMNS).isna()
    has_no_time = (is_blank["start"] | is_blank["finish"]) & is_blank["rt"]
    _refuse_first(path, has_no_time, "has no start and finish, and no rt")


def _refuse_first(path: StrPath, is_wrong: pd.Series, cause: str) -> None:
    if is_wrong.any():
        line = is_wrong.idxmax()
        raise InputError(path, f"line {line} {cause}", "Correct that row.")
