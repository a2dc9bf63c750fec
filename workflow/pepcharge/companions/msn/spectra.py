"""Reading a 2D spectrum, which is a table with a precursor and a product m/z for each signal."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import to_nominal
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import fold, header_names, read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

MIN_MZ = 10
MAX_MZ = 5000
MAX_SIGNALS = 200_000

# The accepted names of the two m/z columns, with {} for "precursor" or "product".
_COLUMN_SPELLINGS = ("{}_mz", "{} m/z", "{}mz", "{} ion m/z", "{} (m/z)", "{} ion", "{}")
_NOT_SIMULATED = ["", "false", "no", "0"]  # in the column `simulated`


class Spectrum(NamedTuple):
    """A 2D spectrum, and where it came from."""

    source: str  # the file, for messages
    graph: Graph
    row_counts: dict[str, int]  # how many rows were read, and how many left out for each reason
    simulated: bool


def read_spectrum(path: StrPath, min_intensity: float = 0) -> Spectrum:
    """Read the signals of a table, at nominal m/z.

    A row is left out if its intensity is not above `min_intensity`, or if its product is not
    lighter than its precursor. The column `intensity` is needed only if a minimum is given.
    """
    header = header_names(path)
    mz_columns = [_mz_column("precursor", header), _mz_column("product", header)]
    required = [*mz_columns, "intensity"] if min_intensity else mz_columns
    table = read_table(path, required, ["intensity", "simulated"])

    measured = np.column_stack([_checked_mz(table, column, path) for column in mz_columns])
    signals = np.array(to_nominal(measured.ravel().tolist()), dtype=np.int64).reshape(-1, 2)
    too_weak = np.zeros(len(table), dtype=bool)
    if "intensity" in table:
        too_weak = numbers(table, "intensity", path, blanks=not min_intensity) <= min_intensity
    signals = signals[~too_weak]

    precursor_mz, product_mz = signals.T
    is_fragmentation = product_mz < precursor_mz
    fragmentations = int(is_fragmentation.sum())
    heavier_products = int((product_mz > precursor_mz).sum())
    if heavier_products > fragmentations:
        raise InputError(
            path, "most products are heavier than their precursors", "Swap the two column names."
        )
    if fragmentations == 0:
        cause = "no row has a product lighter than its precursor"
        if too_weak.any():
            cause += f" and an intensity above {min_intensity:g}"
        raise InputError(path, cause, "Give one row for each signal of the 2D spectrum.")

    graph = Graph.from_signals(signals[is_fragmentation])
    distinct_signals = int(graph.adjacency.nnz)
    if distinct_signals > MAX_SIGNALS:
        raise InputError(
            path,
            f"its {distinct_signals:,} distinct signals are past the limit of {MAX_SIGNALS:,}",
            "Pick peaks first, or set a minimum intensity.",
        )
    row_counts = {
        "read": len(table),
        "too_weak": int(too_weak.sum()),
        "unfragmented": int((product_mz == precursor_mz).sum()),
        "product_heavier": heavier_products,
        "repeated": fragmentations - distinct_signals,
    }
    return Spectrum(str(path), graph, row_counts, _is_simulated(table))


def _mz_column(role: str, header: set[str]) -> str:
    """The name that the table uses for the column. If it has none, the usual name."""
    names = [spelling.format(role) for spelling in _COLUMN_SPELLINGS]
    for name in names:
        if fold(name) in header:
            return name
    return names[0]


def _checked_mz(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    mz = numbers(table, column, path)
    bad_cells = table[column][(mz < MIN_MZ) | (mz > MAX_MZ)]
    if not bad_cells.empty:
        raise InputError(
            path,
            f"line {bad_cells.index[0]}: {column} is {bad_cells.iloc[0]}",
            f"The limit is m/z {MIN_MZ} to {MAX_MZ}; correct or remove that row.",
        )
    return mz


def _is_simulated(table: pd.DataFrame) -> bool:
    if "simulated" not in table:
        return False
    return not table["simulated"].str.lower().isin(_NOT_SIMULATED).all()
