"""Spreading the network's batches over threads, without changing any result."""

from collections.abc import Callable, Iterable, Iterator

from threadpoolctl import threadpool_limits

from pepcharge.support.threads import Item, Result, ordered_map


def in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Yield `function(item)` for each item, in order, working on several items at once.

    BLAS is kept from starting threads of its own. So each item is computed on one thread, and
    the number of threads cannot change how it is rounded.
    """
    with threadpool_limits(limits=1, user_api="blas"):
        yield from ordered_map(function, items, threads)
