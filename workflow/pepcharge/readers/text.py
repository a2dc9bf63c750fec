"""Decoding text files, whatever their encoding and line ends, and whether gzipped or not.

A `head` is the first bytes of a file.
"""

import codecs
import io
from collections.abc import Iterator

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input

_LONGEST_LINE_MB = 16
LONGEST_LINE = _LONGEST_LINE_MB * 2**20  # characters; a file of one endless line would fill memory

BYTE_ORDER_MARK = "\ufeff"
UTF_8 = "utf-8-sig"  # with or without a byte-order mark
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_ENCODING_OF_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ENCODING_SAMPLE_BYTES = 200
_HEAD_BYTES = 4096
_END_OF_FILE_PADDING = "\x1a\0"  # the end-of-file mark of DOS, and NUL


def encoding_of(head: bytes) -> str:
    """Return the name of the encoding: UTF-16 or UTF-32 where the head shows it, else UTF-8."""
    for mark, encoding in _ENCODING_OF_MARK.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero that goes with each ASCII character.
    sample = head[:_ENCODING_SAMPLE_BYTES]
    zeros_at_even = sample[0::2].count(0)
    zeros_at_odd = sample[1::2].count(0)
    if zeros_at_even > len(sample) / 3 and zeros_at_odd == 0:
        return "utf-16-be"
    if zeros_at_odd > len(sample) / 3 and zeros_at_even == 0:
        return "utf-16-le"
    return UTF_8


def decode(content: bytes) -> str:
    """Return a file's bytes, or its head, as text.

    Bytes of a legacy code page become U+FFFD, for the caller to refuse where they matter.
    """
    return content.decode(encoding_of(content), errors="replace").lstrip(BYTE_ORDER_MARK)


def text_lines(path: StrPath) -> Iterator[str]:
    """Yield a file's lines. Each ends in a plain line feed, except perhaps the last."""
    head = first_bytes(path, _HEAD_BYTES)
    if "\0" in decode(head).rstrip("\0"):
        raise InputError(path, "this is not a text file", "Check that it is the file you meant.")
    with open_input(path) as raw:
        stream = io.TextIOWrapper(raw, encoding=encoding_of(head), errors="replace")
        line_number = 0
        while line := stream.readline(LONGEST_LINE + 1):
            line_number += 1
            if len(line) > LONGEST_LINE:
                cause = f"line {line_number} is longer than the limit of {_LONGEST_LINE_MB} MB"
                raise InputError(path, cause, "Check that it is the file you meant.")
            if line_number == 1:
                line = line.lstrip(BYTE_ORDER_MARK)
            yield line.rstrip(_END_OF_FILE_PADDING)


def check_first_line(path: StrPath, head: str) -> None:
    """Raise an InputError if the first line outruns the decoded head, and the limit too."""
    if "\n" not in head and "\r" not in head:
        next(text_lines(path), None)  # reading the line checks its length


def read_text(path: StrPath) -> str:
    """Return a file's whole text, with plain line feeds."""
    return "".join(text_lines(path))
