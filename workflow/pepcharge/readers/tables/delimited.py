"""Tables saved as text, with tabs, commas, semicolons or bars between the cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.readers.tables.columns import HeaderScore, fold, header_scores, locate_columns
from pepcharge.readers.tables.rows import NumberedRow, collect_rows
from pepcharge.readers.tables.table_file import HEADER_LINES, TableFile
from pepcharge.readers.text import (
    LONGEST_LINE,
    UTF_8,
    check_first_line,
    decode,
    encoding_of,
    text_lines,
)
from pepcharge.support.errors import InputError
from pepcharge.support.files import open_input

_SEPARATORS = "\t,;|"  # on a tie, the first is taken
_ANY_SEPARATOR = re.compile(f"[{_SEPARATORS}]")
_LINE_END = re.compile(r"\r\n|\r|\n")
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_BINARY_SAMPLE = 4096  # characters in which a NUL shows that the file is not text
_LARGE_FILE_BYTES = 2**20
_ARROW_BLOCK_BYTES = 4 * 2**20

csv.field_size_limit(LONGEST_LINE)  # a cell that lists proteins can pass csv's own limit


class _Header(NamedTuple):
    separator: str
    line: int  # counting from 1
    cells: list[str]


class DelimitedText(TableFile):
    """A text file, whose separator and header are found from the columns that are asked for."""

    def __init__(self, path: Path, head: bytes) -> None:
        super().__init__(path)
        self._head = head
        self._head_text = decode(head)

    def header_names(self, lines: int = HEADER_LINES) -> set[str]:
        names = set()
        for line in self._first_lines(lines):
            for cell in _ANY_SEPARATOR.split(line):
                names.add(fold(cell.strip(' "')))
        return names

    def header(self, expected: Sequence[str]) -> list[str]:
        return [cell.strip() for cell in self._find_header(expected).cells]

    def header_and_rows(self, expected: Sequence[str]) -> list[list[str]]:
        header = self._find_header(expected)
        rows = [cells for _line, cells in self._rows_below(header)]
        return [header.cells, *rows]

    def read(
        self, required: Sequence[str], optional: Sequence[str] | None, *, exported: bool = False
    ) -> pd.DataFrame:
        header = self._find_header(required)
        columns = locate_columns(self.path, header.cells, required, optional)
        if exported and self._is_large_plain_tsv(header):
            table = self._read_with_arrow(columns)
            if table is not None:
                return table
        rows = self._rows_below(header)
        return collect_rows(self.path, header.cells, rows, columns, exported=exported)

    def _first_lines(self, count: int) -> list[str]:
        return _LINE_END.split(self._head_text, maxsplit=count)[:count]

    def _find_header(self, expected: Sequence[str]) -> _Header:
        """Try every separator on the first lines, and return what looks most like a header."""
        self._refuse_unless_text()
        lines = self._first_lines(HEADER_LINES)
        best_headers: dict[HeaderScore, _Header] = {}
        for separator in _SEPARATORS:
            rows = [_split_line(line, separator) for line in lines]
            scores = header_scores(rows, expected)
            index = scores.index(max(scores))
            best_headers.setdefault(scores[index], _Header(separator, index + 1, rows[index]))
        return best_headers[max(best_headers)]

    def _refuse_unless_text(self) -> None:
        if self._head.startswith(_OLD_EXCEL_SIGNATURE):
            remedy = "Save it as .xlsx, CSV or TSV."
            raise InputError(self.path, "this is an old Excel file", remedy)
        if "\0" in self._head_text.rstrip("\0")[:_BINARY_SAMPLE]:
            remedy = "Check that it is the file you meant."
            raise InputError(self.path, "this is not a table", remedy)
        check_first_line(self.path, self._head_text)

    def _rows_below(self, header: _Header) -> Iterator[NumberedRow]:
        """Yield each row with the number of its last line. A quoted cell may span several."""
        lines = islice(text_lines(self.path), header.line, None)
        reader = csv.reader(lines, delimiter=header.separator, skipinitialspace=True)
        first_line = header.line + 1
        try:
            for cells in reader:
                last_line = header.line + reader.line_num
                if last_line > first_line and _holds_other_rows(cells[-1], header.separator):
                    raise self._unclosed_quote(first_line)
                yield last_line, cells
                first_line = last_line + 1
        except csv.Error:
            raise self._unclosed_quote(first_line) from None

    def _unclosed_quote(self, line: int) -> InputError:
        return InputError(self.path, f"line {line} has an unclosed quote", "Close it.")

    def _is_large_plain_tsv(self, header: _Header) -> bool:
        return (
            header.separator == "\t"
            and header.line == 1
            and encoding_of(self._head) == UTF_8
            and self.path.stat().st_size > _LARGE_FILE_BYTES
        )

    def _read_with_arrow(self, columns: dict[str, int]) -> pd.DataFrame | None:
        """Parse only the wanted columns of an export, which can be gigabytes.

        This halves the time to read one. It returns None if the rows differ in length or are
        otherwise irregular.
        """
        # The environments of the rules that read only small tables have no pyarrow.
        import pyarrow as pa
        import pyarrow.csv

        # The rows may all be shorter than the header, so the first row sets the width.
        _header, _, body = self._head.partition(b"\n")
        first_row, _, _ = body.partition(b"\n")
        width = first_row.count(b"\t") + 1
        if width <= max(columns.values()):
            return None
        all_columns = [str(index) for index in range(width)]
        wanted_columns = [str(index) for index in columns.values()]
        try:
            with open_input(self.path) as stream:
                arrow_table = pyarrow.csv.read_csv(
                    stream,
                    pyarrow.csv.ReadOptions(
                        column_names=all_columns, skip_rows=1, block_size=_ARROW_BLOCK_BYTES
                    ),
                    pyarrow.csv.ParseOptions(delimiter="\t"),
                    pyarrow.csv.ConvertOptions(
                        include_columns=wanted_columns,
                        column_types=dict.fromkeys(wanted_columns, pa.string()),
                    ),
                )
        except pa.ArrowInvalid:
            return None
        table = arrow_table.rename_columns(list(columns)).to_pandas()
        table.index += 2  # lines count from 1, and the first is the header
        return _without_blank_rows(table)


def _without_blank_rows(table: pd.DataFrame) -> pd.DataFrame:
    is_blank = np.ones(len(table), dtype=bool)
    for name in table.columns:
        is_blank &= table[name].to_numpy() == ""
        if not is_blank.any():
            return table
    return table[~is_blank]


def _split_line(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _holds_other_rows(cell: str, separator: str) -> bool:
    """Say whether a cell has swallowed the rows below it, as one with an unclosed quote does."""
    return "\n" in cell and separator in cell
