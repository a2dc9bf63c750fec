"""Making again the outputs that Snakemake's records do not describe.

Snakemake keeps each output's params under `.snakemake/`, apart from the output, and reruns a job
when they change. It takes for granted that the file on disk is still the one that it recorded.
After `results/` is restored from a backup, or copied without the records, it is not, and old
numbers would pass as current. Each record has its file's time, so that can be seen.

The records can be read only while Snakemake plans, and the only code of ours that it calls then is
input functions. So every rule gets one more, which adds no input and may force the job. This module
and `study/overwriting.py` alone reach into Snakemake's planning; pyproject.toml bounds its version.
"""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from snakemake.io import IOFile

from pepcharge.study.reuse import stored
from pepcharge.support.errors import InputError

# Downloads are judged by what they say of their own origin, since a copy must cost no download.
_DOWNLOADING_RULES = ("list_archive", "fetch_file", "fetch_spectra")


def force_unrecorded_outputs(
    workflow: Any, judged_by_stamps: Mapping[str, bool], finished_runs: Iterable[str]
) -> None:
    """Have Snakemake force each job that has an output other than the one that it recorded.

    `judged_by_stamps` says of some outputs whether they are right, whatever the records say.
    `finished_runs` have no jobs and cannot be made again, so a mixed result of theirs is refused.
    """
    unchecked_runs = sorted(finished_runs)

    def check_for(rule: Any) -> Callable[[Any], list[str]]:
        def check(wildcards: Any) -> list[str]:
            if not workflow.is_main_process:  # a cluster's job does as it is told
                return []
            while unchecked_runs:
                _exit_if_mixed(workflow, unchecked_runs.pop())
            for pattern in rule.output:
                output = pattern.apply_wildcards(wildcards)
                if os.path.exists(output) and not is_right(rule, output):  # noqa: PTH110
                    workflow.dag.forcefiles.add(output)  # as --forcerun would
            return []

        return check

    def is_right(rule: Any, output: str) -> bool:
        if output in judged_by_stamps:
            return judged_by_stamps[output]
        return rule.name in _DOWNLOADING_RULES or is_as_recorded(workflow, output)

    for rule in workflow.rules:
        if rule.output:
            rule.set_input(check_for(rule))


def recorded_time(workflow: Any, path: str) -> float | None:
    """Return the time that an output had when its job finished; None if there is no record."""
    record = workflow.persistence.metadata(IOFile(path))
    return None if record is None else record.endtime


def is_as_recorded(workflow: Any, path: str) -> bool:
    """Say whether an output still has the time that Snakemake recorded for it."""
    timestamp_of_folder = Path(path, ".snakemake_timestamp")
    timed = timestamp_of_folder if timestamp_of_folder.exists() else Path(path)
    return recorded_time(workflow, path) == timed.lstat().st_mtime


def _exit_if_mixed(workflow: Any, run: str) -> None:
    """A finished run is judged by its summary, so its tables must be of the same making."""
    paths = list(map(str, stored.result_paths(run)))
    replaced = [path for path in paths if not is_as_recorded(workflow, path)]
    if replaced and replaced != paths:
        cause = "it was changed apart from the run's other results, whose input has been moved away"
        remedy = "Restore the run's whole folder, or bring its input back."
        # Snakemake would wrap an error of an input function in a traceback.
        print(f"pepcharge: {InputError(replaced[0], cause, remedy)}", file=sys.stderr)
        sys.exit(1)
