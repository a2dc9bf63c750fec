"""Who holds Snakemake's lock, so that a dead owner's can be lifted without asking."""

import socket
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from pepcharge.support.errors import InputError
from pepcharge.support.files import read_json, write_json

_LOCKS, _OWNER = ".snakemake/locks", ".snakemake/owner.json"
_ORPHANS_S = 60


def record_owner(folder: Path, *, local: bool) -> None:
    """Called once the lock is held. Cluster jobs outlive their owner, so theirs stays."""
    process = psutil.Process()
    owner = {"pid": process.pid, "started": process.create_time(), "local": local}
    write_json(owner | {"machine": _machine(), "locks": _locks(folder)}, folder / _OWNER)


def lift_stale_lock(folder: Path) -> bool:
    """Only where its owner is certainly gone: this machine's process, which made these locks."""
    if not (locks := _locks(folder)) or not (folder / _OWNER).exists():
        return False
    owner = read_json(folder / _OWNER)
    if not owner["local"] or (owner["machine"], owner["locks"]) != (_machine(), locks):
        return False
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(owner["pid"])
        if abs(process.create_time() - owner["started"]) < 60 and process.status() != "zombie":
            cause = f"another run is at work in this folder (process {owner['pid']})"
            raise InputError(folder.absolute(), cause, "Wait for it, or stop it.")
    if alive := psutil.wait_procs(_orphans(folder), timeout=_ORPHANS_S)[1]:
        cause = f"a job of the run that was killed is still at work (process {alive[0].pid})"
        raise InputError(folder.absolute(), cause, "Wait for it, or stop it.")
    for name in locks:
        (folder / _LOCKS / name).unlink(missing_ok=True)
    return True


def _locks(folder: Path) -> dict[str, int]:
    return {path.name: path.stat().st_mtime_ns for path in (folder / _LOCKS).glob("*.lock")}


def _machine() -> list[Any]:
    """Containers may share a host's name, but not its processes."""
    namespace = Path("/proc/self/ns/pid")
    return [socket.gethostname(), namespace.stat().st_ino if namespace.exists() else None]


def _orphans(folder: Path) -> list[psutil.Process]:
    scripts = str(folder.resolve() / ".snakemake/scripts")
    return [
        process
        for process in psutil.process_iter(["cmdline"])
        if any(scripts in word for word in process.info["cmdline"] or ())
    ]
