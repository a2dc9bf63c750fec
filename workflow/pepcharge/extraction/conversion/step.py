"""The step `convert_spectra`."""

from collections.abc import Callable
from typing import Any

from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.readers.formats import SpectraFile
from pepcharge.support.stamps import Recipe, stamped


def convert_spectra(
    spectra: SpectraFile,
    recipe: Recipe,
    threads: int,
    *,
    source: str | dict[str, Any],
    after_each_scan: Callable[[], None] | None = None,
) -> Ms1:
    """Read a run's full, positive, high-resolution MS1 scans, as centroids.

    `source` describes the file in the step's stamp. `after_each_scan` may end the step early, by
    raising an error.
    """
    ms1 = convert(spectra, recipe.settings.centroiding, threads, after_each_scan)
    ms1.info["steps"] = stamped(recipe, spectra=source)
    return ms1
