"""The run sheet, read and checked."""

import difflib
import unicodedata

from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.peptide import checked_fixed, checked_variable
from pepcharge.readers.tables import fold, read_cells
from pepcharge.study.settings import SheetRow
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.settings import validated

SIMULATED = ("simulated", "simulated.d")
MAX_RUNS = 20_000
_BLANKS = ("na", "nan", "n/a", "#n/a", "null", "-")
RESERVED = (
    *("members", "fractions", "csds", "analyser", "mz low", "mz high", "fwhm", "simulated"),
    "censored",
)
# Conditions such as `quantity` and `modifications` were allowed before these columns were.
_MAY_BE_RESEMBLED = ("quantities", "fixed_modifications", "variable_modifications")

Row = dict[str, str]


def read_sheet(path: StrPath) -> dict[int, Row]:
    """Rows by line number. Every known column is there, blank if the sheet lacks it."""
    known = {fold(name): name for name in SheetRow.model_fields}
    table = read_cells(path, ["run"])
    for name in table.columns:
        close = difflib.get_close_matches(fold(name), known, n=1, cutoff=0.82)
        slip = close and fold(name) not in known and known[close[0]] not in table.columns
        if slip and (known[close[0]] not in _MAY_BE_RESEMBLED or "spectra" not in table.columns):
            raise InputError(
                path,
                f"the column {name!r} looks like a slip for {known[close[0]]!r}",
                "Rename it; if it is a condition, to something less alike.",
            )
        if fold(name) in RESERVED:
            raise InputError(path, f"the column name {name!r} is taken by an output", "Rename it.")
    names = [known.get(fold(name), name) for name in table.columns]
    if not 0 < (size := len(table.rows)) <= MAX_RUNS:
        raise InputError(path, f"it lists {size} runs", f"List 1 to {MAX_RUNS}, one per row.")
    rows = {}
    lines: dict[str, int] = {}
    for line, cells in zip(table.lines, table.rows, strict=True):
        where = f"{path}, line {line}"
        row = validated(SheetRow, dict(zip(names, cells, strict=True)), where).model_dump()
        # R and spreadsheets write these for a blank; as a fraction, one would merge replicates.
        row |= {
            name: "" for name in known.values() if name != "run" and row[name].lower() in _BLANKS
        }
        if (first := lines.setdefault(row["run"].casefold(), line)) != line:
            raise InputError(where, f"the run {row['run']!r} is on line {first} too", "Rename one.")
        _check_inputs(row, where)
        rows[line] = row
    for column in ("source", "sample", "replicate"):
        _check_spelling({row[column] for row in rows.values()}, column, path)
    return rows


def _check_spelling(values: set[str], column: str, path: StrPath) -> None:
    """Two spellings of one name would silently split its fractions or replicates."""
    seen: dict[str, str] = {}
    for value in sorted(values):
        key = unicodedata.normalize("NFKC", value).casefold().removesuffix(".0").strip(". ")
        if (other := seen.setdefault(key, value)) != value:
            raise InputError(
                path,
                f"the {column} is spelt both {other!r} and {value!r}",
                "Make them one, or clearly two.",
            )


def _check_inputs(row: Row, where: str) -> None:
    if ready := [name for name in ("extracted", "quantities") if row[name]]:
        if row["spectra"] or row["identifications"] or len(ready) > 1:
            other = ready[1] if len(ready) > 1 else "spectra or identifications"
            raise InputError(where, f"it has {ready[0]} beside {other}", "Keep one.")
    elif not row["spectra"]:
        raise InputError(where, "it has no spectra", "Fill in spectra, quantities or extracted.")
    elif not (row["identifications"] or row["fasta"] or row["spectra"] in SIMULATED):
        raise InputError(where, "it has no identifications", "Fill them in, or a fasta to search.")
    elif not row["identifications"]:
        try:
            find_enzyme(row["enzyme"] or "trypsin")
        except InputError as error:
            raise InputError(where, f"the enzyme {error.cause}", error.remedy) from None
        checked_fixed(row["cysteine"], where)
        checked_fixed(row["fixed_modifications"], where)
        checked_variable(row["variable_modifications"], where)
    if row["fraction"] and not row["sample"]:
        raise InputError(where, "it has a fraction but no sample", "Name the sample it is part of.")
