"""A bound on the disk that raw files hold while they wait to be converted and dropped."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import locked
from pepcharge.support.log import log

_RAW, _LOGS = Path("resources/spectra"), Path("results/logs")
_CLAIMS = Path("resources/downloads/.claims")  # the sizes of downloads under way
_STALLED = _CLAIMS / ".stalled"
_PATIENCE_S, _POLL_S = 3600, 2


@contextmanager
def room_for(run: str, size: int, settings: ArchiveSettings) -> Iterator[None]:
    """Wait until this run's download fits under `max_raw_gb`. One run alone always may."""
    limit, since, before = settings.max_raw_gb * 1e9, time.monotonic(), None
    while True:
        with locked(_CLAIMS / "all"):
            held = _held(run)
            if not held or sum(held.values()) + size <= limit:
                (_CLAIMS / f"{run}.bytes").write_text(str(size))
                break
        failed = {other: taken for other, taken in held.items() if _has_failed(other)}
        if failed and sum(failed.values()) + size > limit:
            raise _full(run, failed, "their conversion failed", "Mend that and run again")
        if held != before:
            log.info(f"Waiting for room: raw files hold {sum(held.values()) / 1e9:.1f} GB.")
            since, before = time.monotonic(), held
        # Once one download has given up, the next hundred need not wait as long.
        if time.monotonic() - since > _PATIENCE_S or _is_current(_STALLED):
            _STALLED.touch()
            raise _full(
                run, held, "nothing frees them", "A search keeps all its runs until it ends"
            )
        time.sleep(_POLL_S)
    try:
        yield
    finally:
        (_CLAIMS / f"{run}.bytes").unlink()


def _held(own: str) -> dict[str, int]:
    held = {}
    with suppress(FileNotFoundError):  # dropped meanwhile: the next look will be right
        for claim in filter(_is_current, _CLAIMS.glob("*.bytes")):
            held[claim.stem] = int(claim.read_text())
    for folder in _RAW.glob("[!.]*"):
        with suppress(FileNotFoundError):
            files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
            held[folder.name] = sum(path.stat().st_size for path in files)
    return {run: size for run, size in held.items() if run != own and size}


def _is_current(path: Path) -> bool:
    """Whether it was written since this workflow took its lock."""
    locks = Path(".snakemake/locks")
    started = locks.stat().st_mtime if locks.exists() else 0
    return path.exists() and path.stat().st_mtime >= started


def _has_failed(run: str) -> bool:
    logs = filter(_is_current, (folder / f"{run}.log" for folder in _LOGS.glob("*/")))
    return any(re.search("^(pepcharge: |Traceback)", log.read_text("utf-8"), re.M) for log in logs)


def _full(run: str, held: dict[str, int], why: str, remedy: str) -> InputError:
    return InputError(
        run,
        f"not downloaded, as the raw files of {', '.join(sorted(held)[:3])}"
        f"{' and others' * (len(held) > 3)} hold {sum(held.values()) / 1e9:.1f} GB and {why}",
        f"{remedy}; or raise archives.max_raw_gb.",
    )
