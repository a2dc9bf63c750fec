"""A plain table: `peptide` and `charge`, with times in minutes or an `intensity`, or both."""

import re

import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.readers.cells import flags, integers, numbers
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.tables import read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_TIMES = ("start", "finish", "rt")
_NUMBERS = (*_TIMES, "precursor_mass", "inverse_mobility", "ccs", "intensity", "q_value")


def read(path: StrPath) -> Stated:
    table = read_table(path, ("peptide", "charge"), (*_NUMBERS, "run", "decoy", "protein"))
    table["charge"] = table["charge"].str.removesuffix("+")
    rows = pd.DataFrame(
        {
            "notation": table["peptide"],
            "charge": integers(table, "charge", path),
            **{name: numbers(table, name, path, blanks=True) for name in _NUMBERS if name in table},
        }
    )
    if "intensity" in table:
        _refuse_first(path, rows["intensity"] < 0, "has a negative intensity")
    else:
        _check_times(rows, path)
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
    return Stated(
        rows,
        lambda text: parse_proforma(re.sub(r"/\d+$", "", text)),
        filtered_to=0,
        features=True,
    )


def _check_times(rows: pd.DataFrame, path: StrPath) -> None:
    if "rt" not in rows and (missing := [c for c in ("start", "finish") if c not in rows]):
        raise InputError(
            path,
            f"missing column {' and '.join(map(repr, missing))}",
            "A plain table needs 'start' and 'finish', or 'rt', in minutes; or an 'intensity'.",
        )
    start, finish, rt = (column for _, column in rows.reindex(columns=_TIMES).items())
    _refuse_first(path, (start + finish).isna() & rt.isna(), "has no start and finish, and no rt")


def _refuse_first(path: StrPath, wrong: pd.Series, cause: str) -> None:
    if wrong.any():
        raise InputError(path, f"line {wrong.index[wrong][0]} {cause}", "Correct that row.")
