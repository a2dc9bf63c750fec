"""What a study was made from: versions, parameters, and the checksums of its inputs."""

import platform
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from typing import Any

from pepcharge import __version__

_LIBRARIES = (
    *("snakemake", "numpy", "pandas", "scipy", "numba", "pyarrow", "pyteomics", "alphatims"),
    *("alpharaw", "sagepy", "pygam", "matplotlib"),
)


def installed_versions() -> dict[str, str]:
    """Those beside Snakemake. Each run's summary has the versions that its own jobs ran with."""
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
    return {
        "format_version": 1,
        "simulated": any(summary["simulated"] for summary in summaries),
        "versions": versions,
        "configuration": config,
        "run_sheet": sheet,
        "runs": {
            summary["run"]: {
                "versions": summary["versions"],
                **{
                    kind: {key: summary[kind][key] for key in ("origin", "sha256")}
                    for kind in ("spectra", "identifications")
                    if "sha256" in summary[kind]
                },
            }
            for summary in summaries
        },
    }
