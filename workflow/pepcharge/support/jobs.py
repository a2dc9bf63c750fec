"""What every workflow script shares: its settings, its log, and bad input as a message."""

import gc
import json
import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pepcharge.support.errors import InputError, describe
from pepcharge.support.fingerprint import code_hash
from pepcharge.support.log import log
from pepcharge.support.project import PACKAGE, SCRIPTS

_FILES_LISTED = 40

gc.set_threshold(200_000)  # scripts import this first: collecting takes a tenth of later imports


@contextmanager
def current_job(script_globals: dict[str, Any]) -> Iterator[Any]:
    """Yield the `snakemake` object of a script, with its output going to the rule's log.

    Its `settings` hold only what the step declares, so that using any other fails.
    """
    job = script_globals["snakemake"]
    job.recipe = job.params.get("recipe", {})
    declared = json.dumps(job.recipe.get("settings", {}))
    job.settings = json.loads(declared, object_hook=lambda keys: SimpleNamespace(**keys))
    with Path(job.log[0]).open("w", encoding="utf-8", buffering=1) as stream:
        log.addHandler(logging.StreamHandler(stream))
        log.setLevel(logging.INFO)
        log.propagate = False
        _list("Reading", list(job.input))
        if declared != "{}":
            log.info(f"Settings: {declared}")
        try:
            with redirect_stdout(stream), redirect_stderr(stream):
                _check_code(job.recipe)
                yield job
        except (InputError, OSError) as error:
            for place in (stream, sys.stderr):
                print(f"pepcharge: {describe(error)}", file=place)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=stream)
            raise
        _list("Wrote", list(job.output))
    gc.freeze()  # spares each of hundreds of short jobs a full collection as it exits


def _check_code(recipe: dict[str, Any]) -> None:
    """The stamp must name the code that runs."""
    hashed = recipe and not recipe["code"].startswith("version")
    if hashed and recipe["code"] != code_hash(SCRIPTS / f"{recipe['step']}.py"):
        cause = "this code is not what the job was planned with"
        raise InputError(PACKAGE, cause, "Run again; if it recurs, uninstall the other pepcharge.")


def _list(verb: str, paths: list[str]) -> None:
    for path in paths[:_FILES_LISTED]:
        log.info(f"{verb} {path}")
    if paths[_FILES_LISTED:]:
        log.info(f"{verb} {len(paths) - _FILES_LISTED} more files")
