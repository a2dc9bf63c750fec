"""The step `convert_spectra`."""

from typing import Any

from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.readers.formats import SpectraFile
from pepcharge.support.stamps import Recipe, stamped


def convert_spectra(
    spectra: SpectraFile, recipe: Recipe, threads: int, *, source: str | dict[str, Any]
) -> Ms1:
    """Read a run's full, positive, high-resolution MS1 scans, as centroids.

    `source` describes the file in the step's stamp.
    """
    ms1 = convert(spectra, recipe.settings.centroiding, threads)
    ms1.info["steps"] = stamped(recipe, spectra=source)
    return ms1
