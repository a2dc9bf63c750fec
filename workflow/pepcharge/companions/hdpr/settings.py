"""From the workflow's `hdpr` section to its inputs and its rule."""

from collections.abc import Mapping
from typing import Any

from pepcharge.companions.hdpr.rule import DENOMINATOR, Rule
from pepcharge.readers.formats import spectra_format
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing, read_json

SIMULATED = {
    "fasta": "results/hdpr/simulated/simulated.fasta",
    "spectra": "results/hdpr/simulated/simulated.mgf",
    "identifications": "results/hdpr/simulated/simulated.pepXML",
}


def input_files(settings: Mapping[str, Any]) -> dict[str, str]:
    """The files that are named or, with none, the simulated ones. The two are never mixed."""
    configured_rule(settings)  # so that a bad tolerance is refused before any job
    named = {key: str(existing(settings[key])) for key in SIMULATED if key in settings}
    return named or SIMULATED


def can_filter(files: Mapping[str, str]) -> bool:
    """Only an MGF is filtered. Other spectra serve the evaluation, so alone they are refused."""
    if "spectra" not in files:
        return False
    if files == SIMULATED or not spectra_format(files["spectra"]):
        return True
    if "identifications" not in files:
        raise InputError(
            files["spectra"],
            "only an MGF can be filtered, and there are no identifications to evaluate",
            "Convert it (msconvert --mgf), or name hdpr.identifications too.",
        )
    return False


def configured_rule(settings: Mapping[str, Any], fit: StrPath | None = None) -> Rule:
    """The denominator is the configured one, else that in the `fit` summary, else the paper's."""
    summary = read_json(fit) if fit else None
    # One fitted to simulated proteins must not reach an instrument's list, which has no label.
    fitted = summary["denominator"] if summary and not summary["simulated"] else DENOMINATOR
    return Rule(settings["tolerance"], settings["unit"], settings.get("denominator", fitted))
