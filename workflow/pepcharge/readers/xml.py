"""Reads XML, and turns the parser's failures into messages that name the real cause."""

import math
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, Any

from lxml.etree import XMLSyntaxError, iterparse
from pyteomics.auxiliary import PyteomicsError

from pepcharge.readers.damage import damaged, shortened
from pepcharge.readers.formats import xml_root
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input

_LONGEST_VALUE_BYTES = 10_000_000  # libxml2's own limit
_BLOCK_BYTES = 1 << 22
_TAIL_BYTES = 4096  # of a file's end, in which its closing tag is sought


@contextmanager
def open_xml(path: StrPath, format_name: str) -> Iterator[IO[bytes]]:
    """Open spectra for pyteomics. Its failures inside the `with` block become InputErrors."""
    try:
        # pyteomics warns about every schema version that it has not seen.
        with open_input(path) as stream, warnings.catch_warnings(action="ignore"):
            yield stream
    except (zlib.error, ValueError) as error:  # an array of peaks does not decode
        raise damaged(path, format_name, error) from error
    except (XMLSyntaxError, PyteomicsError) as error:
        raise _unreadable(path, format_name, error) from error
    except KeyError as error:
        raise _unreadable(path, format_name, f"an entry lacks {error}") from error


@contextmanager
def elements(path: StrPath, format_name: str, *tags: str) -> Iterator[Iterator[Any]]:
    """Stream the lxml elements that have one of these names, in any namespace.

    An element is emptied when the next is asked for, so memory does not grow with the file. A
    failure to parse the file, or to use one of its values inside the `with` block, becomes an
    InputError.
    """
    try:
        with open_input(path) as stream:
            yield _each_element(_LimitedValues(stream, path), tags)
    except (XMLSyntaxError, zlib.error, ValueError) as error:
        raise _unreadable(path, format_name, error) from error
    except KeyError as error:
        raise _unreadable(path, format_name, f"an entry lacks {error}") from error


@cache
def local_name(tag: object) -> str:
    """Return an element's tag without its namespace."""
    return str(tag).rpartition("}")[2]


def number(text: str | None) -> float:
    """Return an attribute's value, or NaN if it is absent or no number."""
    if not text:
        return math.nan
    try:
        return float(text)
    except ValueError:
        return math.nan


class _LimitedValues:
    """A stream that refuses an endless value, which the parser would gather in memory."""

    def __init__(self, stream: IO[bytes], path: StrPath) -> None:
        self._stream = stream
        self._path = path
        self._bytes_without_tag = 0

    def read(self, size: int) -> bytes:
        block = self._stream.read(size)
        if b"<" in block:
            self._bytes_without_tag = 0
        else:
            self._bytes_without_tag += len(block)
        if self._bytes_without_tag > _LONGEST_VALUE_BYTES:
            raise _value_too_long(self._path)
        return block


def _each_element(stream: _LimitedValues, tags: tuple[str, ...]) -> Iterator[Any]:
    events = iterparse(
        stream,
        tag=[f"{{*}}{tag}" for tag in tags],
        resolve_entities=False,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    for _, element in events:
        yield element
        element.clear()
        previous = element.getprevious()
        if previous is not None:
            element.getparent().remove(previous)


def _unreadable(path: StrPath, format_name: str, detail: object) -> InputError:
    """Return the error for a failed parse. Copying the file again helps only if it is cut off."""
    detail = shortened(detail)
    if re.search("huge|too long|limit exceeded", detail, re.IGNORECASE):  # libxml2's words
        return _value_too_long(path)
    if not _ends_with_closing_tag(path):
        return damaged(path, format_name, detail)
    cause = f"the {format_name} is whole, but part of it cannot be read ({detail})"
    return InputError(path, cause, "Export it again, in another format if need be.")


def _value_too_long(path: StrPath) -> InputError:
    cause = "one of its values is longer than the limit of 10 MB"
    return InputError(path, cause, "Check that it is the file you meant.")


def _ends_with_closing_tag(path: StrPath) -> bool:
    """Tell whether the file's last tag closes its root element."""
    tail = b""
    with open_input(path) as stream:  # a gzip stream cannot jump to its end
        while block := stream.read(_BLOCK_BYTES):
            tail = tail[-_TAIL_BYTES:] + block[-_TAIL_BYTES:]
    tail = tail.replace(b"\0", b"")  # which makes ASCII of UTF-16
    _, _, last_closing_tag = tail.rpartition(b"</")
    root = xml_root(first_bytes(path))
    return f"{root}>".encode() in last_closing_tag
