"""The run sheet's rows from an SDRF-Proteomics file: one for each data file.

An SDRF has a line for each sample in each data file, and may repeat a column's name.
"""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import fold, read_rows
from pepcharge.study.drafting.sdrf_search import enzyme_name, modification_columns, parse_terms
from pepcharge.study.settings import SheetRow
from pepcharge.study.sheet import RESERVED, Row
from pepcharge.support.errors import InputError

_SAMPLE = "source name"
_DATA_FILE = "comment[data file]"
SDRF_COLUMNS = (_SAMPLE, _DATA_FILE)  # every SDRF has these

_ABSENT = ("", "not available", "not applicable")
_ACCESSION = re.compile(r"PXD\d{6,}|MSV\d{9}")
_FACTOR_COLUMN = re.compile(r"factor value\[(.+)\]")

Cells = dict[str, list[str]]
"""One data file's distinct values, by column name."""


def sdrf_rows(path: Path, notes: list[str]) -> list[Row]:
    """Return a row of the sheet for each data file, and add what was assumed to `notes`."""
    files = _cells_by_file(path)
    if not files:
        raise InputError(path, "it lists no data file", "Check that it is the file you meant.")
    _check_file_names(files, path)
    rows = [_sheet_row(file, cells, path, notes) for file, cells in files.items()]
    multiplexed = [file for file, cells in files.items() if len(cells[_SAMPLE]) > 1]
    if multiplexed:
        notes.append(f"{len(multiplexed)} files hold several labelled samples; each is one run.")
    _settle_fractions(rows, notes)
    return rows


def _cells_by_file(path: Path) -> dict[str, Cells]:
    header, *lines = read_rows(path, list(SDRF_COLUMNS))
    # Some write `Comment [data file]`.
    header = [re.sub(r"\s*\[", "[", name.lower()) for name in header]
    files: dict[str, Cells] = {}
    for number, line in enumerate(lines, start=2):
        if len(line) > len(header):
            cause = f"row {number} has more cells than the header"
            raise InputError(path, cause, "Correct that row.")
        named_values = list(zip(header, line, strict=False))
        file = dict(named_values).get(_DATA_FILE, "")
        if file.lower() in _ABSENT:
            raise InputError(path, f"row {number} names no data file", "Correct that row.")

        cells = files.setdefault(file, {name: [] for name in header})
        for name, value in named_values:
            if value.lower() not in _ABSENT and value not in cells[name]:
                cells[name].append(value)
    return files


def _check_file_names(files: Iterable[str], path: Path) -> None:
    """Refuse two files of one name. They are found by name, and so would get the same spectra."""
    by_name: dict[str, str] = {}
    for file in files:
        name = re.split(r"[/\\]", file.rstrip("/\\"))[-1]
        if name in by_name:
            cause = f"the data files {by_name[name]!r} and {file!r} have the same name"
            raise InputError(path, cause, "Rename one, or write the sheet by hand.")
        by_name[name] = file


def _sheet_row(file: str, cells: Cells, path: Path, notes: list[str]) -> Row:
    accession = _accession(cells, path)
    return {
        "run": run_name(file),
        "spectra": _spectra_location(file, cells, path, accession),
        "source": accession or path.name.partition(".")[0],
        "sample": _sample_name(cells[_SAMPLE]),
        "replicate": _first_comment(cells, "technical replicate"),
        "fraction": _first_comment(cells, "fraction identifier"),
        "enzyme": enzyme_name(_comments(cells, "cleavage agent details"), notes),
        **modification_columns(
            _comments(cells, "modification parameters"), _comments(cells, "label"), notes
        ),
        "instrument": parse_terms(_first_comment(cells, "instrument")).get("NT", ""),
        **_conditions(cells),
    }


def _comments(cells: Cells, name: str) -> list[str]:
    return cells.get(f"comment[{name}]", [])


def _first_comment(cells: Cells, name: str) -> str:
    values = _comments(cells, name)
    return values[0] if values else ""


def _accession(cells: Cells, path: Path) -> str:
    """Return the data set's accession in an archive, or a blank if it is named nowhere."""
    stated = _first_comment(cells, "proteomexchange accession number")
    for text in (stated, _first_comment(cells, "file uri"), path.name):
        found = _ACCESSION.search(text)
        if found:
            return found.group()
    return ""


def _spectra_location(file: str, cells: Cells, path: Path, accession: str) -> str:
    """Prefer a copy beside the SDRF to the file's address, and that to its archive."""
    beside = path.with_name(Path(file).name)
    if beside.exists():
        return str(beside)
    address = _first_comment(cells, "file uri")
    if address:
        return address
    return f"{accession}/{file}" if accession else file


def _sample_name(samples: list[str]) -> str:
    """Return one name for all the samples in a file."""
    samples = sorted(samples)
    if len(samples) > 2:
        return f"{samples[0]} + {len(samples) - 1} more"
    return " + ".join(samples)


def _conditions(cells: Cells) -> Row:
    """Return a column for each experimental factor, named unlike the sheet's own columns."""
    taken = [fold(name) for name in SheetRow.model_fields] + list(RESERVED)
    conditions = {}
    for column, values in cells.items():
        factor = _FACTOR_COLUMN.fullmatch(column)
        if not factor:
            continue
        name = factor.group(1)
        if difflib.get_close_matches(fold(name), taken, cutoff=0.8):
            name = f"factor value: {name}"
        conditions[name] = ", ".join(parse_terms(value).get("NT", value) for value in values)
    return conditions


def _settle_fractions(rows: list[Row], notes: list[str]) -> None:
    """Keep a `fraction`, which makes files merge, only where merging is safe.

    SDRF also calls an unfractionated sample fraction 1.
    """
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row["sample"], row["replicate"]), []).append(row)
    for (sample, _replicate), members in groups.items():
        fraction_counts = Counter(row["fraction"] for row in members)
        preparations = {(row["enzyme"], row["cysteine"], row["instrument"]) for row in members}
        is_fractionated = len(fraction_counts) > 1
        is_safe = max(fraction_counts.values()) == 1 and len(preparations) == 1
        if is_fractionated and is_safe:
            continue
        if is_fractionated:
            notes.append(f"The fractions of {sample!r} repeat or differ, so they are not merged.")
        for row in members:
            row["fraction"] = ""
