"""Reads gzip with a limit, so that a small file cannot unpack without end."""

import gzip
import io
import zlib
from contextlib import suppress
from typing import IO, Any

from pepcharge.support.errors import InputError

MOST_RATIO = 250  # of unpacked to packed bytes; real results and spectra stay under 60
_ALWAYS_ALLOWED_BYTES = 64 << 20  # whatever the ratio
_LOOK_AHEAD_STEP_BYTES = 1 << 16
_LARGEST_READ_BYTES = 1 << 22  # so that the limit is checked often, however much is asked for


class Unpacked(io.RawIOBase):
    """The unpacked bytes of a gzip stream. Reading past the limit raises an InputError."""

    def __init__(self, packed: IO[bytes], source: object) -> None:
        """`packed` must be seekable, and `source` is its name in the error."""
        self._packed = packed
        self._source = source
        self._look_ahead()
        packed.seek(0)
        self._unpacked = gzip.GzipFile(fileobj=packed)

    def readinto(self, buffer: Any) -> int:
        count = self._unpacked.readinto(memoryview(buffer)[:_LARGEST_READ_BYTES])
        self._check_size(self._unpacked.tell())
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._unpacked.seek(offset, whence)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def _look_ahead(self) -> None:
        """Refuse a file whose start passes the limit, before a reader spends memory on it."""
        packed_bytes_to_try = _ALWAYS_ALLOWED_BYTES // MOST_RATIO
        # A damaged file is left for the reader to find and report.
        with gzip.GzipFile(fileobj=self._packed) as trial, suppress(EOFError, zlib.error, OSError):
            while self._packed.tell() < packed_bytes_to_try and trial.read1(_LOOK_AHEAD_STEP_BYTES):
                self._check_size(trial.tell())

    def _check_size(self, unpacked_bytes: int) -> None:
        allowed_bytes = max(_ALWAYS_ALLOWED_BYTES, MOST_RATIO * self._packed.tell())
        if unpacked_bytes > allowed_bytes:
            cause = f"it unpacks to more than the limit of {MOST_RATIO} times its size"
            raise InputError(self._source, cause, "If it is the file you meant, gunzip it first.")
