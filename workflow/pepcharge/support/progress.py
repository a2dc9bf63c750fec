"""Progress bars, which are shown only on a terminal and only once work has taken a moment."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

_DELAY_S = 0.3


@contextmanager
def progress(label: str, total: int | None, unit: str) -> Iterator[Callable[[int], object]]:
    """Show a bar, and yield a function to call with each amount that has been done."""
    if not sys.stderr.isatty():
        # Even a hidden bar starts a thread, and users may fork after calling pepcharge.
        yield lambda amount: None
        return
    bar = tqdm(desc=label, total=total, unit=unit, unit_scale=True, delay=_DELAY_S, leave=False)
    with bar:
        yield bar.update
