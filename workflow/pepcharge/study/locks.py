"""Who holds Snakemake's lock on a folder, so that a dead owner's lock can be lifted unasked."""

import socket
from pathlib import Path
from typing import Any

import psutil

from pepcharge.support.errors import InputError
from pepcharge.support.files import read_json, write_json

_LOCKS = ".snakemake/locks"
_OWNER = ".snakemake/owner.json"
_WAIT_FOR_ORPHANS_S = 60
# A process's start time is computed from the clock, which may have been adjusted since.
_START_TIME_TOLERANCE_S = 60


def record_owner(folder: Path, *, local: bool) -> None:
    """Note that this process holds the folder's lock. `local` says that its jobs run here too."""
    process = psutil.Process()
    owner = {
        "pid": process.pid,
        "started": process.create_time(),
        "local": local,
        "machine": _machine(),
        "locks": _locks(folder),
    }
    write_json(owner, folder / _OWNER)


def lift_stale_lock(folder: Path) -> bool:
    """Remove the folder's lock if its owner is certainly gone, and say whether that was done.

    That is known only of a process on this machine which made these very locks. A cluster's jobs
    outlive their owner, so their lock stays. An owner or a job that is still at work raises an
    InputError.
    """
    locks = _locks(folder)
    if not locks or not (folder / _OWNER).exists():
        return False
    owner = read_json(folder / _OWNER)
    if not owner["local"] or owner["machine"] != _machine() or owner["locks"] != locks:
        return False

    if _is_running(owner["pid"], owner["started"]):
        cause = f"another run is at work in this folder (process {owner['pid']})"
        raise InputError(folder.absolute(), cause, "Wait for it, or stop it.")
    _ended, alive = psutil.wait_procs(_jobs_in(folder), timeout=_WAIT_FOR_ORPHANS_S)
    if alive:
        cause = f"a job of the run that was killed is still at work (process {alive[0].pid})"
        raise InputError(folder.absolute(), cause, "Wait for it, or stop it.")

    for name in locks:
        (folder / _LOCKS / name).unlink(missing_ok=True)
    return True


def _locks(folder: Path) -> dict[str, int]:
    """The time of each lock file, by its name."""
    return {path.name: path.stat().st_mtime_ns for path in (folder / _LOCKS).glob("*.lock")}


def _machine() -> list[Any]:
    """Containers may share a host's name, but not its processes."""
    namespace = Path("/proc/self/ns/pid")
    namespace_id = namespace.stat().st_ino if namespace.exists() else None
    return [socket.gethostname(), namespace_id]


def _is_running(pid: int, started: float) -> bool:
    """The start time tells the process from a later one that was given its number."""
    try:
        process = psutil.Process(pid)
        is_the_same = abs(process.create_time() - started) < _START_TIME_TOLERANCE_S
        return is_the_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _jobs_in(folder: Path) -> list[psutil.Process]:
    """The processes that are running one of the scripts that Snakemake wrote for this folder."""
    scripts = str(folder.resolve() / ".snakemake/scripts")
    jobs = []
    for process in psutil.process_iter(["cmdline"]):
        command = process.info["cmdline"] or []
        if any(scripts in word for word in command):
            jobs.append(process)
    return jobs
