"""Downloading one file into the cache.

The bytes gather in a `.part` file, from which an interrupted download resumes. The file gets its
own name only once it has been verified, so a file that has its name is complete.
"""

import hashlib
import io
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
from pepcharge.archives.streams import (
    CHUNK_BYTES,
    Stream,
    describe_remote,
    open_stream,
    read_chunk,
)
from pepcharge.support.errors import InputError
from pepcharge.support.files import checksum, disk_full, is_disk_full, locked, write_text

DOWNLOADS = Path("resources/downloads")

_UNSAFE_IN_NAME = re.compile(r"[\\\x00-\x1f]")  # backslashes and control characters


def cache_path(entry: Entry, cache: Path) -> Path:
    """Return where a file is kept: under its name, in a folder named by a hash of its identity.

    The checksums are part of the identity, so one address with another checksum is another file.
    Only the last part of the entry's path is used, so nothing can land outside the cache.
    """
    checksums = [f"{name}={value.lower()}" for name, value in sorted(entry.checksums.items())]
    identity = "\n".join([entry.urls[-1], entry.path, *checksums])
    folder = hashlib.sha256(identity.encode()).hexdigest()[:12]
    safe_name = _UNSAFE_IN_NAME.sub("_", entry.name).lstrip(".")
    return cache / folder / (safe_name or "file")


def unverified_path(entry: Entry, cache: Path) -> Path:
    """Return where the file is kept if it was downloaded with no checksum stated.

    Earlier releases kept every version of a file there.
    """
    return cache_path(replace(entry, checksums={}), cache)


def download(entry: Entry, settings: ArchiveSettings, cache: Path = DOWNLOADS) -> Path:
    """Return the file's path in the cache, downloading it first unless it is there."""
    target = cache_path(entry, cache)
    with locked(target):
        if target.exists():
            return target
        unverified = unverified_path(entry, cache)
        if unverified.exists() and _matches_a_checksum(unverified, entry):
            return unverified
        until_intact(lambda: _download_once(entry, target, settings), settings)
    return target


def _download_once(entry: Entry, target: Path, settings: ArchiveSettings) -> None:
    """Complete the `.part` file and turn it into `target`. Raise `Garbled` if it is damaged."""
    part = target.with_name(f"{target.name}.part")
    if entry.member:
        start = zips.data_offset(entry, settings)
        _complete_part(part, entry.urls, start, entry.member.packed_size, settings)
        zips.unpack(part, entry, target)
        return

    remote = describe_remote(entry.urls, settings)
    # A checksum will expose a part that mixes two versions, so then only the size is compared.
    version = "" if entry.checksums else remote.version
    _discard_part_of_other_version(part, f"{remote.size} {version}")
    _complete_part(part, entry.urls, 0, remote.size, settings)
    _verify(part, entry)
    part.replace(target)


def _discard_part_of_other_version(part: Path, version: str) -> None:
    """Start afresh if the remote file has changed since the part was begun."""
    record = part.with_suffix(".version")
    if record.exists() and record.read_text("utf-8") != version:
        part.unlink(missing_ok=True)
    write_text(version, record)


def _complete_part(
    part: Path, urls: Sequence[str], start: int, size: int | None, settings: ArchiveSettings
) -> None:
    """Append to `part` until it holds `size` bytes of the remote file, from offset `start` on.

    If the size is unknown, the file is read to its end.
    """
    if size is None:  # then there is no telling a finished part from a cut one
        part.unlink(missing_ok=True)
    with part.open("ab", buffering=0) as output:
        if size is not None:
            bytes_missing = size - _size_of(output)
            if bytes_missing <= 0:
                return
            if bytes_missing > shutil.disk_usage(part.parent).free:
                raise disk_full(part)

        def resume(url: str) -> None:
            with open_stream(url, settings, start + _size_of(output)) as stream:
                _copy_stream(stream, output, size)

        with_retries(resume, urls, settings, bytes_received=lambda: _size_of(output))


def _copy_stream(stream: Stream, output: io.FileIO, size: int | None) -> None:
    """Append to `output` until it holds `size` bytes, or with no size until the stream ends."""
    if size is None:
        while chunk := stream.read(CHUNK_BYTES):
            _write_chunk(chunk, output)
    else:
        while _size_of(output) < size:
            chunk = read_chunk(stream, size - _size_of(output))
            _write_chunk(chunk, output)


def _write_chunk(chunk: bytes, output: io.FileIO) -> None:
    """Write all of a chunk. A fault of the disk becomes an InputError, which is not retried."""
    try:
        while chunk:
            written = output.write(chunk)  # an unbuffered file may take less than it is given
            chunk = chunk[written:]
    except OSError as error:
        if is_disk_full(error):
            raise disk_full(output.name) from error
        raise InputError(output.name, str(error)) from error


def _size_of(file: io.FileIO) -> int:
    return os.fstat(file.fileno()).st_size


def _matches_a_checksum(path: Path, entry: Entry) -> bool:
    return any(
        checksum(path, algorithm) == value.lower() for algorithm, value in entry.checksums.items()
    )


def _verify(part: Path, entry: Entry) -> None:
    """Check a finished part by its checksum, or else by its size, and discard it if it fails."""
    size = part.stat().st_size
    if entry.checksums:
        is_intact = _matches_a_checksum(part, entry)
        cause = f"its {' and '.join(entry.checksums)} checksum is not the one stated"
    else:
        is_intact = not entry.size or size == entry.size
        cause = f"it has {size} bytes where {entry.size} are listed"
    if not is_intact:
        part.unlink()
        raise Garbled(
            entry.urls[0],
            f"{cause}, so the download was discarded",
            "Run again; if it recurs, tell the archive.",
        )
