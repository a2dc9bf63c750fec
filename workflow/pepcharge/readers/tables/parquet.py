"""Tables saved as Parquet, whose typed columns are turned into text like those of any other."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from pepcharge.readers.tables.columns import fold, locate_columns
from pepcharge.readers.tables.table_file import HEADER_LINES, TableFile
from pepcharge.support.errors import InputError


class ParquetTable(TableFile):
    """A Parquet file. Its schema is the header, and a row's number serves as its line number."""

    def header_names(self, lines: int = HEADER_LINES) -> set[str]:
        return {fold(name) for name in self._open().schema_arrow.names}

    def header(self, expected: Sequence[str]) -> list[str]:
        return list(self._open().schema_arrow.names)

    def header_and_rows(self, expected: Sequence[str]) -> list[list[str]]:
        # This serves tables whose column names repeat, which are not saved as Parquet.
        raise InputError(self.path, "this is not a table", "Check that it is the file you meant.")

    def read(
        self, required: Sequence[str], optional: Sequence[str] | None, *, exported: bool = False
    ) -> pd.DataFrame:
        # `exported` does not matter here: a Parquet file that is cut off does not open at all.
        file = self._open()
        header = file.schema_arrow.names
        columns = locate_columns(self.path, header, required, optional)
        typed = file.read([header[index] for index in columns.values()])
        as_text = {
            name: column.cast("string").fill_null("").to_pandas()
            for name, column in zip(columns, typed.columns, strict=True)
        }
        table = pd.DataFrame(as_text)
        table.index += 1
        return table

    def _open(self) -> Any:
        # Only this format needs pyarrow.parquet, and not every rule's environment has it.
        import pyarrow as pa
        import pyarrow.parquet

        try:
            return pyarrow.parquet.ParquetFile(self.path)
        except pa.ArrowInvalid as error:
            raise InputError(self.path, "the Parquet file is cut off", "Copy it again.") from error
