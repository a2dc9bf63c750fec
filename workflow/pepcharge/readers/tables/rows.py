"""Gathering the rows of a text file or a workbook into a table, with the checks that both need."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from pepcharge.support.errors import InputError

NumberedRow = tuple[int, list[str]]
"""A row's line number, counting from 1, and its cells."""

_UNDECODED = "\N{REPLACEMENT CHARACTER}"
_MOST_OMITTED_CELLS = 4  # MaxQuant leaves a few empty cells off the end of its rows


def collect_rows(
    path: Path,
    header: list[str],
    rows: Iterable[NumberedRow],
    columns: dict[str, int],
    *,
    exported: bool = False,
) -> pd.DataFrame:
    """Return the stripped cells of `columns`, which maps each name to its index in a row.

    The table's index is the line number. Blank rows, comments and repeats of the header are left
    out. `TableFile.read` explains `exported`.
    """
    width = 1 + max(index for index, cell in enumerate(header) if cell.strip())
    line_numbers = []
    row_lengths = []
    kept_rows = []
    for line, cells in rows:
        if _is_blank(cells) or cells == header or _is_comment(cells):
            continue
        row_lengths.append(len(cells))
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        elif len(cells) > width and not _is_blank(cells[width:]):
            raise InputError(
                path,
                f"line {line} has {len(cells)} cells under a header of {width}",
                "Look for a decimal comma, a stray separator or a column with no name.",
            )
        wanted_cells = [cells[index].strip() for index in columns.values()]
        if _UNDECODED in "".join(wanted_cells):
            cause = f"line {line} is in a legacy code page"
            raise InputError(path, cause, "Save the file as UTF-8 or .xlsx.")
        line_numbers.append(line)
        kept_rows.append(wanted_cells)
    if exported and row_lengths:
        _refuse_if_cut_off(path, row_lengths, width)
    return pd.DataFrame(kept_rows, index=line_numbers, columns=list(columns), dtype=object)


def _is_blank(cells: list[str]) -> bool:
    return not any(map(str.strip, cells))


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and _is_blank(cells[1:])


def _refuse_if_cut_off(path: Path, row_lengths: list[int], width: int) -> None:
    *earlier_lengths, last_length = row_lengths
    is_the_shortest = all(last_length < length for length in earlier_lengths)
    if is_the_shortest and last_length < width - _MOST_OMITTED_CELLS:
        cause = f"its last line has only {last_length} of {width} cells, so the file is cut off"
        raise InputError(path, cause, "Copy or export it again.")
