"""Every step, once: its settings, and what else makes its output stale.

A step has the name of its rule and its script. Its code is the script and all that it imports.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pepcharge.analysis import settings as analysis
from pepcharge.extraction.settings import (
    AdaptiveSettings,
    CalibrationSettings,
    CentroidingSettings,
    ExtractionSettings,
    MethodSettings,
    MobilitySettings,
    RunSettings,
    WindowSettings,
)
from pepcharge.prediction.settings import TrainingSettings
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.search.settings import SearchSettings
from pepcharge.support.fingerprint import code_hash
from pepcharge.support.project import SCRIPTS
from pepcharge.support.settings import Settings


class Step(NamedTuple):
    settings: tuple[type[Settings], ...] = ()
    after: tuple[str, ...] = ()  # the steps whose outputs it reads
    reads: tuple[str, ...] = ()  # what it takes from the sheet: keys of `Study.origins`
    version: int = 0  # if set, this stands for its code, and is raised when its output changes


STEPS = {
    "simulate_run": Step(reads=("spectra",)),
    # Converting again can mean downloading terabytes again.
    "convert_spectra": Step((CentroidingSettings,), reads=("spectra",), version=2),
    "search_spectra": Step((SearchSettings,), reads=("spectra", "database")),
    "read_identifications": Step((IdentificationSettings,), reads=("identifications",)),
    "select_targets": Step(
        (WindowSettings,), ("convert_spectra", "read_identifications"), reads=("raw_file",)
    ),
    "calibrate_scans": Step((MethodSettings, CalibrationSettings), ("select_targets",)),
    "trace_mobility": Step((MobilitySettings,), ("calibrate_scans",)),
    "extract_readings": Step(
        (MethodSettings, CalibrationSettings, ExtractionSettings, AdaptiveSettings),
        ("calibrate_scans", "trace_mobility"),
    ),
    "aggregate_csds": Step((MethodSettings, AdaptiveSettings), ("extract_readings",)),
    "import_extracted": Step(reads=("extracted",)),
    "sum_quantities": Step(after=("read_identifications",), reads=("raw_file",)),
    "collect_csds": Step(
        after=("aggregate_csds", "import_extracted", "sum_quantities"), reads=("row",)
    ),
    "compare_runs": Step((analysis.ComparisonSettings,), ("collect_csds",)),
    "fit_trends": Step((analysis.TrendSettings,), ("collect_csds",)),
    "regress_regions": Step((analysis.RegionSettings,), ("collect_csds",)),
    "adjust_for_mass": Step((analysis.MassAdjustmentSettings,), ("regress_regions",)),
    "measure_fluctuations": Step((analysis.FluctuationSettings,), ("collect_csds",)),
    "tabulate_findings": Step(
        (analysis.AnalysisSettings,),
        ("compare_runs", "fit_trends", "adjust_for_mass", "measure_fluctuations"),
    ),
    "train_csd_model": Step((TrainingSettings,), ("collect_csds",)),
    "draw_figures": Step(after=("tabulate_findings",)),
    "write_report": Step(after=("draw_figures",)),
}

# Released code of the steps whose products can cost a download, or a file from cold storage, to
# make again. It gave the results that today's code gives, so those products stand. Empty a step's
# entry when its results change.
_SAME_RESULTS = {
    "search_spectra": ("0.1.0", "031fa838d710"),
    "read_identifications": ("f1a4d26edc3f",),
    "select_targets": ("43ed57692889",),
    "calibrate_scans": ("0cf281104f33",),
    "trace_mobility": ("3d421b610023",),
}


def gives_same_results(code: str, step: Mapping[str, Any]) -> bool:
    """Whether the `code` in a stamp is that of the `declared` step, or as good."""
    return code == step["code"] or code in _SAME_RESULTS.get(step["step"], ())


def declared(name: str, settings: RunSettings) -> dict[str, Any]:
    """The step's code, and the values of its settings, laid out as in the configuration."""
    step = STEPS[name]
    values: dict[str, Any] = {}
    for model in step.settings:
        if model.only_for in ("", settings.method):
            source = getattr(settings, model.section) if model.section else settings
            own = source.model_dump(include=set(model.model_fields))
            values |= {model.section: own} if model.section else own
    code = f"version {step.version}" if step.version else code_hash(SCRIPTS / f"{name}.py")
    return {"step": name, "settings": values, "code": code}


def lineage(name: str) -> list[str]:
    """The step and all that come before it."""
    return sorted({name}.union(*map(lineage, STEPS[name].after)))
