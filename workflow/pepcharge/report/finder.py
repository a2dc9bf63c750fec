"""The data of the report's peptide finder, which `report.js` reads.

The page carries every CSD of the study, and there may be a million. So they are packed as binary
arrays in base64, with each share rounded to a whole percentage in one byte.
"""

import base64
import io
import json
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from pepcharge.analysis.dataset import varied_conditions
from pepcharge.chemistry.csd import P_COLUMNS
from pepcharge.figures.pointing import POINTABLE, jittered

# A share above zero that would round to 0% is stored as this byte, and shown as "<1%".
_TRACE_BYTE = 255
_LARGEST_TRACE = 0.005


def finder_data(
    csds: pd.DataFrame, runs: pd.DataFrame, figure_2: pd.DataFrame, png: bytes
) -> dict[str, Any]:
    """Pack the study's CSDs, sorted by peptide and then by run, into an object for JSON.

    `figure_2` and `png` are the table and the image of Figure 2. The object has:

    - `peptides`: the sorted names, one a line.
    - `starts`: the first CSD of each peptide, and the number of CSDs at the end (uint32).
    - `runOf`: each CSD's place in `runs` (uint16).
    - `percent`: five shares for each CSD (uint8), and `trace`, the byte that stands for "<1%".
    - `runs`: a list of texts that describe each run, and `columns`, their headings.
    - `points`: where Figure 2 shows each of its peptides, or None if it was not drawn.
    """
    peptide_numbers, peptides = pd.factorize(csds["peptide"], sort=True)
    run_numbers = pd.Index(runs["run"]).get_indexer(csds["run"])
    order = np.lexsort((run_numbers, peptide_numbers))
    starts = np.searchsorted(peptide_numbers[order], np.arange(len(peptides) + 1))

    shares = csds[P_COLUMNS].to_numpy(float)[order]
    percent = np.rint(100 * shares)
    percent[(shares > 0) & (shares <= _LARGEST_TRACE)] = _TRACE_BYTE

    descriptions = _describe_runs(runs)
    return {
        "peptides": "\n".join(peptides),
        "starts": _to_base64(starts, "<u4"),
        "runOf": _to_base64(run_numbers[order], "<u2"),
        "percent": _to_base64(percent, "u1"),
        "trace": _TRACE_BYTE,
        "columns": list(descriptions.columns),
        "runs": descriptions.astype(str).to_numpy().tolist(),
        "points": _points_of_figure_2(figure_2, png, peptides),
    }


def _describe_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs' names, and the columns that tell the runs apart."""
    columns = ["run"]
    for name in ("source", "enzyme", "instrument"):
        if runs[name].nunique() > 1:
            columns.append(name)
    columns += [name for name in varied_conditions(runs) if name not in columns]
    descriptions = runs[columns].fillna("")
    if runs["censored"].any():
        descriptions["censored"] = runs["censored"].map({True: "yes", False: "no"})
    return descriptions


def _to_base64(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()


def _points_of_figure_2(
    table: pd.DataFrame, png: bytes, peptides: pd.Index
) -> dict[str, list[float]] | None:
    """Return each dot's `x` and `y`, and its `peptide` as a place in `peptides`.

    `x` and `y` are shares of the image's width and height, from its top left corner.
    """
    metadata = Image.open(io.BytesIO(png)).info
    if POINTABLE not in metadata:
        return None
    at_zero, at_one = np.array(json.loads(metadata[POINTABLE]))
    points = jittered(table[table["kind"] == "peptide"])
    in_image = at_zero + points[["mass", "mean_charge"]].to_numpy() * (at_one - at_zero)
    from_left, from_bottom = in_image.T
    return {
        "x": from_left.round(4).tolist(),
        "y": (1 - from_bottom).round(4).tolist(),
        "peptide": peptides.get_indexer(points["peptide"]).tolist(),
    }
