"""The memory and the time that a job asks of a cluster, as values for a rule's `resources`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

_GZIP_RATIO = 3  # about how much larger a gzipped input is once unpacked


def memory(base_mb: int, per_input_mb: float = 0, *, largest_only: bool = False) -> Callable:
    """Ask for `base_mb`, plus `per_input_mb` for each MB of input. Each retry doubles it.

    A job that reads its inputs one at a time counts only the largest.
    """

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        input_mb = 0.0
        if per_input_mb:
            sizes = [_megabytes(Path(path)) for path in input]
            input_mb = max(sizes, default=0) if largest_only else sum(sizes)
        return int((base_mb + per_input_mb * input_mb) * 2 ** (attempt - 1))

    return mem_mb


def minutes(first_attempt: int) -> Callable:
    """Ask for this many minutes, and for as many more with each retry."""

    def runtime(wildcards: Any, attempt: int) -> int:
        return first_attempt * attempt

    return runtime


def _megabytes(path: Path) -> float:
    """The unpacked size of a file or a folder; zero if it does not exist yet."""
    total_bytes = 0
    for file in (path, *path.rglob("*")):
        if file.is_file():
            ratio = _GZIP_RATIO if file.suffix == ".gz" else 1
            total_bytes += file.stat().st_size * ratio
    return total_bytes / 1e6
