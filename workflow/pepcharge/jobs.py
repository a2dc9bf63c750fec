"""What every workflow script shares: its log, and bad input as a message."""

import gc
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from pepcharge.errors import InputError, describe


@contextmanager
def current_job(script_globals: dict[str, Any]) -> Iterator[Any]:
    """Yield the `snakemake` object of a script, with its output going to the rule's log."""
    job = script_globals["snakemake"]
    with Path(job.log[0]).open("w", encoding="utf-8") as log:
        try:
            with redirect_stdout(log), redirect_stderr(log):
                yield job
        except (InputError, OSError) as error:
            for stream in (log, sys.stderr):
                print(f"pepcharge: {describe(error)}", file=stream)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise
    gc.freeze()  # spares each of hundreds of short jobs a full collection as it exits
