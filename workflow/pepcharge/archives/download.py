"""Downloading one file: resumed, verified, and given its name last."""

import hashlib
import os
import re
import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pepcharge.archives import zips
from pepcharge.archives.entry import Entry
from pepcharge.archives.retries import Garbled, until_intact, with_retries
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import CHUNK_BYTES, describe_remote, open_stream
from pepcharge.support.errors import InputError
from pepcharge.support.files import checksum, disk_full, is_disk_full, locked, write_text

DOWNLOADS = Path("resources/downloads")


def cache_path(entry: Entry, cache: Path) -> Path:
    """Where the file is kept. One address with another checksum is another file.

    Only the last part of a name is used, so nothing can land outside the cache.
    """
    checksums = [f"{name}={value.lower()}" for name, value in sorted(entry.checksums.items())]
    identity = "\n".join([entry.urls[-1], entry.path, *checksums])
    key = hashlib.sha256(identity.encode()).hexdigest()[:12]
    return cache / key / (re.sub(r"[\\\x00-\x1f]", "_", entry.name).lstrip(".") or "file")


def unverified_path(entry: Entry, cache: Path) -> Path:
    """Where a download of this address lies that was made without a checksum, or by a release
    that kept all versions of a file in one place."""
    return cache_path(replace(entry, checksums={}), cache)


def download(entry: Entry, settings: ArchiveSettings, cache: Path = DOWNLOADS) -> Path:
    target = cache_path(entry, cache)
    with locked(target):
        if target.exists():
            return target
        earlier = unverified_path(entry, cache)
        if earlier.exists() and _has_checksum(earlier, entry):
            return earlier
        until_intact(lambda: _download(entry, target, settings), settings)
    return target


def _has_checksum(path: Path, entry: Entry) -> bool:
    return any(checksum(path, name) == value.lower() for name, value in entry.checksums.items())


def _download(entry: Entry, target: Path, settings: ArchiveSettings) -> None:
    part = target.with_name(f"{target.name}.part")
    if entry.member:
        start = zips.data_offset(entry, settings)
        _transfer(entry.urls, part, start, entry.member["packed_size"], settings)
        zips.unpack(part, entry, target)
    else:
        size, version = describe_remote(entry.urls, settings)
        _forget_if_changed(part, f"{size} {'' if entry.checksums else version}")
        _transfer(entry.urls, part, 0, size, settings)
        _verify(part, entry)
        part.replace(target)


def _forget_if_changed(part: Path, version: str) -> None:
    record = part.with_suffix(".version")
    if record.exists() and record.read_text("utf-8") != version:
        part.unlink(missing_ok=True)
    write_text(version, record)


def _transfer(
    urls: Sequence[str], part: Path, start: int, size: int | None, settings: ArchiveSettings
) -> None:
    """Append to `part` until it holds `size` bytes from `start` on."""
    if size is None:  # then there is no telling a finished part from a cut one
        part.unlink(missing_ok=True)
    with part.open("ab", buffering=0) as out:

        def held() -> int:
            return os.fstat(out.fileno()).st_size

        def append(url: str) -> None:
            with open_stream(url, settings, start + held()) as stream:
                while size is None or held() < size:
                    chunk = stream.read(
                        CHUNK_BYTES if size is None else min(CHUNK_BYTES, size - held())
                    )
                    if not chunk and size is None:
                        return
                    if not chunk:
                        raise EOFError("the connection closed early")
                    try:
                        while chunk:
                            chunk = chunk[out.write(chunk) :]
                    except OSError as error:  # the disk's fault, so not one to retry
                        raise (
                            disk_full(part) if is_disk_full(error) else InputError(part, str(error))
                        ) from error

        if size is not None and size - held() > shutil.disk_usage(part.parent).free:
            raise disk_full(part)
        if size is None or held() < size:
            with_retries(append, urls, settings, held)


def _verify(part: Path, entry: Entry) -> None:
    size = part.stat().st_size
    if entry.checksums:
        if _has_checksum(part, entry):
            return
        cause = f"its {' and '.join(entry.checksums)} checksum is not the one stated"
    elif entry.size and size != entry.size:
        cause = f"it has {size} bytes where {entry.size} are listed"
    else:
        return
    part.unlink()
    raise Garbled(
        entry.urls[0],
        f"{cause}, so the download was discarded",
        "Run again; if it recurs, tell the archive.",
    )
