"""Reading and checking the run sheet."""

import difflib
import unicodedata
from collections.abc import Sequence

from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.peptide import checked_fixed, checked_variable
from pepcharge.readers.tables import fold, read_cells
from pepcharge.study.settings import SheetRow
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.settings import validated

Row = dict[str, str]
"""A row's cells by column. Every column of `SheetRow` is there, blank if the sheet lacks it."""

SIMULATED = ("simulated", "simulated.d")  # in the spectra column: as an mzML, or as a timsTOF run
MAX_RUNS = 20_000
# The columns that tables/runs.tsv adds, as `fold` gives them. No condition may have such a name.
RESERVED = (
    "members",
    "fractions",
    "csds",
    "analyser",
    "mz low",
    "mz high",
    "fwhm",
    "simulated",
    "censored",
)

_KNOWN_COLUMNS = {fold(name): name for name in SheetRow.model_fields}
# R and spreadsheets write these for a blank. Taken as a fraction, one would merge replicates.
_WORDS_FOR_BLANK = ("na", "nan", "n/a", "#n/a", "null", "-")
_LIKENESS_OF_A_SLIP = 0.82  # difflib's ratio, from 0 to 1
# Sheets with conditions such as `quantity` or `modifications` must keep working.
_MAY_BE_RESEMBLED = ("quantities", "fixed_modifications", "variable_modifications")


def read_sheet(path: StrPath) -> dict[int, Row]:
    """Read a run sheet, and return its rows by line number. A mistake raises an InputError."""
    table = read_cells(path, ["run"])
    _check_columns(table.columns, path)
    if not 0 < len(table.rows) <= MAX_RUNS:
        remedy = f"List 1 to {MAX_RUNS}, one per row."
        raise InputError(path, f"it lists {len(table.rows)} runs", remedy)

    columns = [_KNOWN_COLUMNS.get(fold(name), name) for name in table.columns]
    rows = {}
    line_of_run: dict[str, int] = {}
    for line, cells in zip(table.lines, table.rows, strict=True):
        where = f"{path}, line {line}"
        row = _checked_row(dict(zip(columns, cells, strict=True)), where)
        # Names become folders, and some file systems ignore case.
        first_line = line_of_run.setdefault(row["run"].casefold(), line)
        if first_line != line:
            cause = f"the run {row['run']!r} is on line {first_line} too"
            raise InputError(where, cause, "Rename one.")
        _check_inputs(row, where)
        if row["fraction"] and not row["sample"]:
            cause = "it has a fraction but no sample"
            raise InputError(where, cause, "Name the sample it is part of.")
        rows[line] = row

    for column in ("source", "sample", "replicate"):
        _check_spelling({row[column] for row in rows.values()}, column, path)
    return rows


def _check_columns(columns: Sequence[str], path: StrPath) -> None:
    """Any unknown column is a condition, so a mistyped one would pass without a word."""
    for name in columns:
        meant = _mistyped_column(name, columns)
        if meant:
            raise InputError(
                path,
                f"the column {name!r} looks like a slip for {meant!r}",
                "Rename it; if it is a condition, to something less alike.",
            )
        if fold(name) in RESERVED:
            raise InputError(path, f"the column name {name!r} is taken by an output", "Rename it.")


def _mistyped_column(name: str, columns: Sequence[str]) -> str | None:
    """The known column, absent from the sheet, of which this name seems to be a misspelling."""
    if fold(name) in _KNOWN_COLUMNS:
        return None
    alike = difflib.get_close_matches(fold(name), _KNOWN_COLUMNS, n=1, cutoff=_LIKENESS_OF_A_SLIP)
    if not alike:
        return None
    known = _KNOWN_COLUMNS[alike[0]]
    if known in columns:
        return None
    if known in _MAY_BE_RESEMBLED and "spectra" in columns:
        return None
    return known


def _checked_row(cells: dict[str, str], where: str) -> Row:
    row = validated(SheetRow, cells, where).model_dump()
    for column in SheetRow.model_fields:
        if column != "run" and row[column].lower() in _WORDS_FOR_BLANK:
            row[column] = ""
    return row


def _check_inputs(row: Row, where: str) -> None:
    """A row has `extracted`, or `quantities`, or spectra with identifications or a FASTA."""
    if row["extracted"] and row["quantities"]:
        raise InputError(where, "it has extracted beside quantities", "Keep one.")
    for column in ("extracted", "quantities"):
        if not row[column]:
            continue
        if row["spectra"] or row["identifications"]:
            cause = f"it has {column} beside spectra or identifications"
            raise InputError(where, cause, "Keep one.")
        return

    if not row["spectra"]:
        raise InputError(where, "it has no spectra", "Fill in spectra, quantities or extracted.")
    if row["identifications"]:
        return
    if not row["fasta"] and row["spectra"] not in SIMULATED:
        raise InputError(where, "it has no identifications", "Fill them in, or a fasta to search.")
    _check_search_columns(row, where)


def _check_search_columns(row: Row, where: str) -> None:
    try:
        find_enzyme(row["enzyme"] or "trypsin")
    except InputError as error:
        raise InputError(where, f"the enzyme {error.cause}", error.remedy) from None
    checked_fixed(row["cysteine"], where)
    checked_fixed(row["fixed_modifications"], where)
    checked_variable(row["variable_modifications"], where)


def _check_spelling(values: set[str], column: str, path: StrPath) -> None:
    """Two spellings of one name would silently split its fractions or replicates."""
    spelling_by_name: dict[str, str] = {}
    for value in sorted(values):
        name = unicodedata.normalize("NFKC", value).casefold().removesuffix(".0").strip(". ")
        first_spelling = spelling_by_name.setdefault(name, value)
        if first_spelling != value:
            cause = f"the {column} is spelt both {first_spelling!r} and {value!r}"
            raise InputError(path, cause, "Make them one, or clearly two.")
