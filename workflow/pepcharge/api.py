"""The Python interface. Heavy libraries load on the first call."""

from numbers import Integral
from typing import TYPE_CHECKING, Any

from pepcharge.support.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Iterable

    import pandas as pd

    from pepcharge.extraction.results.run_result import RunResult
    from pepcharge.support.files import StrPath


def extract(
    spectra: "StrPath",
    identifications: "StrPath",
    output: "StrPath | None" = None,
    *,
    run: str | None = None,
    method: str = "published",
    threads: int | None = None,
    thresholds: dict[str, dict[str, Any]] | None = None,
) -> "RunResult":
    """Extract one run's CSDs, and write them to the folder `output` if one is given.

    The result has the tables `csd` and `left_out`, and the dict `summary`. Thresholds go by their
    section of the configuration: `thresholds={"extraction": {"min_cosine": 0.95}}`.
    """
    from pepcharge.study.single_run import checked_request, extract_here

    if threads is not None and not (isinstance(threads, Integral) and threads >= 0):
        raise InputError("threads", f"{threads!r} is not allowed", "Give a whole number, or None.")
    chosen = {"method": method, **(thresholds or {})}
    return extract_here(checked_request(spectra, identifications, output, run, chosen, threads))


def predict(
    peptides: "StrPath | Iterable[str]",
    output: "StrPath | None" = None,
    *,
    like: "StrPath | None" = None,
    model: "StrPath | None" = None,
    min_share: float | None = None,
    mz_window: tuple[float, float] | None = None,
    fixed: str | None = None,
    enzyme: str = "trypsin",
    missed_cleavages: int = 1,
    lengths: tuple[int, int] = (7, 30),
) -> "pd.DataFrame":
    """Predict CSDs for a list of ProForma peptides, or a table, search results or a FASTA.

    `like` names a run's csd.tsv to fit them to. With `min_share` or `mz_window` the table has a
    row per precursor. Its `attrs` hold the `fit` and the `saving`.
    """
    from pepcharge.prediction.request import PredictionSettings, predict_request
    from pepcharge.support.settings import validated

    given = {
        "min_share": min_share,
        "mz_window": mz_window and list(mz_window),
        "fixed": fixed,
        "enzyme": enzyme,
        "missed_cleavages": missed_cleavages,
        "lengths": list(lengths),
    }
    settings = validated(PredictionSettings, given, "predict")
    return predict_request(peptides, output, like, model, settings)


def inspect(path: "StrPath") -> dict[str, Any]:
    """What a spectra or identification file holds."""
    from pepcharge.readers.inventory import inventory

    return inventory(path)
