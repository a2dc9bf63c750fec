"""Spreading batches over threads."""

from collections.abc import Callable, Iterable, Iterator

from threadpoolctl import threadpool_limits

from pepcharge.support.threads import Item, Result, ordered_map


def in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like `map`. Each item stays on one thread, so their number cannot change a result."""
    with threadpool_limits(1, "blas"):
        yield from ordered_map(function, items, threads)
