"""Sparing short processes the work of Python's garbage collector.

The collector searches for reference cycles among all objects, and numba and pandas bring hundreds
of thousands. That takes over a tenth of an extraction or of a job (docs/performance.md). Memory
that is in no cycle is freed as usual.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def skip_final_collection() -> None:
    """Have later searches, such as those at Python's exit, pass over all that exists by now."""
    gc.freeze()


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Search neither now nor at the exit. This is for work that leaves next to no cycles."""
    gc.disable()
    try:
        yield
    finally:
        skip_final_collection()
        gc.enable()
