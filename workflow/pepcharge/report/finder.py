"""Every CSD of a study, packed small enough for the report to carry."""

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

_TRACE = 255  # stands for a share above zero that would round to 0%


def finder_data(
    csds: pd.DataFrame, runs: pd.DataFrame, figure_2: pd.DataFrame, png: bytes
) -> dict[str, Any]:
    peptide, names = pd.factorize(csds["peptide"], sort=True)
    run = pd.Index(runs["run"]).get_indexer(csds["run"])
    order = np.lexsort((run, peptide))
    shares = csds[P_COLUMNS].to_numpy(float)[order]
    percent = np.where((shares > 0) & (shares <= 0.005), _TRACE, np.rint(100 * shares))
    varied = [name for name in ("source", "enzyme", "instrument") if runs[name].nunique() > 1]
    labels = runs[list(dict.fromkeys(["run", *varied, *varied_conditions(runs)]))].fillna("")
    if runs["censored"].any():
        labels = labels.assign(censored=runs["censored"].map({True: "yes", False: "no"}))
    return {
        "peptides": "\n".join(names),
        "starts": _packed(np.searchsorted(peptide[order], np.arange(len(names) + 1)), "<u4"),
        "runOf": _packed(run[order], "<u2"),
        "percent": _packed(percent, "u1"),
        "trace": _TRACE,
        "columns": list(labels),
        "runs": labels.astype(str).to_numpy().tolist(),
        "points": _points(figure_2, png, names),
    }


def _packed(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()


def _points(table: pd.DataFrame, png: bytes, names: pd.Index) -> dict[str, list[float]] | None:
    """Where Figure 2 drew each peptide, in shares of the image from its top left corner."""
    if not (placed := Image.open(io.BytesIO(png)).info.get(POINTABLE)):
        return None
    origin, unit = np.array(json.loads(placed))
    points = jittered(table[table["kind"] == "peptide"])
    x, y = (origin + points[["mass", "mean_charge"]].to_numpy() * (unit - origin)).T
    return {
        "x": x.round(4).tolist(),
        "y": (1 - y).round(4).tolist(),
        "peptide": names.get_indexer(points["peptide"]).tolist(),
    }
