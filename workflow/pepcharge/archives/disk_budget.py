"""Keeping the raw files that wait to be converted and deleted within `archives.max_raw_gb`.

Each download is a job in a process of its own, so the jobs keep their accounts on disk. A download
under way has a claim, which is a small file that states its size. A finished one counts by the
files in its folder, until Snakemake deletes them.
"""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import locked
from pepcharge.support.log import log

_RAW_FOLDERS = Path("resources/spectra")
_LOGS = Path("results/logs")
_SNAKEMAKE_LOCKS = Path(".snakemake/locks")
_CLAIMS = Path("resources/downloads/.claims")
_STALLED_MARKER = _CLAIMS / ".stalled"  # left by a download that gave up waiting

_LONGEST_STALL_S = 3600
_POLL_INTERVAL_S = 2
_BYTES_PER_GB = 1e9
_MOST_RUNS_IN_MESSAGE = 3
_ERROR_IN_LOG = re.compile("^(pepcharge: |Traceback)", re.MULTILINE)


@contextmanager
def reserve_disk(run: str, size: int, settings: ArchiveSettings) -> Iterator[None]:
    """Wait until a download of `size` bytes fits the budget, and hold a claim while it runs.

    One run alone always fits, however large it is. The wait ends in an InputError if it is
    hopeless.
    """
    claim = _CLAIMS / f"{run}.bytes"
    _wait_and_claim(claim, run, size, budget=settings.max_raw_gb * _BYTES_PER_GB)
    try:
        yield
    finally:
        claim.unlink()


def _wait_and_claim(claim: Path, run: str, size: int, budget: float) -> None:
    previous_usage = None
    last_change = time.monotonic()
    while True:
        with locked(_CLAIMS / "all"):
            usage = _usage_of_other_runs(run)
            if not usage or sum(usage.values()) + size <= budget:
                claim.write_text(str(size))
                return

        # The raw files of a run that failed will not be deleted.
        failed = {other: used for other, used in usage.items() if _has_failed(other)}
        if failed and sum(failed.values()) + size > budget:
            raise _over_budget(run, failed, "their conversion failed", "Mend that and run again")

        if usage != previous_usage:
            log.info(f"Waiting for room: raw files hold {_gigabytes(usage):.1f} GB.")
            previous_usage = usage
            last_change = time.monotonic()
        has_stalled = time.monotonic() - last_change > _LONGEST_STALL_S
        # Once one download has given up, the next hundred need not wait as long.
        if has_stalled or _is_from_this_workflow(_STALLED_MARKER):
            _STALLED_MARKER.touch()
            raise _over_budget(
                run, usage, "nothing frees them", "A search keeps all its runs until it ends"
            )
        time.sleep(_POLL_INTERVAL_S)


def _usage_of_other_runs(run: str) -> dict[str, int]:
    """Return the bytes that each other run has claimed or holds, for those that use any."""
    usage = {}
    # Other jobs delete claims and files meanwhile. The next look will be right.
    with suppress(FileNotFoundError):
        for claim in _CLAIMS.glob("*.bytes"):
            if _is_from_this_workflow(claim):
                usage[claim.stem] = int(claim.read_text())
    for folder in _RAW_FOLDERS.glob("[!.]*"):  # a hidden folder is still being written
        with suppress(FileNotFoundError):
            usage[folder.name] = _bytes_in(folder)
    return {other: used for other, used in usage.items() if other != run and used > 0}


def _bytes_in(folder: Path) -> int:
    """Return the size of a folder's files. Links into the cache do not count."""
    files = [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]
    return sum(path.stat().st_size for path in files)


def _is_from_this_workflow(path: Path) -> bool:
    """Say whether a file was written since the running workflow took its lock."""
    started = _SNAKEMAKE_LOCKS.stat().st_mtime if _SNAKEMAKE_LOCKS.exists() else 0
    return path.exists() and path.stat().st_mtime >= started


def _has_failed(run: str) -> bool:
    """Say whether any rule has logged an error for this run since the workflow started."""
    for rule_folder in _LOGS.glob("*/"):
        log_file = rule_folder / f"{run}.log"
        if _is_from_this_workflow(log_file) and _ERROR_IN_LOG.search(log_file.read_text("utf-8")):
            return True
    return False


def _gigabytes(usage: dict[str, int]) -> float:
    return sum(usage.values()) / _BYTES_PER_GB


def _over_budget(run: str, usage: dict[str, int], reason: str, remedy: str) -> InputError:
    holders = ", ".join(sorted(usage)[:_MOST_RUNS_IN_MESSAGE])
    if len(usage) > _MOST_RUNS_IN_MESSAGE:
        holders += " and others"
    return InputError(
        run,
        f"not downloaded, as the raw files of {holders} hold {_gigabytes(usage):.1f} GB "
        f"and {reason}",
        f"{remedy}; or raise archives.max_raw_gb.",
    )
