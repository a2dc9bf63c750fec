"""What every script of the workflow shares: its log, and bad input as a one-line message."""

import json
import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from pepcharge.support.errors import InputError, describe
from pepcharge.support.fingerprint import script_hash
from pepcharge.support.garbage import skip_final_collection
from pepcharge.support.log import log
from pepcharge.support.project import PACKAGE, SCRIPTS
from pepcharge.support.stamps import Recipe, as_attributes

_MOST_FILES_LOGGED = 40


@contextmanager
def current_job(script_globals: dict[str, Any]) -> Iterator[Any]:
    """Yield the `snakemake` object that Snakemake gives to a script, and keep the job's log.

    The object has the rule's `input`, `output`, `params`, `wildcards` and `threads`. Whatever the
    script prints or logs goes to the rule's log file. An InputError ends the job with its message
    and no traceback.
    """
    job = script_globals["snakemake"]
    with Path(job.log[0]).open("w", encoding="utf-8", buffering=1) as log_file:
        log.addHandler(logging.StreamHandler(log_file))
        log.setLevel(logging.INFO)
        log.propagate = False
        _log_files("Reading", list(job.input))
        if job.params.get("settings"):
            log.info(f"Settings: {json.dumps(job.params.settings, default=str)}")
        try:
            with redirect_stdout(log_file), redirect_stderr(log_file):
                _check_code(job)
                yield job
        except (InputError, OSError) as error:
            message = f"pepcharge: {describe(error)}"
            print(message, file=log_file)
            print(message, file=sys.stderr)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log_file)
            raise
        _log_files("Wrote", list(job.output))
    skip_final_collection()


def settings_of(job: Any) -> Any:
    """Return the rule's `settings` param with its keys as attributes. No others can be read."""
    return as_attributes(job.params.settings)


def recipe_of(job: Any, local_files: dict[str, dict[str, str]] | None = None) -> Recipe:
    """Return the rule's name, `settings` and `code`, for a step that stamps them on its output."""
    return Recipe(job.rule, job.params.get("settings", {}), job.params.code, local_files or {})


def _check_code(job: Any) -> None:
    """A second install of pepcharge may shadow the one that planned the job and hashed its code."""
    planned = job.params.get("code")
    if planned is None or planned.startswith("version"):
        return
    if (SCRIPTS / f"{job.rule}.py").exists() and planned != script_hash(job.rule):
        cause = "this code is not what the job was planned with"
        raise InputError(PACKAGE, cause, "Run again; if it recurs, uninstall the other pepcharge.")


def _log_files(verb: str, paths: list[str]) -> None:
    for path in paths[:_MOST_FILES_LOGGED]:
        log.info(f"{verb} {path}")
    if len(paths) > _MOST_FILES_LOGGED:
        log.info(f"{verb} {len(paths) - _MOST_FILES_LOGGED} more files")
