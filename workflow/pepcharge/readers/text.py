"""Decoding text however it was saved."""

import codecs
import io
from collections.abc import Iterator

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input

LONGEST_LINE = 16 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(head: bytes) -> str:
    """UTF-16 or UTF-32 where the first bytes show it, else UTF-8."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:200:2].count(0), head[1:200:2].count(0)
    if max(even, odd) > len(head[:200]) / 3 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8-sig"


def decode(content: bytes) -> str:
    """Bytes of a legacy code page become U+FFFD, for the caller to refuse where they matter."""
    return content.decode(encoding_of(content), errors="replace").lstrip("\ufeff")


def text_lines(path: StrPath) -> Iterator[str]:
    """Each with a plain line feed at its end, but perhaps the last."""
    head = first_bytes(path, 4096)
    if "\0" in decode(head).rstrip("\0"):
        raise InputError(path, "this is not a text file", "Check that it is the file you meant.")
    with open_input(path) as raw:
        stream = io.TextIOWrapper(raw, encoding=encoding_of(head), errors="replace")
        for number, line in enumerate(iter(lambda: stream.readline(LONGEST_LINE + 1), ""), 1):
            if len(line) > LONGEST_LINE:
                cause = f"line {number} is longer than the limit of {LONGEST_LINE >> 20} MB"
                raise InputError(path, cause, "Check that it is the file you meant.")
            yield (line.lstrip("\ufeff") if number == 1 else line).rstrip("\x1a\0")


def check_first_line(path: StrPath, head: str) -> None:
    if "\n" not in head and "\r" not in head:
        next(text_lines(path), None)


def read_text(path: StrPath) -> str:
    return "".join(text_lines(path))
