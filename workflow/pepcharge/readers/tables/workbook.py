"""Tables saved as Excel workbooks (.xlsx), of which the first sheet that is not empty is read."""

import zipfile
from collections.abc import Sequence
from itertools import islice
from typing import IO, Any

import pandas as pd

from pepcharge.readers.tables.columns import fold, header_index, locate_columns
from pepcharge.readers.tables.rows import collect_rows
from pepcharge.readers.tables.table_file import HEADER_LINES, TableFile
from pepcharge.support.errors import InputError

_LARGEST_UNPACKED_MB = 500


class Workbook(TableFile):
    """An .xlsx file. A row's number in the sheet serves as its line number."""

    def header_names(self, lines: int = HEADER_LINES) -> set[str]:
        names: set[str] = set()
        for row in self._read_sheet(lines):
            names.update(fold(cell) for cell in row)
        return names

    def header(self, expected: Sequence[str]) -> list[str]:
        rows = self._read_sheet(HEADER_LINES)
        return [cell.strip() for cell in rows[header_index(rows, expected)]]

    def header_and_rows(self, expected: Sequence[str]) -> list[list[str]]:
        rows = self._read_sheet()
        return rows[header_index(rows[:HEADER_LINES], expected) :]

    def read(
        self, required: Sequence[str], optional: Sequence[str] | None, *, exported: bool = False
    ) -> pd.DataFrame:
        # `exported` does not matter here: a workbook that is cut off does not open at all.
        rows = self._read_sheet()
        index = header_index(rows[:HEADER_LINES], required)
        header = rows[index]
        columns = locate_columns(self.path, header, required, optional)
        numbered_rows = list(enumerate(rows, start=1))
        return collect_rows(self.path, header, numbered_rows[index + 1 :], columns)

    def _read_sheet(self, most_rows: int | None = None) -> list[list[str]]:
        import openpyxl  # only this format needs it, and not every rule's environment has it

        try:
            with self.path.open("rb") as stream:
                self._refuse_if_too_large(stream)
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
                for sheet in book.worksheets:
                    rows = _sheet_as_text(sheet, most_rows)
                    if any(any(row) for row in rows):
                        return rows
        except (zipfile.BadZipFile, KeyError, OSError) as error:
            cause = "this zip file is not an .xlsx workbook"
            raise InputError(self.path, cause, "Unpack it, or save it as .xlsx or CSV.") from error
        raise InputError(self.path, "the workbook is empty", "Fill in its first sheet.")

    def _refuse_if_too_large(self, stream: IO[bytes]) -> None:
        unpacked_bytes = sum(member.file_size for member in zipfile.ZipFile(stream).infolist())
        if unpacked_bytes > _LARGEST_UNPACKED_MB * 2**20:
            cause = f"it unpacks to more than the limit of {_LARGEST_UNPACKED_MB} MB"
            raise InputError(self.path, cause, "Save the table as TSV or CSV.")


def _sheet_as_text(sheet: Any, most_rows: int | None) -> list[list[str]]:
    sheet.reset_dimensions()  # the size that a file states for its sheet can be wrong
    rows = []
    for values in islice(sheet.values, most_rows):
        rows.append([_cell_as_text(value) for value in values])
    return rows


def _cell_as_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)
