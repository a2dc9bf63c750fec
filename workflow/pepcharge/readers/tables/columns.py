"""Comparing the names of columns, finding a table's header, and finding columns in it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pepcharge.readers.text import BYTE_ORDER_MARK
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_MOST_COMPARED_CELLS = 5000  # of a line that may be the header
_MOST_QUOTED_CELLS = 8  # of a header, in a message
_MOST_QUOTED_CHARACTERS = 30  # of each of those cells


def fold(name: str) -> str:
    """Return a column's name without the differences that people do not mean.

    Those are case, spare spaces, and underscores for spaces: ` Raw_File` gives `raw file`.
    """
    words = name.replace("_", " ").replace(BYTE_ORDER_MARK, "").lower().split()
    return " ".join(words)


def squeeze(name: str) -> str:
    """Return only a name's letters and digits, since each exporter punctuates it in its own way."""
    return re.sub(r"[\W_]", "", name.lower())


class HeaderScore(NamedTuple):
    """How much a line looks like the header. Higher is better, and earlier fields count first."""

    expected_names: int  # how many of them it has
    has_several_cells: bool
    cells_beside_names: int  # its number of cells if it has an expected name, else 0
    nearness_to_top: int
    cells: int


def header_scores(rows: Sequence[list[str]], expected: Sequence[str]) -> list[HeaderScore]:
    """Return a score for each of a table's first rows.

    The best goes to the row with most of the `expected` names; on a tie to the widest, and then to
    the first. If no row has any of the names, it goes to the first row of several cells.
    """
    wanted = {squeeze(name) for name in expected}
    scores = []
    for index, row in enumerate(rows):
        names = [squeeze(cell) for cell in row[:_MOST_COMPARED_CELLS] if cell.strip()]
        expected_names = len(wanted.intersection(names))
        score = HeaderScore(
            expected_names=expected_names,
            has_several_cells=len(names) > 1,
            cells_beside_names=len(names) if expected_names else 0,
            nearness_to_top=-index,
            cells=len(names),
        )
        scores.append(score)
    return scores


def header_index(rows: Sequence[list[str]], expected: Sequence[str]) -> int:
    """Return which of a table's first rows is its header, counting from 0."""
    scores = header_scores(rows, expected)
    return scores.index(max(scores))


def locate_columns(
    path: Path, header: list[str], required: Sequence[str], optional: Sequence[str] | None
) -> dict[str, int]:
    """Return each wanted column's index in the header, by the name that the caller gave it.

    With `optional` None every column is wanted, and those not `required` keep their own names.
    """
    wanted = {fold(name): name for name in [*required, *(optional or [])]}
    columns = {}
    seen = set()
    for index, cell in enumerate(header):
        folded = fold(cell)
        is_wanted = folded in wanted or optional is None
        # An engine may keep a private `_decoy` beside `decoy`, and the two fold to one name.
        is_private_twin = cell.startswith("_") and wanted.get(folded) in header
        if not folded or not is_wanted or is_private_twin:
            continue
        if folded in seen:
            raise InputError(path, f"the column {cell!r} stands twice", "Remove one.")
        seen.add(folded)
        columns[wanted.get(folded, cell.strip())] = index

    missing = [name for name in required if name not in columns]
    if missing:
        raise missing_columns(path, missing, header)
    return columns


def missing_columns(path: StrPath, missing: Sequence[str], header: Sequence[str]) -> InputError:
    """Return the error for a table that lacks columns."""
    remedy = f"{describe_header(header)}; add or rename what is missing."
    return InputError(path, describe_missing(missing), remedy)


def describe_missing(missing: Sequence[str]) -> str:
    """Return words for a message, such as `missing columns 'peptide', 'charge'`."""
    noun = "columns" if len(missing) > 1 else "column"
    names = ", ".join(repr(name) for name in missing)
    return f"missing {noun} {names}"


def describe_header(header: Sequence[str]) -> str:
    """Return words for a message that quote a header's first cells."""
    cells = [cell.strip() for cell in header[:_MOST_QUOTED_CELLS]]
    quoted = ", ".join(cell[:_MOST_QUOTED_CHARACTERS] for cell in cells if cell) or "nothing"
    if len(header) > _MOST_QUOTED_CELLS:
        quoted += ", ..."
    return f"The header has {quoted}"
