"""Shares the work on a file's scans among threads, a batch of scans at a time."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from pepcharge.readers.spectra.scan import Scan
from pepcharge.support.threads import ordered_map

Prepared = TypeVar("Prepared")  # whatever the caller of `read_ms1` makes of a scan

_SCANS_PER_BATCH = 64


def prepare_batches(
    batches: Iterable[Iterable[Scan]], prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for all scans in their order. Each batch is one thread's task.

    If a batch is a generator, its scans are also decoded on that thread.
    """

    def prepare_batch(batch: Iterable[Scan]) -> list[Prepared]:
        return [prepare(scan) for scan in batch]

    for prepared in ordered_map(prepare_batch, batches, threads):
        yield from prepared


def prepare_scans(
    scans: Iterable[Scan], prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for scans that a library decodes one by one on the calling thread."""
    return prepare_batches(_in_batches(iter(scans)), prepare, threads)


def _in_batches(scans: Iterator[Scan]) -> Iterator[list[Scan]]:
    while batch := list(islice(scans, _SCANS_PER_BATCH)):
        yield batch
