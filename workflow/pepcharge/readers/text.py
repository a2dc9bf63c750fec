"""Decoding text however it was saved."""

import codecs

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, open_input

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


def read_text(path: StrPath) -> str:
    with open_input(path) as stream:
        text = decode(stream.read())
    if "\0" in text[:4096]:
        raise InputError(path, "this is not a text file", "Check that it is the file you meant.")
    return text.rstrip("\x1a\0")
