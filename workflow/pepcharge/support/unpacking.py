"""Gzip with a limit, so that a small file cannot unpack without end."""

import gzip
import io
import zlib
from contextlib import suppress
from typing import IO, Any

from pepcharge.support.errors import InputError

MOST_RATIO = 250  # real results and spectra stay under 60
_ALWAYS_ALLOWED = 64 << 20


class Unpacked(io.RawIOBase):
    def __init__(self, packed: IO[bytes], source: object) -> None:
        self.packed, self.source = packed, source
        # A look ahead refuses such a file before a reader has spent time and memory on it.
        with gzip.GzipFile(fileobj=packed) as ahead, suppress(EOFError, zlib.error, OSError):
            while packed.tell() < _ALWAYS_ALLOWED // MOST_RATIO and ahead.read1(1 << 16):
                self._check(ahead.tell())
        packed.seek(0)
        self.stream = gzip.GzipFile(fileobj=packed)

    def _check(self, size: int) -> None:
        if size > max(_ALWAYS_ALLOWED, MOST_RATIO * self.packed.tell()):
            cause = f"it unpacks to more than the limit of {MOST_RATIO} times its size"
            raise InputError(self.source, cause, "If it is the file you meant, gunzip it first.")

    def readinto(self, buffer: Any) -> int:
        count = self.stream.readinto(memoryview(buffer)[: 1 << 22])
        self._check(self.stream.tell())
        return count

    def seek(self, offset: int, whence: int = 0) -> int:
        return self.stream.seek(offset, whence)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True
