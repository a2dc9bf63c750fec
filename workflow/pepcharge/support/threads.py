"""Doing work on several threads or processes. Results never depend on their number."""

import math
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Slices differ in their work, so with several for each thread none waits long for the last.
_SLICES_PER_THREAD = 8


def available_cores() -> int:
    """Count the cores that this process may use, which a cluster may have limited."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Do what `map` does, on threads. Only a few items are read ahead, so memory stays flat."""
    if threads <= 1:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > threads + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def in_ranges(work: Callable[[int, int], Result], size: int, threads: int) -> list[Result]:
    """Call `work(first, stop)` on slices of `range(size)`, and return the results in order.

    The calls run side by side, so each must write only to its own slice of any shared array.
    """
    slice_length = max(1, math.ceil(size / (_SLICES_PER_THREAD * threads)))

    def work_on_slice(first: int) -> Result:
        return work(first, min(first + slice_length, size))

    return list(ordered_map(work_on_slice, range(0, size, slice_length), threads))


def forked_map(
    function: Callable[..., Result], arguments: Iterable[Sequence[Any]], processes: int
) -> list[Result]:
    """Call the function with each tuple of `arguments`, in processes, and return the results.

    This is for work that holds the GIL. A forked process starts with all that this one has
    imported, so it costs next to nothing.
    """
    calls = list(arguments)
    processes = min(processes, len(calls))
    if processes <= 1:
        return [function(*call) for call in calls]
    with forked_pool(processes) as pool:
        futures = [pool.submit(function, *call) for call in calls]
        try:
            return [future.result() for future in futures]
        finally:
            pool.shutdown(cancel_futures=True)  # after a failure, the rest need not run


def forked_pool(processes: int) -> Executor:
    """Make a pool of processes. They fork at its first task, which must precede any thread."""
    forking = multiprocessing.get_context("fork")
    return ProcessPoolExecutor(processes, forking, initializer=_end_with_parent)


def _end_with_parent() -> None:
    """Make this worker end when its parent is killed, and at Ctrl-C without a traceback."""

    def wait_for_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=wait_for_parent, daemon=True).start()
