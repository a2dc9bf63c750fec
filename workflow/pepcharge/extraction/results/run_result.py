"""A run's results: the CSD table, why each other peptide has none, and the summary."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pepcharge import __version__
from pepcharge.chemistry.csd import charge_labels, csd_table, outside_window
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings.types import Estimates, Readings
from pepcharge.extraction.results.ions import beyond_mobility_range, ion_table
from pepcharge.extraction.results.quality import UNCALIBRATED, run_warnings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.stamps import Stamps, settings_used

FORMAT_VERSION = 1
_RECORDED_LIBRARIES = ("numpy", "pandas", "numba", "pyarrow")


@dataclass(frozen=True)
class RunResult:
    """The contents of csd.tsv, left_out.tsv, summary.json and ions.tsv (see docs/outputs.md)."""

    csd: pd.DataFrame
    left_out: pd.DataFrame
    summary: dict[str, Any]
    ions: pd.DataFrame | None = None  # where the run has ion mobility


def run_result(
    run: str,
    ms1: Ms1,
    targets: Targets,
    calibration: Any,
    readings: Readings,
    estimates: Estimates,
    steps: Stamps,
    defaults: dict[str, Any],
) -> RunResult:
    """Return the tables and the summary of a run, from what each of its steps has made.

    `defaults` fill the summary's `parameters` where no step used a section of the settings.
    """
    reasons = _reasons_for_no_csd(ms1, targets, readings, estimates)
    kept = reasons == ""
    csd = _csd_table(ms1, targets, estimates, kept)
    lost_here = dict(zip(targets.peptide[~kept], reasons[~kept], strict=True))
    left_out = left_out_table(lost_here | targets.info["peptides_left_out"])

    settings = settings_used(steps)
    summary = {
        "format_version": FORMAT_VERSION,
        "run": run,
        "simulated": ms1.info["simulated"],
        "method": settings["method"],
        "fwhm": readings.info["fwhm"],
        "csds": len(csd),
        "peptides": len(targets.peptide),
        "peptide_scan_pairs": int(readings.bounds[-1]),
        "left_out": {
            "rows": targets.info["rows_left_out"],
            "scans": ms1.info["scans_left_out"] | calibration.info["scans_left_out"],
            "peptides": _count_by_reason(left_out),
        },
        "spectra": _without(ms1.info, "simulated", "scans_left_out", "steps"),
        "identifications": _without(
            targets.info, "rows_left_out", "peptides_left_out", "warnings", "steps"
        ),
        "mass_error": calibration.info["mass_error"],
        "parameters": defaults | settings,
        "steps": steps,
        "versions": versions(),
    }
    summary["warnings"] = targets.info["warnings"] + run_warnings(summary)
    ions = ion_table(run, ms1, targets, readings, estimates, kept)
    return RunResult(csd, left_out, summary, ions)


def summary_without_spectra(
    run: str, method: str, csd: pd.DataFrame, left_out: pd.DataFrame, origin: str
) -> dict[str, Any]:
    """Return the common part of the summary of a run whose CSDs come from the file `origin`."""
    return {
        "format_version": FORMAT_VERSION,
        "run": run,
        "simulated": False,
        "method": method,
        "fwhm": None,
        "csds": len(csd),
        "peptides": len(csd) + len(left_out),
        "peptide_scan_pairs": 0,
        "left_out": {"rows": {}, "scans": {}, "peptides": _count_by_reason(left_out)},
        "spectra": {
            "file": Path(origin).name,
            "format": method,
            "instrument": "",
            "ion_mobility": False,
            "scan_window_mz": None,
        },
        "identifications": {},
        "mass_error": {},
        "versions": versions(),
    }


def left_out_table(reasons: Mapping[str, str]) -> pd.DataFrame:
    """Return left_out.tsv, in alphabetical order, from the reason of each peptide."""
    return pd.DataFrame(sorted(reasons.items()), columns=["peptide", "reason"])


def versions() -> dict[str, str]:
    """Return the versions of the software that a run's numbers depend on."""
    libraries = {name: metadata.version(name) for name in _RECORDED_LIBRARIES}
    return {"pepcharge": __version__, "python": platform.python_version(), **libraries}


def _reasons_for_no_csd(
    ms1: Ms1, targets: Targets, readings: Readings, estimates: Estimates
) -> np.ndarray:
    """Return the earliest reason why each peptide has no CSD, which is blank if it has one."""
    first_scan, stop_scan = ms1.within(targets.start, targets.finish)
    has_scans = stop_scan > first_scan
    has_readings = np.diff(readings.bounds) > 0
    reasons = np.where(has_readings, estimates.reason, UNCALIBRATED)
    return np.where(has_scans, reasons, "no scan in its window")


def _csd_table(ms1: Ms1, targets: Targets, estimates: Estimates, kept: np.ndarray) -> pd.DataFrame:
    intensity = estimates.intensity[kept]
    hidden = outside_window(targets.mass, ms1.info["scan_window_mz"])
    hidden |= beyond_mobility_range(ms1, targets.mass, estimates.mobility)

    csd = csd_table(targets.peptide[kept], intensity, targets.mass[kept], targets.basic_sites[kept])
    csd["intensity"] = intensity.sum(axis=1)
    csd["scans"] = estimates.scans[kept]
    csd["outside_window"] = charge_labels(hidden[kept])
    for name, values in estimates.columns.items():
        csd[name] = values[kept]
    return csd


def _count_by_reason(left_out: pd.DataFrame) -> dict[str, int]:
    return left_out["reason"].value_counts().sort_index().to_dict()


def _without(info: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in info.items() if key not in keys}
