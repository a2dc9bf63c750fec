"""Tables of peptides, charges and measured cross sections, as users bring them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed, InvalidPeptide, Peptide, parse_proforma
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.companions.ccs.notices import say
from pepcharge.readers.cells import MISSING, numbers
from pepcharge.readers.identifications.notations import parse_inline
from pepcharge.readers.tables import fold, read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

CCS_RANGE = (50.0, 5000.0)  # square angstroms; 1/K0, nm^2 and a lost decimal point lie outside
_APART = (
    "assigned modifications",
    "modifications",
    "mods",
    "modified peptide",
    "modified sequence",
)
_CHARGE = re.compile(r"\+?([0-9]{1,2})(?:\.0*)?(?:[eE]\+?0+)?|([0-9]{1,2})\+")


def parse_peptide(text: str, fixed: Fixed = ()) -> Peptide | str:
    """The peptide, or why the text is none."""
    try:
        # DIA-NN's notation, unlike MaxQuant's, leaves no modification unwritten.
        peptide = parse_inline(text) if "(UniMod:" in text else parse_proforma(text)
    except UnknownModification as error:
        return f"unknown modification {error.args[0]}"
    except InvalidPeptide:
        return "not a ProForma peptide" if text else "no peptide"
    return peptide.with_fixed(fixed) if fixed else peptide


def parse_charges(cells: Iterable[object]) -> np.ndarray:
    """`2`, `2.0`, `+2` or `2+`; 0 for anything else."""
    codes, texts = pd.factorize(np.array([str(cell) for cell in cells], object))
    matches = map(_CHARGE.fullmatch, texts)
    return np.array([int(match[1] or match[2]) if match else 0 for match in matches], int)[codes]


def read_rows(
    path: StrPath, required: Sequence[str], optional: Sequence[str] | None
) -> pd.DataFrame:
    table = read_table(path, required, None if optional is None else [*optional, *_APART])
    if table.empty:
        raise InputError(path, "there is no row below the header", "Add at least one peptide.")
    if "peptide" in table:
        _report_modifications_apart(table, path)
    return table


def strict_peptides(table: pd.DataFrame, path: StrPath, fixed: Fixed = ()) -> list[Peptide]:
    codes, texts = pd.factorize(table["peptide"])
    parsed = []
    for code, text in enumerate(texts):
        if isinstance(peptide := parse_peptide(text, fixed), str):
            raise InputError(
                path,
                f"line {table.index[np.argmax(codes == code)]}: {peptide} ({text[:80]!r})",
                "Write peptides like [Acetyl]-AM[Oxidation]K, with Unimod names.",
            )
        parsed.append(peptide)
    return [parsed[code] for code in codes]


def strict_charges(table: pd.DataFrame, path: StrPath, column: str = "charge") -> np.ndarray:
    charges = parse_charges(table[column])
    if not charges.all():
        row = int(charges.argmin())
        cause = f"line {table.index[row]}: {column} is {table[column].iloc[row]!r}"
        raise InputError(path, cause, "A charge is a whole number of 1 or more.")
    return charges


def check_ccs(ccs: np.ndarray, lines: pd.Index, path: StrPath, unit: str = "line") -> None:
    if (odd := np.flatnonzero((ccs < CCS_RANGE[0]) | (ccs > CCS_RANGE[1]))).size:
        raise InputError(
            path,
            f"{unit} {lines[odd[0]]} gives a cross section of {ccs[odd[0]]:g}",
            "Peptides lie between {:g} and {:g} square angstroms; check the unit.".format(
                *CCS_RANGE
            ),
        )


def read_measured(path: StrPath, fixed: Fixed = ()) -> tuple[list[Peptide], np.ndarray, np.ndarray]:
    """The `peptide`, `charge` and `ccs` of every row."""
    table = read_rows(path, ["peptide", "charge", "ccs"], [])
    ccs = numbers(table, "ccs", path)
    check_ccs(ccs, table.index, path)
    return strict_peptides(table, path, fixed), strict_charges(table, path), ccs


def _report_modifications_apart(table: pd.DataFrame, path: StrPath) -> None:
    """As in a cut-down search result, whose `peptide` is the bare sequence."""
    for name in (name for name in table if fold(name) in _APART):
        cells = table[name].str.strip("_")
        says = ~cells.isin([*MISSING, "", "Unmodified"]) & (cells != table["peptide"])
        if says.any() and table.loc[says, "peptide"].str.isalpha().all():
            say(
                f"{path}: the column {name!r} is not read, so {says.sum():,} rows lose their "
                "modifications. Write them into 'peptide', or give the engine's whole file."
            )
            return
