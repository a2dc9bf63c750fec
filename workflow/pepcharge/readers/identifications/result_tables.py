"""Reading any table that `engines.py` describes."""

import re

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.cells import MISSING, flags, integers, numbers
from pepcharge.readers.identifications.engines import Engine
from pepcharge.readers.identifications.notations import USUALLY_TERMINAL
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.tables import header_cells, missing_columns, read_table, squeeze
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_AS_TEXT = ("run", "spectrum", "proteins", "matched")
_AS_NUMBERS = ("rt", "start", "finish", "scan", "rank", "intensity", "inverse_mobility")
_MASSES = ("mass", "mz", "mh", "observed_mass", "observed_mz")
_SCORES = ("q_value", "probability", "expect", "score")
_NOTATION = ("peptide", "modifications", "sites")
_PER_RUN = ("intensity", "rt", "start", "finish", "q_value", "match_type", "inverse_mobility")


def read(path: StrPath, engine: Engine) -> Stated:
    header = header_cells(path, " | ".join(engine.columns.values()).split(" | "))
    named = {
        meaning: name for meaning, names in engine.columns.items() if (name := _find(names, header))
    }
    table = _cells(path, engine, header, named)
    lacking = [meaning for meaning in ("peptide", *engine.needs) if meaning not in table]
    if not lacking and engine.amend and len(table):
        engine.amend(table)
    if lacking := lacking + ["charge"] * ("charge" not in table):
        wanted = [engine.columns[meaning].split(" | ")[0] for meaning in lacking]
        if "charge" in lacking and "peptide" not in lacking:
            raise summed_over_charges(path, f"it has no column {wanted[-1]!r}")
        raise missing_columns(path, wanted, header)
    _read_decimal_commas(table)
    # Messages name a cell by the file's own header.
    titled = table.rename(columns=lambda meaning: named.get(meaning, meaning), copy=False)
    titled = titled.loc[:, ~titled.columns.duplicated(keep="last")]

    def values(meaning: str) -> np.ndarray:
        if meaning == "scan" or meaning not in table:
            return numbers(table, meaning, path, blanks=True)
        return numbers(titled, named.get(meaning, meaning), path, blanks=True)

    charge = integers(titled, named.get("charge", "charge"), path)
    if len(charge) and (charge == -1).all():
        raise summed_over_charges(path, "its charges are all -1")
    mass, mz, mh, observed_mass, observed_mz = map(values, _MASSES)
    parts = (table[meaning] for meaning in _NOTATION if meaning in table)
    rows = pd.DataFrame(
        {
            "notation": pd.Series(zip(*parts, strict=True), dtype=object),
            "charge": charge,
            "stated_mass": np.fmax.reduce([mass, (mz - PROTON) * charge, mh - PROTON]),
            "precursor_mass": np.fmax(observed_mass, (observed_mz - PROTON) * charge),
            "per_minute": engine.per_minute,
            **{meaning: table[meaning].to_numpy() for meaning in _AS_TEXT if meaning in table},
            **{meaning: values(meaning) for meaning in _AS_NUMBERS if meaning in table},
        }
    )
    if "decoy" in table:
        rows["decoy"] = flags(table, "decoy", path)
    if "rejected" in table:
        rows["rejected"] = table["rejected"].fillna("").to_numpy()
    scores = {meaning: values(meaning) for meaning in _SCORES}
    scores["pep"] = 1 - scores.pop("probability")
    other = _find(engine.other_quantities, header) if "intensity" not in table else None
    return Stated(
        rows,
        lambda notation: engine.parse(*notation),
        pd.DataFrame(scores),
        filtered_to=0 if engine.filtered else 1,
        terminal=frozenset(USUALLY_TERMINAL if engine.folded else ()),
        side_chain=frozenset(("K", name) for name in USUALLY_TERMINAL),
        dia=engine.dia,
        features=engine.features,
        no_intensity=_not_ms1(other, engine) if other else "",
        warnings=["It was measured with FAIMS, whose voltages select charges."]
        * bool(np.nan_to_num(pd.to_numeric(table.get("faims", 0), errors="coerce")).any()),
    )


def summed_over_charges(path: StrPath, sign: str) -> InputError:
    return InputError(
        path,
        f"this table sums over each peptide's charges ({sign})",
        "Give one with a row per precursor or spectrum. In Sage, turn combine_charge_states off.",
    )


def _not_ms1(column: str, engine: Engine) -> str:
    wanted = engine.columns["intensity"].split(" | ")[0]
    return f"it has {column!r}, which counts fragments or reporter ions, but no {wanted!r}"


def _find(names: str, header: list[str]) -> str | None:
    cells = {squeeze(cell): cell for cell in reversed(header) if squeeze(cell)}
    found = (name if name in header else cells.get(squeeze(name)) for name in names.split(" | "))
    return next(filter(None, found), None) if names else None


def _cells(path: StrPath, engine: Engine, header: list[str], named: dict[str, str]) -> pd.DataFrame:
    """The table's text with a column per meaning, and with runs in rows."""
    by_run = _run_columns(engine, header, named) if engine.wide and "run" not in named else {}
    wanted = [*named.values(), *(name for own in by_run.values() for name in own.values())]
    cells = read_table(path, list(dict.fromkeys(wanted)), (), exported=True)
    parts = []
    for run, own in by_run.items() or [("", {})]:
        part = pd.DataFrame({meaning: cells[name] for meaning, name in (named | own).items()})
        if own:
            told = part[[meaning for meaning in ("intensity", "rt") if meaning in own]]
            part = part[~told.isin([*MISSING, "0", "0.0"]).all(axis=1)].assign(run=run)
        parts.append(part)
    table = pd.concat(parts).fillna("") if by_run else parts[0]
    for meaning in set(_NOTATION[1:]) & set(table):  # R writes a blank as NA
        table[meaning] = table[meaning].replace(["NA", "nan"], "")
    return table.drop_duplicates().copy() if engine.repeats else table


def _run_columns(
    engine: Engine, header: list[str], named: dict[str, str]
) -> dict[str, dict[str, str]]:
    """By run, its columns: `A1 Intensity`, `[1] a.raw.EG.ApexRT`, or in Sage just `a.mzML`."""
    others = [cell for cell in header if cell and cell not in named.values()]
    if "angle" in named:
        return {cell: {"intensity": cell} for cell in others}
    found: dict[str, dict[str, str]] = {}
    for meaning in (m for m in _PER_RUN if m in engine.columns and m not in named):
        for name in engine.columns[meaning].split(" | "):
            ending = r"[\W_]*".join(re.findall(r"[A-Za-z0-9]+", name))
            for cell in others:
                if parts := re.fullmatch(rf"(?:\[\d+\] )?(.+?)[ ._]{ending}", cell, re.IGNORECASE):
                    found.setdefault(parts[1], {}).setdefault(meaning, cell)
    # `A1 MaxLFQ Intensity` and `A1 Apex Ion Mobility` are no runs of their own.
    fullest = max(map(len, found.values()), default=0)
    return {
        run: own
        for run, own in found.items()
        if len(own) == fullest and {"intensity", "rt"} & set(own) and not run.endswith("MaxLFQ")
    }


def _read_decimal_commas(table: pd.DataFrame) -> None:
    """Windows programs export in the user's locale. A time or a mass shows which it was, since a
    lone `1,234` could be a thousand too."""
    telling = table[[name for name in ("rt", "start", *_MASSES) if name in table]].iloc[:2000]
    cells = pd.Series(telling.to_numpy().ravel(), dtype=object)
    if cells.str.fullmatch(r"\d+,\d+").any() and not cells.str.contains(".", regex=False).any():
        for name in {*_AS_NUMBERS, *_MASSES, *_SCORES, "charge"} & set(table):
            table[name] = table[name].str.replace(",", ".")
