"""Reading a 2D spectrum: a table of precursor and product m/z."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import nominal
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import fold, header_names, read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

LIGHTEST_MZ, HEAVIEST_MZ, MOST_SIGNALS = 10, 5000, 200_000
_SPELLINGS = ("{}_mz", "{} m/z", "{}mz", "{} ion m/z", "{} (m/z)", "{} ion", "{}")


class Spectrum(NamedTuple):
    source: str
    graph: Graph
    rows: dict[str, int]  # how many were read, and how many left out for each reason
    simulated: bool


def read_spectrum(path: StrPath, min_intensity: float = 0) -> Spectrum:
    header = header_names(path)
    columns = [_spelled(role, header) for role in ("precursor", "product")]
    required = [*columns, "intensity"] if min_intensity else columns
    table = read_table(path, required, ["intensity", "simulated"])
    values = np.column_stack([_mz(table, column, path) for column in columns])
    signals = np.array(nominal(values.ravel().tolist()), dtype=np.int64).reshape(-1, 2)
    weak = np.zeros(len(table), dtype=bool)
    if "intensity" in table:
        weak = numbers(table, "intensity", path, blanks=not min_intensity) <= min_intensity
    loss = signals[~weak, 0] - signals[~weak, 1]
    if (loss < 0).sum() > (loss > 0).sum():
        raise InputError(
            path, "most products are heavier than their precursors", "Swap the two column names."
        )
    if not (loss > 0).any():
        raise InputError(
            path,
            "no row has a product lighter than its precursor"
            + f" and an intensity above {min_intensity:g}" * bool(weak.any()),
            "Give one row for each signal of the 2D spectrum.",
        )
    graph = Graph.from_signals(signals[~weak][loss > 0])
    if graph.adjacency.nnz > MOST_SIGNALS:
        raise InputError(
            path,
            f"its {graph.adjacency.nnz:,} distinct signals are past the limit of {MOST_SIGNALS:,}",
            "Pick peaks first, or set a minimum intensity.",
        )
    rows = {
        "read": len(table),
        "too_weak": int(weak.sum()),
        "unfragmented": int((loss == 0).sum()),
        "product_heavier": int((loss < 0).sum()),
        "repeated": int((loss > 0).sum() - graph.adjacency.nnz),
    }
    marks = table.get("simulated", pd.Series(dtype=object))
    simulated = not marks.str.lower().isin(["", "false", "no", "0"]).all()
    return Spectrum(str(path), graph, rows, simulated)


def _spelled(role: str, header: set[str]) -> str:
    names = [spelling.format(role) for spelling in _SPELLINGS]
    return next((name for name in names if fold(name) in header), names[0])


def _mz(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    values = numbers(table, column, path)
    if (outside := np.flatnonzero((values < LIGHTEST_MZ) | (values > HEAVIEST_MZ))).size:
        raise InputError(
            path,
            f"line {table.index[outside[0]]}: {column} is {table[column].iloc[outside[0]]}",
            f"The limit is m/z {LIGHTEST_MZ} to {HEAVIEST_MZ}; correct or remove that row.",
        )
    return values
