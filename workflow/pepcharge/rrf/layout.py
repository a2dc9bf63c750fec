"""The names of the files that a fit writes."""

from collections.abc import Iterable
from pathlib import Path

from pepcharge.errors import InputError
from pepcharge.files import StrPath

TABLES = (
    "coefficients",
    "search",
    "held_out",
    "agreement",
    "contributions",
    "penalty_sweep",
    "series",
    "density",
)
FIGURES = ("energies", "agreement", "contributions", "validation", "penalty_sweep")
FIGURE_FORMATS = ("pdf", "png")
TABLE_FILES = tuple(f"tables/{name}.tsv" for name in TABLES)
FIGURE_FILES = tuple(f"figures/{name}.{end}" for name in FIGURES for end in FIGURE_FORMATS)
FIT_FILES = ("model.json", "summary.json", *TABLE_FILES, *FIGURE_FILES)


def protect(inputs: Iterable[StrPath | None], outputs: Iterable[StrPath | None]) -> None:
    """Refuse to write over an input."""
    given = [Path(path) for path in inputs if path and Path(path).exists()]
    for path in (Path(path) for path in outputs if path):
        if path.exists() and any(map(path.samefile, given)):
            raise InputError(path, "this input would be overwritten", "Choose another output.")
