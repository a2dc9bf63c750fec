"""Tables as people and programs save them: TSV, CSV, semicolons, xlsx, Parquet, UTF-16, gzip.

Every cell is read as text, and the index holds each row's line number for messages.
"""

from __future__ import annotations

import csv
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pepcharge.readers.text import LONGEST_LINE, check_first_line, decode, encoding_of, text_lines
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input

if TYPE_CHECKING:
    import pandas as pd

_HEADER_LINES = 30  # how far down a header may stand, below titles and comments
_LARGE_BYTES = 1 << 20
_ZIP, _PARQUET = b"PK\x03\x04", b"PAR1"
_LARGEST_WORKBOOK = 500 << 20  # unpacked
_LINE_END = re.compile(r"\r\n|\r|\n")

csv.field_size_limit(LONGEST_LINE)


class Cells(NamedTuple):
    columns: list[str]
    lines: list[int]
    rows: list[list[str]]


def read_table(
    path: StrPath,
    required: Sequence[str],
    optional: Sequence[str] | None = None,
    *,
    exported: bool = False,
) -> pd.DataFrame:
    """Read the named columns, whatever their case, and name them as they are given here.

    With `optional` None, all other columns are kept too, under their own names. In a table that
    a program `exported`, a last row shorter than all others is taken as a sign of a cut-off file.
    """
    import pandas as pd

    found = _read(Path(path), required, optional, exported)
    if isinstance(found, Cells):
        return pd.DataFrame(found.rows, found.lines, found.columns, dtype=object)
    return found


def read_cells(path: StrPath, required: Sequence[str]) -> Cells:
    """All of a small table, without the time that pandas takes to load."""
    found = _read(Path(path), required, None, False)
    if isinstance(found, Cells):
        return found
    return Cells(list(found), found.index.tolist(), found.to_numpy().tolist())


def _read(
    path: Path, required: Sequence[str], optional: Sequence[str] | None, exported: bool
) -> Cells | pd.DataFrame:
    head = first_bytes(path, 1 << 18)
    if head.startswith(_PARQUET):
        return _read_parquet(path, required, optional)
    if head.startswith(_ZIP):
        sheet = _xlsx_rows(path)
        line = _best_header([sheet[:_HEADER_LINES]], required)[1]
        columns = _locate(path, sheet[line], required, optional)
        return _collect(path, sheet[line], enumerate(sheet[line + 1 :], line + 2), columns, False)
    separator, line, header = _text_header(path, head, required)
    columns = _locate(path, header, required, optional)
    plain = separator == "\t" and encoding_of(head) == "utf-8-sig" and line == 0
    large = exported and plain and path.stat().st_size > _LARGE_BYTES
    if large and (table := _read_large(path, head, columns)) is not None:
        return table
    return _collect(path, header, _text_rows(path, separator, line), columns, exported)


def read_rows(path: StrPath, expected: Sequence[str]) -> list[list[str]]:
    """The header and the rows below it, for a table whose columns may repeat."""
    path, head = Path(path), first_bytes(path, 1 << 18)
    if head.startswith(_ZIP):
        rows = _xlsx_rows(path)
        rows = rows[_best_header([rows[:_HEADER_LINES]], expected)[1] :]
    else:
        separator, line, header = _text_header(path, head, expected)
        rows = [header, *(cells for _, cells in _text_rows(path, separator, line))]
    return [[cell.strip() for cell in row] for row in rows if any(row) and row[0][:1] != "#"]


def header_names(path: StrPath, lines: int = _HEADER_LINES) -> set[str]:
    """Every cell that could be a column name, folded like `fold`, to recognise a format by."""
    head = first_bytes(path, 1 << 18)
    if head.startswith(_PARQUET):
        return set(map(fold, _open_parquet(path).schema_arrow.names))
    if head.startswith(_ZIP):
        return {fold(cell) for row in _xlsx_rows(Path(path), lines) for cell in row}
    top = _LINE_END.split(decode(head), lines)[:lines]
    return {fold(cell.strip(' "')) for line in top for cell in re.split("[\t,;|]", line)}


def fold(name: str) -> str:
    """A column name without the differences that people do not mean."""
    return " ".join(name.replace("_", " ").replace("\ufeff", "").lower().split())


def header_cells(path: StrPath, expected: Sequence[str]) -> list[str]:
    """The header as it is written: the line with most of the `expected` names, or the first."""
    head = first_bytes(path, 1 << 18)
    if head.startswith(_PARQUET):
        return list(_open_parquet(path).schema_arrow.names)
    if head.startswith(_ZIP):
        top = _xlsx_rows(Path(path), _HEADER_LINES)
        cells = top[_best_header([top], expected)[1]]
    else:
        cells = _text_header(Path(path), head, expected)[2]
    return [cell.strip() for cell in cells]


def squeeze(name: str) -> str:
    """Only a name's letters and digits, since each exporter punctuates it in its own way."""
    return re.sub(r"[\W_]", "", name.lower())


def missing_columns(path: StrPath, missing: Sequence[str], header: Sequence[str]) -> InputError:
    found = ", ".join(cell.strip()[:30] for cell in header[:8] if cell.strip()) or "nothing"
    return InputError(
        path,
        f"missing column{'s' * (len(missing) > 1)} {', '.join(map(repr, missing))}",
        f"The header has {found}{', ...' * (len(header) > 8)}; add or rename what is missing.",
    )


def _best_header(readings: list[list[list[str]]], required: Sequence[str]) -> tuple[int, int]:
    """Which reading and line names most required columns; the widest, then first, on a tie.
    If none names any, the first line of several cells."""
    wanted = set(map(squeeze, required))

    def score(place: tuple[int, int]) -> tuple[int, ...]:
        cells = [squeeze(cell) for cell in readings[place[0]][place[1]][:5000] if cell.strip()]
        named = len(wanted.intersection(cells))
        return named, len(cells) if named else len(cells) > 1, -place[1], len(cells), -place[0]

    return max(((r, n) for r, rows in enumerate(readings) for n in range(len(rows))), key=score)


def _text_header(path: Path, head: bytes, required: Sequence[str]) -> tuple[str, int, list[str]]:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(path, "this is an old Excel file", "Save it as .xlsx, CSV or TSV.")
    text = decode(head)
    if "\0" in text.rstrip("\0")[:4096]:
        raise InputError(path, "this is not a table", "Check that it is the file you meant.")
    check_first_line(path, text)
    lines = _LINE_END.split(text, _HEADER_LINES)[:_HEADER_LINES]
    separators = "\t,;|"
    readings = [
        [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
        for separator in separators
    ]
    reading, line = _best_header(readings, required)
    return separators[reading], line, readings[reading][line]


def _locate(
    path: Path, header: list[str], required: Sequence[str], optional: Sequence[str] | None
) -> dict[str, int]:
    known = {fold(name): name for name in (*required, *(optional or ()))}
    columns: dict[str, int] = {}
    seen = set()
    for index, cell in enumerate(header):
        key = fold(cell)
        if cell.startswith("_") and known.get(key) in header:  # an engine's private twin of it
            continue
        if key and (key in known or optional is None):
            if key in seen:
                raise InputError(path, f"the column {cell!r} stands twice", "Remove one.")
            seen.add(key)
            columns[known.get(key, cell.strip())] = index
    if missing := [name for name in required if name not in columns]:
        raise missing_columns(path, missing, header)
    return columns


def _text_rows(path: Path, separator: str, header_line: int) -> Iterator[tuple[int, list[str]]]:
    lines = islice(text_lines(path), header_line + 1, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    previous = header_line + 1
    try:
        for cells in reader:
            line = header_line + 1 + reader.line_num
            # An unclosed quote would silently swallow the rows below it.
            if line > previous + 1 and any("\n" in c and separator in c for c in cells[-1:]):
                raise csv.Error
            previous = line
            yield line, cells
    except csv.Error:
        raise InputError(path, f"line {previous + 1} has an unclosed quote", "Close it.") from None


def _xlsx_rows(path: Path, most: int | None = None) -> list[list[str]]:
    import openpyxl

    def text(value: Any) -> str:
        whole = isinstance(value, float) and value.is_integer()
        return "" if value is None else str(int(value) if whole else value)

    try:
        with path.open("rb") as stream:
            if sum(part.file_size for part in zipfile.ZipFile(stream).filelist) > _LARGEST_WORKBOOK:
                cause = f"it unpacks to more than the limit of {_LARGEST_WORKBOOK >> 20} MB"
                raise InputError(path, cause, "Save the table as TSV or CSV.")
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows = [[text(value) for value in row] for row in islice(sheet.values, most)]
                if any(map(any, rows)):
                    return rows
    except (zipfile.BadZipFile, KeyError, OSError) as error:
        raise InputError(
            path, "this zip file is not an .xlsx workbook", "Unpack it, or save it as .xlsx or CSV."
        ) from error
    raise InputError(path, "the workbook is empty", "Fill in its first sheet.")


def _collect(
    path: Path,
    header: list[str],
    rows: Iterable[tuple[int, list[str]]],
    columns: dict[str, int],
    exported: bool,
) -> Cells:
    width = max(index for index, cell in enumerate(header) if cell.strip()) + 1
    lines, kept, lengths = [], [], []
    for line, cells in rows:
        if not "".join(cells).strip() or cells == header:
            continue
        if cells[0].startswith("#") and not "".join(cells[1:]).strip():
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            raise InputError(
                path,
                f"line {line} has {len(cells)} cells under a header of {width}",
                "Look for a decimal comma, a stray separator or a column with no name.",
            )
        lengths.append(len(cells))
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        picked = [cells[index].strip() for index in columns.values()]
        if "\ufffd" in "".join(picked):
            raise InputError(
                path, f"line {line} is in a legacy code page", "Save the file as UTF-8 or .xlsx."
            )
        lines.append(line)
        kept.append(picked)
    # MaxQuant leaves a few empty cells off the end of its rows.
    if exported and lengths and lengths[-1] < min([*lengths[:-1], width - 4]):
        raise InputError(
            path,
            f"its last line has only {lengths[-1]} of {width} cells, so the file is cut off",
            "Copy or export it again.",
        )
    return Cells(list(columns), lines, kept)


def _read_large(path: Path, head: bytes, columns: dict[str, int]) -> pd.DataFrame | None:
    """Gigabyte exports, parsing only the wanted columns. None if the file is irregular."""
    import pyarrow as pa
    import pyarrow.csv

    width = head.partition(b"\n")[2].partition(b"\n")[0].count(b"\t") + 1  # of the first row
    if width <= max(columns.values()):
        return None
    wanted = [str(index) for index in columns.values()]
    try:
        with open_input(path) as stream:
            table = pyarrow.csv.read_csv(
                stream,
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(width))), skip_rows=1, block_size=1 << 22
                ),
                pyarrow.csv.ParseOptions(delimiter="\t"),
                pyarrow.csv.ConvertOptions(
                    include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
                ),
            )
    except pa.ArrowInvalid:
        return None
    frame = table.rename_columns(list(columns)).to_pandas()
    frame.index += 2
    return frame[(frame.to_numpy() != "").any(axis=1)]


def _open_parquet(path: StrPath) -> Any:
    import pyarrow as pa
    import pyarrow.parquet

    try:
        return pyarrow.parquet.ParquetFile(path)
    except pa.ArrowInvalid as error:
        raise InputError(path, "the Parquet file is cut off", "Copy it again.") from error


def _read_parquet(
    path: Path, required: Sequence[str], optional: Sequence[str] | None
) -> pd.DataFrame:
    import pandas as pd

    file = _open_parquet(path)
    names = file.schema_arrow.names
    columns = _locate(path, names, required, optional)
    table = file.read([names[index] for index in columns.values()])
    frame = pd.DataFrame(
        {
            name: column.cast("string").fill_null("").to_pandas()
            for name, column in zip(columns, table.columns, strict=True)
        }
    )
    frame.index += 1
    return frame
