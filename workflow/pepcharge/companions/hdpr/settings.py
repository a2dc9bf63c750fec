"""What the workflow's `hdpr` section means: which files are read, and which rule is applied."""

from collections.abc import Mapping
from typing import Any

from pepcharge.companions.hdpr.rule import DENOMINATOR, Rule
from pepcharge.readers.formats import spectra_format
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing, read_json

# The outputs of the rule simulate_hdpr, by the key of the section that each stands in for.
SIMULATED_FILES = {
    "fasta": "results/hdpr/simulated/simulated.fasta",
    "spectra": "results/hdpr/simulated/simulated.mgf",
    "identifications": "results/hdpr/simulated/simulated.pepXML",
}


def input_files(section: Mapping[str, Any]) -> dict[str, str]:
    """Return the files that the section names, by key, or the simulated ones if it names none.

    The two are never mixed. A named file that does not exist raises InputError.
    """
    named = {key: str(existing(section[key])) for key in SIMULATED_FILES if key in section}
    return named or SIMULATED_FILES


def can_filter(files: Mapping[str, str]) -> bool:
    """Return whether the spectra among these `input_files` are an MGF, which alone is filtered.

    Spectra of another format serve the evaluation, so without identifications they are refused.
    """
    if "spectra" not in files:
        return False
    if files == SIMULATED_FILES:
        return True  # they may not have been written yet
    if not spectra_format(files["spectra"]):
        return True  # the main job's readers know every format but MGF
    if "identifications" not in files:
        raise InputError(
            files["spectra"],
            "only an MGF can be filtered, and there are no identifications to evaluate",
            "Convert it (msconvert --mgf), or name hdpr.identifications too.",
        )
    return False


def configured_rule(
    tolerance: float, unit: str, denominator: float | None, fit_path: StrPath | None = None
) -> Rule:
    """Return the rule, with the configured denominator, or else the fitted one, or the paper's.

    `fit_path` is the summary that the rule fit_hdpr wrote, if there is a proteome.
    """
    if denominator is not None:
        return Rule(tolerance, unit, denominator)
    if fit_path:
        fit = read_json(fit_path)
        # A fit to simulated proteins must not reach an instrument's list, which has no label.
        if not fit["simulated"]:
            return Rule(tolerance, unit, fit["denominator"])
    return Rule(tolerance, unit, DENOMINATOR)
