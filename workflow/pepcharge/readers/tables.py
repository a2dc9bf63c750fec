"""Tables as people and programs save them: TSV, CSV, semicolons, xlsx, Parquet, UTF-16, gzip.

Every cell is read as text, and the index holds each row's line number for messages.
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.readers.text import decode, encoding_of
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input

_HEADER_LINES = 30  # how far down a header may stand, below titles and comments
_LARGE_BYTES = 1 << 20
_ZIP, _PARQUET = b"PK\x03\x04", b"PAR1"
_MISSING = ("", "nan", "na", "n/a", "#n/a", "null", "none")
_LINE_END = re.compile(r"\r\n|\r|\n")

csv.field_size_limit(1 << 26)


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
    path = Path(path)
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


def header_names(path: StrPath, lines: int = _HEADER_LINES) -> set[str]:
    """Every cell that could be a column name, folded like `fold`, to recognise a format by."""
    head = first_bytes(path, 1 << 18)
    if head.startswith(_PARQUET):
        return set(map(fold, _open_parquet(path).schema_arrow.names))
    if head.startswith(_ZIP):
        return {fold(cell) for row in _xlsx_rows(Path(path))[:lines] for cell in row}
    top = _LINE_END.split(decode(head), lines)[:lines]
    return {fold(cell.strip(' "')) for line in top for cell in re.split("[\t,;|]", line)}


def fold(name: str) -> str:
    """A column name without the differences that people do not mean."""
    return " ".join(name.replace("_", " ").replace("\ufeff", "").lower().split())


def numbers(table: pd.DataFrame, column: str, path: StrPath, *, blanks: bool = False) -> np.ndarray:
    """A column as finite floats. With `blanks`, empty cells or an absent column give NaN."""
    if blanks and column not in table:
        return np.full(len(table), np.nan)
    text = table[column]
    try:
        cells = text.to_numpy()
        values = np.where(cells == "", "nan", cells).astype(float)
    except ValueError:
        values = pd.to_numeric(text.str.replace("\u2212", "-"), errors="coerce").to_numpy(float)
    suspect = text[~np.isfinite(values)]
    if blanks:
        suspect = suspect[~suspect.str.lower().isin(_MISSING)]
    if suspect.empty:
        return values
    where = f"line {suspect.index[0]}: {column} is {suspect.iloc[0]!r}"
    if re.fullmatch(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?", suspect.iloc[0]):
        raise InputError(
            path,
            f"{where}, a number with a decimal comma or a thousands separator",
            "Make the file again with decimal points (English number settings).",
        )
    raise InputError(path, f"{where}, not a number", "Correct that cell.")


def integers(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    values = numbers(table, column, path)
    if (broken := np.flatnonzero((values != np.round(values)) | (np.abs(values) > 2**53))).size:
        line, cell = table.index[broken[0]], table[column].iloc[broken[0]]
        raise InputError(
            path, f"line {line}: {column} is {cell!r}, not a whole number", "Correct that cell."
        )
    return values.astype(np.int64)


def _best_header(readings: list[list[list[str]]], required: Sequence[str]) -> tuple[int, int]:
    """Which reading and line names most required columns; the widest, then first, on a tie."""
    wanted = set(map(fold, required))

    def score(place: tuple[int, int]) -> tuple[int, int, int, int]:
        cells = [fold(cell) for cell in readings[place[0]][place[1]] if cell.strip()]
        return len(wanted.intersection(cells)), len(cells), -place[1], -place[0]

    return max(((r, n) for r, rows in enumerate(readings) for n in range(len(rows))), key=score)


def _text_header(path: Path, head: bytes, required: Sequence[str]) -> tuple[str, int, list[str]]:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(path, "this is an old Excel file", "Save it as .xlsx, CSV or TSV.")
    text = decode(head)
    if "\0" in text.rstrip("\0")[:4096]:
        raise InputError(path, "this is not a table", "Check that it is the file you meant.")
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
        if key and (key in known or optional is None):
            if key in seen:
                raise InputError(path, f"the column {cell!r} stands twice", "Remove one.")
            seen.add(key)
            columns[known.get(key, cell.strip())] = index
    if missing := [name for name in required if name not in columns]:
        found = ", ".join(cell.strip()[:30] for cell in header[:8] if cell.strip()) or "nothing"
        raise InputError(
            path,
            f"missing column{'s' * (len(missing) > 1)} {', '.join(map(repr, missing))}",
            f"The header has {found}{', ...' * (len(header) > 8)}; add or rename what is missing.",
        )
    return columns


def _text_rows(path: Path, separator: str, header_line: int) -> Iterator[tuple[int, list[str]]]:
    encoding = encoding_of(first_bytes(path, 200))
    with open_input(path) as raw:
        stream = io.TextIOWrapper(raw, encoding=encoding, errors="replace")
        lines = (text.rstrip("\x1a\0") for text in islice(stream, header_line + 1, None))
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        previous = header_line + 1
        for cells in reader:
            line = header_line + 1 + reader.line_num
            # An unclosed quote would silently swallow the rows below it.
            if line > previous + 1 and any("\n" in c and separator in c for c in cells[-1:]):
                raise InputError(path, f"line {previous + 1} has an unclosed quote", "Close it.")
            previous = line
            yield line, cells


def _xlsx_rows(path: Path) -> list[list[str]]:
    import openpyxl

    def text(value: Any) -> str:
        whole = isinstance(value, float) and value.is_integer()
        return "" if value is None else str(int(value) if whole else value)

    try:
        with path.open("rb") as stream:
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows = [[text(value) for value in row] for row in sheet.values]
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
) -> pd.DataFrame:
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
    return pd.DataFrame(kept, columns=list(columns), index=lines, dtype=object)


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
