"""Before any job starts: no output of the workflow may be a user's file, or one of its inputs.

Snakemake deletes a job's outputs before it runs the job, whoever wrote them. A study may well be
started in a folder that has a `results/` of its own.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import ORIGIN
from pepcharge.search.records import SEARCHES
from pepcharge.study.records import has_record
from pepcharge.support.errors import InputError
from pepcharge.support.files import read_json

_SIMULATED = Path("resources/simulated")
# Nothing of a user's has the names that pepcharge gives to its files in these folders.
_INTERNAL = (Path("results/work"), SEARCHES, _SIMULATED, Path("resources/listings"))
_PROVENANCE = Path("results/provenance.json")
_OF_A_FINISHED_STUDY = (
    Path("results/tables"),
    Path("results/figures"),
    Path("results/report.html"),
    _PROVENANCE,
)


def refuse_to_overwrite(workflow: Any, users_files: Iterable[str]) -> None:
    """`users_files` are the inputs that the sheet names."""
    replaced: dict[Path, Path] = {}  # by real path
    for job in workflow.dag.needrun_jobs():
        has_run_here = any(os.path.exists(log) for log in job.log)  # noqa: PTH110
        for output in filter(os.path.lexists, job.output):
            path = Path(output)
            if not (has_run_here or has_record(workflow, output) or _is_pepcharges(path)):
                cause = "the workflow would replace it, and nothing shows that pepcharge made it"
                raise InputError(path, cause, "Move it away, or run the study in another folder.")
            if not path.is_relative_to(_SIMULATED):  # another row may name a simulated run
                replaced[path.parent.resolve() / path.name] = path
        if job.rule.name == "search_spectra":  # it clears away the searches that it supersedes
            replaced[SEARCHES.resolve()] = SEARCHES
    for file in users_files:
        real = Path(file).resolve()
        for place in (real, *real.parents):
            if place in replaced:
                cause = f"it is an input, yet the workflow would replace {replaced[place]}"
                raise InputError(file, cause, "Copy it elsewhere, and name the copy.")


def _is_pepcharges(path: Path) -> bool:
    """For results that came here without Snakemake's records and without their logs."""
    if any(path.is_relative_to(folder) for folder in _INTERNAL):
        return True
    if path.is_relative_to("resources"):
        return (path / ORIGIN).is_file()
    if path.is_relative_to("results/runs"):
        return _names_pepcharge(path.with_name("summary.json"))
    if any(path.is_relative_to(place) for place in _OF_A_FINISHED_STUDY):
        return _names_pepcharge(_PROVENANCE)
    return False


def _names_pepcharge(record: Path) -> bool:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return "pepcharge" in read_json(record)["versions"]
    return False
