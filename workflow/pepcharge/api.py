"""The Python interface. Heavy libraries load on the first call."""

from typing import TYPE_CHECKING, Any

from pepcharge.errors import InputError

if TYPE_CHECKING:
    from pepcharge.extraction.results import RunResult
    from pepcharge.files import StrPath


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
    from pathlib import Path

    from pepcharge.extraction.pipeline import extract_files
    from pepcharge.parallel import available_cores
    from pepcharge.parameters import METHODS, Parameters
    from pepcharge.run_names import run_name

    if method not in METHODS:
        raise InputError("method", f"{method!r} is not known", f"Use {' or '.join(METHODS)}.")
    thresholds = thresholds or {}
    if unknown := set(thresholds) - set(vars(Parameters())):
        raise InputError("thresholds", f"there is no section {min(unknown)!r}", "Check its name.")
    return extract_files(
        spectra,
        identifications,
        output,
        run or run_name(str(Path(spectra).absolute())),
        Parameters.from_config({"method": method, **thresholds}),
        threads or min(available_cores(), 8),
    )


def inspect(path: "StrPath") -> dict[str, Any]:
    """What a spectra or identification file holds."""
    from pepcharge.readers.inventory import inventory

    return inventory(path)
