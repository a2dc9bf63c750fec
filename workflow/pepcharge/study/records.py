"""Making again the outputs that Snakemake's records do not describe.

Snakemake keeps each output's params under `.snakemake/`, apart from the output, and reruns a job
when they change. It takes for granted that the file on disk is still the one that it recorded.
After `results/` is restored from a backup, or copied without the records, it is not, and old
numbers would pass as current. Each record has its file's time, so that can be seen.

Snakemake has no hook between reading the rules and deciding what to run, except input functions.
So every rule gets one more, which adds no input. This module and `overwriting.py` are the only
ones that reach into Snakemake's planning; `pyproject.toml` bounds its version.
"""

import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from snakemake.io import IOFile
from snakemake.settings.enums import RerunTrigger

from pepcharge.study import stored
from pepcharge.support.errors import InputError

# Downloads are judged by what they say of their own origin, since a copy must cost no download.
_DOWNLOADING = ("list_archive", "fetch_file", "fetch_spectra")


def check_records(workflow: Any, self_judged: Mapping[str, bool], kept_runs: list[str]) -> None:
    """Have Snakemake check each job's outputs against its records, as it plans the job.

    `self_judged` says of some outputs whether they stand, whatever the records say. `kept_runs`
    have no jobs, and cannot be made again.
    """
    unchecked_runs = list(kept_runs)

    def check_of(rule: Any) -> Callable[[Any], list[str]]:
        """The rule's extra input function."""

        def check(wildcards: Any) -> list[str]:
            """Force the job if one of its outputs does not stand."""
            # Recipes hash the code. Snakemake goes by a script's time, which a reinstall changes.
            triggers = set(workflow.rerun_triggers) - {RerunTrigger.CODE}
            workflow.dag_settings.rerun_triggers = triggers
            if not workflow.is_main_process:  # a cluster's job does as it is told
                return []
            while unchecked_runs:
                _exit_if_mixed(workflow, unchecked_runs.pop())
            outputs = [output.apply_wildcards(wildcards) for output in rule.output]
            for output in filter(os.path.exists, outputs):
                if output in self_judged:
                    stands = self_judged[output]
                else:
                    stands = rule.name in _DOWNLOADING or is_as_recorded(workflow, output)
                if not stands:
                    workflow.dag.forcefiles.add(output)  # as --forcerun would
            return []

        return check

    for rule in workflow.rules:
        if rule.output:
            rule.set_input(check_of(rule))


def recorded_time(workflow: Any, path: str) -> float | None:
    """The time that an output had when its job finished; None if Snakemake has no record of it."""
    record = workflow.persistence.metadata(IOFile(path))
    return None if record is None else record.endtime


def is_as_recorded(workflow: Any, path: str) -> bool:
    folders_time = Path(path, ".snakemake_timestamp")
    timed = folders_time if folders_time.exists() else Path(path)
    return recorded_time(workflow, path) == timed.lstat().st_mtime


def _exit_if_mixed(workflow: Any, run: str) -> None:
    """A kept run is judged by its summary, so its tables must be of the same making."""
    paths = list(map(str, stored.result_paths(run)))
    replaced = [path for path in paths if not is_as_recorded(workflow, path)]
    if replaced and replaced != paths:
        cause = "it was changed apart from the run's other results, whose input has been moved away"
        remedy = "Restore the run's whole folder, or bring its input back."
        # Snakemake would wrap an error of an input function in a traceback.
        print(f"pepcharge: {InputError(replaced[0], cause, remedy)}", file=sys.stderr)
        sys.exit(1)
