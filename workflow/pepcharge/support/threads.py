"""Threads. Results never depend on their number."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like `map`, on threads, reading only a few items ahead so that memory stays flat."""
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
    """Call `work(first, stop)` on slices of `range(size)`. Each must write to its own outputs."""
    step = max(1, -(-size // (8 * threads)))
    starts = range(0, size, step)
    return list(ordered_map(lambda first: work(first, min(first + step, size)), starts, threads))


def forked_map(
    function: Callable[..., Result], arguments: Iterable[tuple], processes: int
) -> list[Result]:
    """For work that holds the GIL. Forked processes start with all that this one has imported."""
    tasks = list(arguments)
    if min(processes, len(tasks)) <= 1:
        return [function(*task) for task in tasks]
    with forked_pool(min(processes, len(tasks))) as pool:
        return list(pool.map(function, *zip(*tasks, strict=True)))


def forked_pool(processes: int) -> Executor:
    """Its processes fork at the first task, which must come before any thread is started."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    return ProcessPoolExecutor(processes, get_context("fork"), _end_with_parent)


def _end_with_parent() -> None:
    from multiprocessing import parent_process

    def wait() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # without a traceback
    threading.Thread(target=wait, daemon=True).start()
