"""Features from MaxQuant's evidence.txt or a plain table, and charge shares from CSD tables."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz
from pepcharge.chemistry.peptide import checked_fixed
from pepcharge.companions.ccs.tables import check_ccs, read_rows, strict_charges, strict_peptides
from pepcharge.readers.cells import numbers
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.rows import leave_out, per_peptide
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.readers.tables import header_names, read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_MOBILITY = ("CCS", "1/K0")
_SHARES = [f"p{charge}" for charge in range(1, 6)]


def read_features(
    paths: Iterable[StrPath], fixed: str | None = None, *, mobility: bool = True
) -> tuple[pd.DataFrame, dict[str, int]]:
    """The usable features of all files, and how many rows were left out for each reason."""
    parts = []
    left_out: Counter[str] = Counter()
    for path in paths:
        read = _maxquant_rows if "modified sequence" in header_names(path) else _plain_rows
        table, rows = read(path, fixed)
        leave_out(rows, rows["charge"] < 1, "charge not positive")
        leave_out(rows, ~(rows["intensity"] > 0), "no intensity")
        mass = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
        rows["mz"] = mass_to_mz(mass, rows["charge"].clip(lower=1).to_numpy())
        if mobility:
            _add_ccs(rows, table, path)
        reasons = Counter(rows["left_out"])
        if not reasons.pop("", 0):
            cause = ", ".join(f"{reason}: {count}" for reason, count in reasons.most_common(3))
            raise InputError(path, f"no row can be used ({cause})", "Check the search's output.")
        left_out += reasons
        rows = rows[rows["left_out"] == ""]
        rows = rows.assign(peptide=per_peptide(rows["parsed"], lambda p: p.proforma, None))
        parts.append(rows.filter(["run", "peptide", "charge", "mz", "rt", "intensity", "ccs"]))
    return pd.concat(parts, ignore_index=True), dict(sorted(left_out.items()))


def read_most_abundant_charges(paths: Iterable[StrPath], fixed: str | None = None) -> pd.Series:
    """By peptide, the charge with the largest mean share over the runs that saw it."""
    shares = []
    for path in paths:
        if "p2" in header_names(path):
            table = read_rows(path, ["peptide", *_SHARES], [])
            values = np.column_stack([numbers(table, name, path, blanks=True) for name in _SHARES])
            if (odd := np.flatnonzero(((values < 0) | (values > 1 + 1e-6)).any(axis=1))).size:
                cause = f"line {table.index[odd[0]]} has a share outside 0 to 1"
                raise InputError(path, cause, "Give csd.tsv as `pepcharge extract` wrote it.")
            peptides = strict_peptides(table, path, checked_fixed(fixed or "none"))
            shares.append(pd.DataFrame(values, [p.proforma for p in peptides], range(1, 6)))
        else:
            features = read_features([path], fixed, mobility=False)[0]
            # MaxQuant repeats a feature's intensity on each of its rows.
            features = features.drop_duplicates(["run", "peptide", "charge", "intensity"])
            summed = features.pivot_table("intensity", ["run", "peptide"], "charge", "sum")
            shares.append(summed.div(summed.sum(axis=1), axis=0).droplevel("run"))
    totals = pd.concat(shares).sort_index(axis=1).groupby(level=0).sum()
    return totals[totals.sum(axis=1) > 0].idxmax(axis=1).astype(int)


def _maxquant_rows(path: StrPath, fixed: str | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    table = read_table(path, ("Intensity",), _MOBILITY, exported=True)
    return table, read_identifications(path, IdentificationSettings(fixed_modifications=fixed))


def _plain_rows(path: StrPath, fixed: str | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    table = read_rows(
        path, ["run", "peptide", "charge", "intensity"], ["rt", *_MOBILITY, "inverse_mobility"]
    )
    if "1/K0" not in table:
        table = table.rename(columns={"inverse_mobility": "1/K0"})
    _check_runs(table, "run", path)
    peptides = strict_peptides(table, path, checked_fixed(fixed or "none"))
    return table, pd.DataFrame(
        {
            "run": table["run"].to_numpy(),
            "parsed": pd.Series(peptides, dtype=object),
            "charge": strict_charges(table, path),
            "rt": numbers(table, "rt", path, blanks=True),
            "intensity": numbers(table, "intensity", path, blanks=True),
            "left_out": "",
        }
    )


def _check_runs(table: pd.DataFrame, column: str, path: StrPath) -> None:
    if (blank := table.index[table[column] == ""]).size:
        raise InputError(path, f"line {blank[0]}: {column} is blank", "Name every row's run.")


def _add_ccs(rows: pd.DataFrame, table: pd.DataFrame, path: StrPath) -> None:
    if not set(_MOBILITY) & set(table.columns):
        raise InputError(
            path,
            "it has neither a 'CCS' nor a '1/K0' column",
            "Give a timsTOF run's ions.tsv or evidence, or add either column.",
        )
    stated, inverse = (numbers(table, column, path, blanks=True) for column in _MOBILITY)
    factor = ccs_per_mobility(rows["mz"].to_numpy(), rows["charge"].clip(lower=1).to_numpy())
    rows["ccs"] = np.where(stated > 0, stated, inverse * factor)
    leave_out(rows, ~(rows["ccs"] > 0), "no ion mobility")
    check_ccs(rows["ccs"].where(rows["left_out"] == "").to_numpy(), table.index, path)
