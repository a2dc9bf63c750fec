"""Reading the .xvg files in which `gmx energy` writes a series of energies.

Such a file has a row of numbers for each frame, with the time first. Legends above the rows name
the other columns by an energy and a pair of groups of atoms:

    @ s0 legend "Coul-SR:LIG-SOL"
    @ s1 legend "LJ-SR:LIG-SOL"
    0.0  -110.2  -31.5
"""

import math
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_LEGEND = re.compile(r'^@\s*s(?P<number>\d+)\s+legend\s+"(?P<legend>.*)"', re.MULTILINE)
_COULOMB = "Coul-SR:"
_LENNARD_JONES = "LJ-SR:"
_NO_DATA_PREFIXES = ("#", "@", "&")  # a comment, a plotting command, the end of a data set


def read_xvg(path: StrPath, pair: str = "") -> pd.DataFrame:
    """Read a file as `parse_xvg` reads its text."""
    return parse_xvg(read_text(path), pair, path)


def parse_xvg(text: str, pair: str, source: object) -> pd.DataFrame:
    """Return each frame's `time_ps`, and its `coul_sr` and `lj_sr` in kJ/mol.

    `pair` names the two groups, as in `LIG-SOL`. It may be blank if the file has only one pair.
    """
    # Column 0 is the time, so legend s0 is that of column 1.
    columns = {match["legend"]: int(match["number"]) + 1 for match in _LEGEND.finditer(text)}
    pair = _choose_pair(columns, pair, source)
    rows = _parse_rows(text, max(columns.values()) + 1, source)
    return pd.DataFrame(
        {
            "time_ps": rows[:, 0],
            "coul_sr": rows[:, columns[_COULOMB + pair]],
            "lj_sr": rows[:, columns[_LENNARD_JONES + pair]],
        }
    )


def _choose_pair(legends: Collection[str], named_pair: str, source: object) -> str:
    """Return the named pair, or else the only one, from those that have both energies."""
    with_coulomb = [name.removeprefix(_COULOMB) for name in legends if name.startswith(_COULOMB)]
    pairs = [pair for pair in with_coulomb if _LENNARD_JONES + pair in legends]
    if not pairs:
        raise InputError(
            source,
            "no legend names both Coul-SR and LJ-SR for a pair of groups",
            "Export both terms with gmx energy, keeping the header.",
        )
    if not named_pair and len(pairs) == 1:
        return pairs[0]
    if named_pair not in pairs:
        raise InputError(
            source, f"it holds {', '.join(pairs)}", "Name one of them in the column pair."
        )
    return named_pair


def _parse_rows(text: str, column_count: int, source: object) -> np.ndarray:
    """Return the numbers, with shape (frames, column_count)."""
    rows = []
    for line_number, line in enumerate(text.splitlines(), start=1):
        fields = line.split()
        if not fields or fields[0].startswith(_NO_DATA_PREFIXES):
            continue
        try:
            row = [float(field) for field in fields]
        except ValueError:
            row = []
        if len(row) != column_count or not all(math.isfinite(value) for value in row):
            cause = f"line {line_number} is not {column_count} finite numbers"
            raise InputError(source, cause, "Export the file again.")
        rows.append(row)

    # Without its line break, the last number may have lost digits.
    ends_with_whole_line = text.rstrip(" &").endswith(("\n", "\r"))
    if not rows or not ends_with_whole_line:
        raise InputError(source, "the file is cut off", "Export it again.")
    return np.array(rows)
