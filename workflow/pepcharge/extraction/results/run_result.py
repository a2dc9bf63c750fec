"""A run's results: the CSD table, why each other peptide has none, and the summary."""

import platform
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


@dataclass(frozen=True)
class RunResult:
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
    """`defaults` fill the summary's `parameters` where no step used a section."""
    bounds, used = readings.bounds, settings_used(steps)
    first, stop = ms1.within(targets.start, targets.finish)
    reason = np.where(np.diff(bounds) > 0, estimates.reason, UNCALIBRATED)
    reason = np.where(stop > first, reason, "no scan in its window")
    kept = reason == ""
    hidden = outside_window(targets.mass, ms1.info["scan_window_mz"])
    hidden |= beyond_mobility_range(ms1, targets.mass, estimates.mobility)
    csd = csd_table(
        targets.peptide[kept],
        estimates.intensity[kept],
        targets.mass[kept],
        targets.basic_sites[kept],
    ).assign(
        intensity=estimates.intensity[kept].sum(axis=1),
        scans=estimates.scans[kept],
        outside_window=charge_labels(hidden[kept]),
        **{name: values[kept] for name, values in estimates.columns.items()},
    )
    lost = dict(zip(targets.peptide[~kept], reason[~kept], strict=True))
    lost |= targets.info["peptides_left_out"]
    left_out = pd.DataFrame(sorted(lost.items()), columns=["peptide", "reason"])
    summary = {
        "format_version": FORMAT_VERSION,
        "run": run,
        "simulated": ms1.info["simulated"],
        "method": used["method"],
        "fwhm": readings.info["fwhm"],
        "csds": len(csd),
        "peptides": len(targets.peptide),
        "peptide_scan_pairs": int(bounds[-1]),
        "left_out": {
            "rows": targets.info["rows_left_out"],
            "scans": ms1.info["scans_left_out"] | calibration.info["scans_left_out"],
            "peptides": left_out["reason"].value_counts().sort_index().to_dict(),
        },
        "spectra": _without(ms1.info, "simulated", "scans_left_out", "steps"),
        "identifications": _without(
            targets.info, "rows_left_out", "peptides_left_out", "warnings", "steps"
        ),
        "mass_error": calibration.info["mass_error"],
        "parameters": defaults | used,
        "steps": steps,
        "versions": versions(),
    }
    summary["warnings"] = targets.info["warnings"] + run_warnings(summary)
    return RunResult(
        csd, left_out, summary, ion_table(run, ms1, targets, readings, estimates, kept)
    )


def summary_without_spectra(
    run: str, method: str, csd: pd.DataFrame, left_out: pd.DataFrame, origin: str
) -> dict[str, Any]:
    """What a summary holds, for a run whose CSDs were made elsewhere."""
    reasons = left_out["reason"].value_counts().sort_index().to_dict()
    return {
        "format_version": FORMAT_VERSION,
        "run": run,
        "simulated": False,
        "method": method,
        "fwhm": None,
        "csds": len(csd),
        "peptides": len(csd) + len(left_out),
        "peptide_scan_pairs": 0,
        "left_out": {"rows": {}, "scans": {}, "peptides": reasons},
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


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "pandas", "numba", "pyarrow")}
    return {"pepcharge": __version__, "python": platform.python_version(), **libraries}


def _without(info: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in info.items() if key not in keys}
