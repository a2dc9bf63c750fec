"""The step `select_targets`."""

from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.targets import selection
from pepcharge.extraction.targets.types import Identified, Targets
from pepcharge.support.stamps import Recipe, stamped


def select_targets(
    ms1: Ms1, peptides: Identified, recipe: Recipe, threads: int, *, raw_file: str, source: object
) -> Targets:
    """Give each identified peptide the window of time in which it is looked for.

    `raw_file` is the name by which the run's identifications were picked, and `source` is what an
    error message calls their file.
    """
    windows = recipe.settings.windows
    targets = selection.select_targets(peptides, ms1, windows, raw_file, source, threads)
    earlier = (ms1.info["steps"], peptides.info["steps"])
    targets.info["steps"] = stamped(recipe, *earlier, raw_file=raw_file)
    return targets
