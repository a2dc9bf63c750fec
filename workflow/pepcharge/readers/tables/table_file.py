"""What can be asked of a table, however it is stored."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

HEADER_LINES = 30  # how far down a header may stand, below titles and comments


class TableFile(ABC):
    """A file that holds a table. There is a subclass for each way of storing one."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @abstractmethod
    def header_names(self, lines: int = HEADER_LINES) -> set[str]:
        """Return every cell of the first `lines` that could be a column's name, after `fold`.

        This serves to recognise a format, before it is known which line is the header.
        """

    @abstractmethod
    def header(self, expected: Sequence[str]) -> list[str]:
        """Return the header as it is written: the line with most of the `expected` names."""

    @abstractmethod
    def header_and_rows(self, expected: Sequence[str]) -> list[list[str]]:
        """Return the header and every row below it, as they are written."""

    @abstractmethod
    def read(
        self, required: Sequence[str], optional: Sequence[str] | None, *, exported: bool = False
    ) -> pd.DataFrame:
        """Return the named columns as text, with each row's line number as the index.

        Columns are found whatever their case, and are named as they are given here. With
        `optional` None, all other columns are kept too, under their own names. In a table that a
        program `exported`, a last row shorter than all others is taken as a sign of a cut-off file.
        """
