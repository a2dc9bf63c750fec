"""The Python interface: `pepcharge.extract`, `pepcharge.predict` and `pepcharge.inspect`."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import pandas as pd

from pepcharge.extraction.results.run_result import RunResult
from pepcharge.extraction.settings import RunSettings
from pepcharge.prediction.request import PredictionSettings, predict_request
from pepcharge.readers.inventory import inventory
from pepcharge.study.single_run import extract_to_folder
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.settings import validated


def extract(
    spectra: StrPath,
    identifications: StrPath,
    output: StrPath | None = None,
    *,
    run: str | None = None,
    method: str = "published",
    threads: int | None = None,
    thresholds: dict[str, dict[str, Any]] | None = None,
) -> RunResult:
    """Extract one run's CSDs, and write them to the folder `output` if one is given.

    The result has the tables `csd` and `left_out`, and the dict `summary`. Thresholds go by their
    section of the configuration: `thresholds={"extraction": {"min_cosine": 0.95}}`.
    """
    is_a_count = isinstance(threads, Integral) and threads >= 0
    if threads is not None and not is_a_count:
        raise InputError("threads", f"{threads!r} is not allowed", "Give a whole number, or None.")
    settings = validated(RunSettings, {"method": method, **(thresholds or {})}, "thresholds")
    return extract_to_folder(spectra, identifications, output, settings, run=run, threads=threads)


def predict(
    peptides: StrPath | Iterable[str],
    output: StrPath | None = None,
    *,
    like: StrPath | None = None,
    model: StrPath | None = None,
    min_share: float | None = None,
    mz_window: tuple[float, float] | None = None,
    fixed: str | None = None,
    enzyme: str = "trypsin",
    missed_cleavages: int = 1,
    lengths: tuple[int, int] = (7, 30),
) -> pd.DataFrame:
    """Predict CSDs for a list of ProForma peptides, or a table, search results or a FASTA.

    `like` names a run's csd.tsv to fit them to. With `min_share` or `mz_window` the table has a
    row per precursor. Its `attrs` hold the `fit` and the `saving`.
    """
    given = {
        "min_share": min_share,
        "mz_window": None if mz_window is None else list(mz_window),
        "fixed": fixed,
        "enzyme": enzyme,
        "missed_cleavages": missed_cleavages,
        "lengths": list(lengths),
    }
    settings = validated(PredictionSettings, given, "predict")
    return predict_request(peptides, output, like, model, settings)


def inspect(path: StrPath) -> dict[str, Any]:
    """Count what a file holds: its MS1 scans and peaks, or its runs, ions and peptides."""
    return inventory(path)
