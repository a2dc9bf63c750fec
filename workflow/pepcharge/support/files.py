"""Opening inputs and writing outputs so that no half-written file is ever seen."""

import errno
import fcntl
import gzip
import hashlib
import io
import json
import os
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from pepcharge.support.errors import InputError
from pepcharge.support.fingerprint import digest
from pepcharge.support.unpacking import Unpacked

StrPath = str | os.PathLike[str]

_GZIP_SIGNATURE = b"\x1f\x8b"
_BUFFER_BYTES = 1 << 16


def existing(path: StrPath) -> Path:
    """Return the path of an input, or raise an InputError if it is missing or empty."""
    path = Path(path)
    if not path.exists():
        raise InputError(path, "there is no such file", "Check the path.")
    if path.is_file() and path.stat().st_size == 0:
        raise InputError(path, "the file is empty", "Copy or export it again.")
    return path


@contextmanager
def open_input(path: StrPath) -> Iterator[IO[bytes]]:
    """Open a file for reading bytes. If it is gzipped, whatever its name, they are unpacked."""
    path = existing(path)
    if path.is_dir():
        raise InputError(path, "this is a folder", "Name the file inside it.")
    with path.open("rb") as raw:
        if not raw.peek(len(_GZIP_SIGNATURE)).startswith(_GZIP_SIGNATURE):
            yield raw
            return
        try:
            yield io.BufferedReader(Unpacked(raw, path), _BUFFER_BYTES)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(
                path, "the gzip file is cut off or damaged", "Copy or download it again."
            ) from error


def first_bytes(path: StrPath, size: int = _BUFFER_BYTES) -> bytes:
    """Return the start of a file, unpacked if it is gzipped."""
    with open_input(path) as stream:
        return stream.read(size)


@contextmanager
def atomic(path: StrPath) -> Iterator[Path]:
    """Yield a scratch path for a file or a new folder. Once written, it is renamed to `path`."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".pepcharge{os.getpid()}.{path.name}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        if is_disk_full(error):
            raise disk_full(path) from error
        raise
    finally:
        if scratch.is_dir():
            shutil.rmtree(scratch)
        scratch.unlink(missing_ok=True)


def keep_inputs(inputs: Iterable[StrPath | None], outputs: Iterable[StrPath | None]) -> None:
    """Refuse, before any work, an output that would replace an input or cannot be written.

    Commands call `own_files.check_outputs`, which also protects files that are no input.
    """
    taken = [Path(path) for path in inputs if path]
    for output in map(Path, filter(None, outputs)):
        _check_place(output)
        if any(is_same_file(output, other) for other in taken):
            cause = "this would overwrite an input or another output"
            raise InputError(output, cause, "Choose another name.")
        taken.append(output)


def is_same_file(first: StrPath, second: StrPath) -> bool:
    """Say whether two paths lead to one file, by any link or spelling. It need not exist yet."""
    first = Path(os.path.realpath(first))
    second = Path(os.path.realpath(second))
    if first.exists() and second.exists():
        return first.samefile(second)
    return first == second


def _check_place(output: Path) -> None:
    """Refuse a path at which no file can be written."""
    # /dev/stdout passes for a file whenever the shell redirects it to one.
    is_device = output.parent == Path("/dev")
    if is_device or (output.exists() and not output.is_file()):
        raise InputError(output, "this is a folder or a device", "Name a file to write.")
    folder = next(parent for parent in output.absolute().parents if os.path.lexists(parent))
    if not folder.exists():
        raise InputError(folder, "this link leads nowhere", "Mend it, or choose another name.")
    if not folder.is_dir():
        raise InputError(folder, "this is a file, not a folder", "Choose another name.")


def is_disk_full(error: OSError) -> bool:
    """Say whether the error means a full disk or a spent quota."""
    return error.errno in (errno.ENOSPC, errno.EDQUOT)


def disk_full(path: StrPath) -> InputError:
    """Return the error to raise when there was no space to write `path`."""
    return InputError(path, "the disk is full", "Free some space and run again.")


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other jobs from making `path` at the same time. The lock dies with its process."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_name(f".{path.name}.lock").open("w") as handle:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def checksum(path: StrPath, algorithm: str = "sha256") -> str:
    """Return a file's checksum. That of a timsTOF folder is made from its two data files'."""
    path = Path(path)
    if path.is_dir():
        parts = (checksum(path / name, algorithm) for name in ("analysis.tdf", "analysis.tdf_bin"))
        return hashlib.new(algorithm, "".join(parts).encode()).hexdigest()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, algorithm).hexdigest()


def checksums_digest(paths: Iterable[StrPath]) -> str:
    """Return a short text that changes with the content of any of these files."""
    return digest([checksum(path) for path in paths])


def write_text(text: str, path: StrPath) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(content: Any, path: StrPath) -> None:
    write_text(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n", path)


def read_json(path: StrPath) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))
