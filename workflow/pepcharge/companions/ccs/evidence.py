"""Measured ions from search results or typed tables: their cross sections and charge shares."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz
from pepcharge.chemistry.peptide import Peptide, checked_fixed, parse_proforma
from pepcharge.companions.ccs import tables
from pepcharge.companions.ccs.alignment import ION, most_abundant
from pepcharge.companions.ccs.notices import say
from pepcharge.companions.ccs.search_results import is_search_result, read_matches
from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.companions.ccs.tables import check_ccs, read_rows, strict_charges, strict_peptides
from pepcharge.readers.cells import numbers
from pepcharge.readers.identifications.rows import leave_out, per_peptide
from pepcharge.readers.tables import header_names
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import counted

_SHARES = [f"p{charge}" for charge in range(1, 6)]


def read_features(
    paths: Iterable[StrPath],
    fixed: str | None = None,
    *,
    mobility: bool = True,
    q_value: float = Q_VALUE,
) -> tuple[pd.DataFrame, dict[str, int]]:
    """The usable features of all files, and how many rows were left out for each reason."""
    parts = []
    left_out: Counter[str] = Counter()
    for path in paths:
        searched = is_search_result(path)
        rows = (
            _searched_rows(path, fixed, q_value, mobility)
            if searched
            else _typed_rows(path, fixed, mobility)
        )
        unweighed = searched and mobility and rows["intensity"].isna().all()
        if not unweighed:
            leave_out(rows, ~(rows["intensity"] > 0), "no intensity")
        mass = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
        rows["mz"] = mass_to_mz(mass, rows["charge"].clip(lower=1).to_numpy())
        if mobility:
            _settle_ccs(rows, path, "match" if searched else "line")
        reasons = Counter(rows["left_out"])
        if not reasons.pop("", 0):
            cause = ", ".join(f"{reason}: {count}" for reason, count in reasons.most_common(3))
            raise InputError(path, f"no row can be used ({cause})", "Check the search's output.")
        left_out += reasons
        rows = rows[rows["left_out"] == ""]
        rows = rows.assign(peptide=per_peptide(rows["parsed"], lambda p: p.proforma, None))
        if unweighed:  # with no intensity to tell the main conformer, the middle match does
            rows["ccs"] = rows.groupby(["run", *ION])["ccs"].transform("median")
        if not mobility and searched and not rows.attrs["features"]:
            # Several spectra of one ion sample one feature, so they must not add up.
            rows["intensity"] = rows.groupby(["run", *ION])["intensity"].transform("max")
        kept = ["run", *ION, "mz", "rt", "intensity", *["ccs"] * mobility]
        parts.append(rows[kept])
        parts[-1].attrs = {}
    return pd.concat(parts, ignore_index=True), dict(sorted(left_out.items()))


def read_cross_sections(
    path: StrPath, fixed: str | None = None, q_value: float = Q_VALUE
) -> tuple[list[Peptide], np.ndarray, np.ndarray]:
    """Peptides, charges and CCS: of a typed table's rows, or of a search result's ions."""
    if not is_search_result(path):
        return tables.read_measured(path, checked_fixed(fixed or "none"))
    features, left_out = read_features([path], fixed, q_value=q_value)
    ions = most_abundant(features).groupby(ION, as_index=False)["ccs"].median()
    if left_out:
        say(f"{path}: left out {counted(left_out)}.")
    if (runs := features["run"].nunique()) > 1:
        say(f"{path}: each ion has its median over {runs} runs. `pepcharge ccs align` aligns them.")
    return (
        [*map(parse_proforma, ions["peptide"])],
        ions["charge"].to_numpy(),
        ions["ccs"].to_numpy(),
    )


def read_most_abundant_charges(
    paths: Iterable[StrPath], fixed: str | None = None, q_value: float = Q_VALUE
) -> pd.Series:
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
            features = read_features([path], fixed, mobility=False, q_value=q_value)[0]
            # MaxQuant repeats a feature's intensity on each of its rows.
            features = features.drop_duplicates(["run", "peptide", "charge", "intensity"])
            summed = features.pivot_table("intensity", ["run", "peptide"], "charge", "sum")
            shares.append(summed.div(summed.sum(axis=1), axis=0).droplevel("run"))
    totals = pd.concat(shares).sort_index(axis=1).groupby(level=0).sum()
    return totals[totals.sum(axis=1) > 0].idxmax(axis=1).astype(int)


def _searched_rows(
    path: StrPath, fixed: str | None, q_value: float, mobility: bool
) -> pd.DataFrame:
    rows = read_matches(path, fixed, q_value)
    if mobility and rows[["ccs", "inverse_mobility"]].isna().all(axis=None):
        raise _no_mobility(path, "it states no ion mobility ('CCS' or '1/K0')")
    if not mobility and (cause := rows.attrs.get("no_intensity")):
        raise InputError(path, cause, "Give results with MS1 intensities, or csd.tsv files.")
    rows["run"] = rows["run"].replace("", str(path))
    rows.index += 1
    return rows


def _typed_rows(path: StrPath, fixed: str | None, mobility: bool) -> pd.DataFrame:
    optional = ["rt", *(["CCS", "1/K0", "inverse_mobility"] if mobility else [])]
    table = read_rows(path, ["run", "peptide", "charge", "intensity"], optional)
    inverse = "1/K0" if "1/K0" in table else "inverse_mobility"
    if (blank := table.index[table["run"] == ""]).size:
        raise InputError(path, f"line {blank[0]}: run is blank", "Name every row's run.")
    peptides = strict_peptides(table, path, checked_fixed(fixed or "none"))
    if mobility and "CCS" not in table and inverse not in table:
        raise _no_mobility(path, "it has neither a 'CCS' nor a '1/K0' column")
    columns = {"rt": "rt", "intensity": "intensity", "ccs": "CCS", "inverse_mobility": inverse}
    return table[["run"]].assign(
        parsed=pd.Series(peptides, table.index, object),
        charge=strict_charges(table, path),
        **{name: numbers(table, column, path, blanks=True) for name, column in columns.items()},
        left_out="",
    )


def _settle_ccs(rows: pd.DataFrame, path: StrPath, unit: str) -> None:
    factor = ccs_per_mobility(rows["mz"].to_numpy(), rows["charge"].clip(lower=1).to_numpy())
    rows["ccs"] = rows["ccs"].where(rows["ccs"] > 0, rows["inverse_mobility"] * factor)
    leave_out(rows, ~(rows["ccs"] > 0), "no ion mobility")
    check_ccs(rows["ccs"].where(rows["left_out"] == "").to_numpy(), rows.index, path, unit)


def _no_mobility(path: StrPath, cause: str) -> InputError:
    remedy = "Give a timsTOF run's ions.tsv or search results, or add either column."
    return InputError(path, cause, remedy)
