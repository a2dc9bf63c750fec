"""A plain table: `peptide`, `charge`, and `start` and `finish` or `rt`, in minutes."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.readers.identifications.fixed import apply_fixed, read_fixed
from pepcharge.readers.identifications.rows import is_true, new_rows, proteins
from pepcharge.readers.tables import integers, numbers, read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    optional = (
        "start",
        "finish",
        "rt",
        "run",
        "q_value",
        "decoy",
        "precursor_mass",
        "protein",
        "inverse_mobility",
    )
    table = read_table(path, ("peptide", "charge"), optional)
    if "rt" not in table and (missing := [c for c in ("start", "finish") if c not in table]):
        raise InputError(
            path,
            f"missing column {' and '.join(map(repr, missing))}",
            "A plain table needs 'start' and 'finish', or 'rt', in minutes.",
        )
    start, finish, rt = (numbers(table, name, path, blanks=True) for name in optional[:3])
    for wrong, cause in (
        (np.isnan(start + finish) & np.isnan(rt), "has no start and finish, and no rt"),
        (finish < start, "finishes before it starts"),
    ):
        if wrong.any():
            raise InputError(path, f"line {table.index[wrong][0]} {cause}", "Correct that row.")
    table["charge"] = table["charge"].str.removesuffix("+")
    rows = new_rows(
        table["run"] if "run" in table else [""] * len(table),
        table["peptide"],
        lambda text: parse_proforma(re.sub(r"/\d+$", "", text)),
        charge=integers(table, "charge", path),
        start=start,
        finish=finish,
        rt=rt,
        inverse_mobility=numbers(table, "inverse_mobility", path, blanks=True),
        precursor_mass=numbers(table, "precursor_mass", path, blanks=True),
        protein=proteins(table, "protein"),
        q_value=numbers(table, "q_value", path, blanks=True),
        decoy=is_true(table, "decoy"),
    )
    if fixed := read_fixed(settings.fixed_modifications, "fixed modifications"):
        rows["parsed"] = apply_fixed(rows, fixed)
        rows.attrs["fixed_modifications"] = settings.fixed_modifications
    return rows
