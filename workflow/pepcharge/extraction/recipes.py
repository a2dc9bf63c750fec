"""The settings and the code of each per-run step, for use outside a Snakemake job.

A job takes both from its rule's params. `pepcharge extract` has no rules, and a study must judge
its stored products before the rules are read, so they take them from here. A test checks that this
table and the rules agree.
"""

from pepcharge.extraction.settings import RunSettings
from pepcharge.support.fingerprint import script_hash
from pepcharge.support.stamps import Recipe

# Converting again can mean downloading terabytes again, so an edit of the code does not rerun it.
# Raise this number when the conversion's output changes.
CONVERSION_VERSION = "version 2"

SETTINGS_OF_STEP: dict[str, tuple[str, ...]] = {
    "convert_spectra": ("centroiding",),
    "search_spectra": ("search",),
    "read_identifications": ("identifications",),
    "select_targets": ("windows",),
    "calibrate_scans": ("method", "calibration"),
    "trace_mobility": ("mobility",),
    "extract_readings": ("method", "calibration", "extraction", "adaptive"),
    "aggregate_csds": ("method", "adaptive"),
    "import_extracted": (),
    "sum_quantities": (),
}


def recipe_for(step: str, settings: RunSettings) -> Recipe:
    """Return what a step runs with under these settings and today's code."""
    code = CONVERSION_VERSION if step == "convert_spectra" else script_hash(step)
    return Recipe(step, settings.values_of(*SETTINGS_OF_STEP[step]), code)
