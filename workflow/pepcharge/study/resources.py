"""The memory and time that a job asks of a cluster."""

from pathlib import Path
from typing import Any


def needs(
    base_mb: int, per_input_mb: float = 0, *, largest: bool = False, minutes: int = 120
) -> dict[str, Any]:
    """Memory follows a job's input, or only its `largest` file. A retry gets twice as much."""

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        sizes = [_megabytes(Path(path)) for path in input] if per_input_mb else []
        size = max(sizes, default=0) if largest else sum(sizes)
        return int((base_mb + per_input_mb * size) * 2 ** (attempt - 1))

    return {"mem_mb": mem_mb, "runtime": lambda wildcards, attempt: minutes * attempt}


def _megabytes(path: Path) -> float:
    """Zero for a file that does not exist yet; a gzip file counts as it will unpack."""
    files = [file for file in (path, *path.rglob("*")) if file.is_file()]
    return sum(file.stat().st_size * (3 if file.suffix == ".gz" else 1) for file in files) / 1e6
