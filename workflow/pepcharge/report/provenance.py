"""The record of what a study was made from: versions, parameters and its inputs' checksums."""

import platform
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from typing import Any

from pepcharge import __version__

_LIBRARIES = (
    "snakemake",
    "numpy",
    "pandas",
    "scipy",
    "numba",
    "pyarrow",
    "pyteomics",
    "alphatims",
    "alpharaw",
    "sagepy",
    "pygam",
    "matplotlib",
)


def installed_versions() -> dict[str, str]:
    """Return the versions of Python, pepcharge and those of its main libraries that are installed.

    They are those of the environment that runs Snakemake. A job may have a conda environment of its
    own, so each run's summary records the versions that its jobs ran with.
    """
    versions = {"pepcharge": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def provenance(
    config: Mapping[str, Any],
    sheet: Mapping[str, str],
    summaries: Sequence[Mapping[str, Any]],
    versions: Mapping[str, str],
) -> dict[str, Any]:
    """Return the content of provenance.json. `sheet` gives the run sheet's origin and SHA-256."""
    return {
        "format_version": 1,
        "simulated": any(summary["simulated"] for summary in summaries),
        "versions": versions,
        "configuration": config,
        "run_sheet": sheet,
        "runs": {summary["run"]: _run_provenance(summary) for summary in summaries},
    }


def _run_provenance(summary: Mapping[str, Any]) -> dict[str, Any]:
    """Return the versions that made a run, and the origin and checksum of each of its inputs."""
    record = {"versions": summary["versions"]}
    for name in ("spectra", "identifications"):
        described = summary[name]
        if "sha256" in described:  # a run from a result table, for one, has no spectra
            record[name] = {"origin": described["origin"], "sha256": described["sha256"]}
    return record
