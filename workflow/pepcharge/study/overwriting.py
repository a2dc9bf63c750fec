"""Before any job starts: no output of the workflow may be a user's file, or one of its inputs.

Snakemake deletes a job's outputs before it runs the job, whoever wrote them. A study may well be
started in a folder that has a `results/` of its own.
"""

import os
import shutil
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import ORIGIN
from pepcharge.extraction.run_files import RUN_FILES
from pepcharge.search.records import SEARCHES
from pepcharge.study.reuse.records import recorded_time
from pepcharge.support.errors import InputError
from pepcharge.support.files import atomic, read_json
from pepcharge.support.own_files import own_files

_EDITED = Path("results/edited")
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


def protect_users_files(workflow: Any, inputs: Iterable[str]) -> None:
    """Refuse to replace a user's file or one of the sheet's `inputs`, and save edited outputs."""
    if workflow.touch:  # --touch runs no job, and so replaces nothing
        return
    replaced: list[Path] = []
    edited: list[Path] = []
    for job in workflow.dag.needrun_jobs():
        log_times = [Path(log).stat().st_mtime for log in job.log if Path(log).exists()]
        for output in filter(os.path.lexists, job.output):
            path = Path(output)
            made_at = recorded_time(workflow, output)
            # A job's log shows that it has run here, but not that every release wrote ions.tsv.
            has_run_here = bool(log_times) and path.name != "ions.tsv"
            if made_at is None and not has_run_here and not _is_pepcharges(path):
                cause = "the workflow would replace it, and nothing shows that pepcharge made it"
                raise InputError(path, cause, "Move it away, or run the study in another folder.")
            if made_at is not None and _was_edited(path, made_at, log_times):
                edited.append(path)
            if not path.is_relative_to(_SIMULATED):  # another row may name a simulated run
                replaced.append(path)
        if job.rule.name == "search_spectra":  # it clears away the searches that it supersedes
            replaced.append(SEARCHES)
    _refuse_inputs_among(replaced, inputs)
    _save_copies(edited)


def _refuse_inputs_among(replaced: list[Path], inputs: Iterable[str]) -> None:
    by_real_path = {path.parent.resolve() / path.name: path for path in replaced}
    for file in inputs:
        real = Path(file).resolve()
        for place in (real, *real.parents):
            if place in by_real_path:
                cause = f"it is an input, yet the workflow would replace {by_real_path[place]}"
                raise InputError(file, cause, "Copy it elsewhere, and name the copy.")


def _was_edited(path: Path, made_at: float, log_times: list[float]) -> bool:
    """Whether it was saved after its job. A copy of the whole study would renew the log too."""
    if not path.is_file() or any(path.is_relative_to(folder) for folder in _INTERNAL):
        return False
    has_newer_log = any(log_time > made_at for log_time in log_times)
    return path.lstat().st_mtime > made_at and not has_newer_log


def _save_copies(edited: list[Path]) -> None:
    folder = _EDITED / time.strftime("%Y-%m-%dT%H%M%S")
    for path in edited:
        within_results = path.relative_to(path.parts[0])
        with atomic(folder / within_results) as scratch:
            shutil.copy2(path, scratch)
    if edited:
        others = f" and {len(edited) - 1} more" if len(edited) > 1 else ""
        print(
            f"Warning: {edited[0]}{others} changed after the workflow made it, and will be made "
            f"again. A copy is in {folder}.",
            file=sys.stderr,
        )


def _is_pepcharges(path: Path) -> bool:
    """For results that came here without Snakemake's records and without their logs."""
    if any(path.is_relative_to(folder) for folder in _INTERNAL):
        return True
    if path.is_relative_to("resources"):
        return (path / ORIGIN).is_file()
    if path.is_relative_to("results/runs"):
        return path.name in own_files(path.parent, RUN_FILES)
    if any(path.is_relative_to(place) for place in _OF_A_FINISHED_STUDY):
        return _has_provenance()
    return False


def _has_provenance() -> bool:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return "pepcharge" in read_json(_PROVENANCE)["versions"]
    return False
