"""Reading XML, with its failures turned into messages that name the real cause."""

import math
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, Any

from pepcharge.readers.formats import xml_root
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input

_LONGEST_VALUE = 10_000_000  # as in libxml2


def damaged(path: StrPath, format_name: str, detail: object) -> InputError:
    cause = f"the {format_name} is cut off or damaged ({str(detail).splitlines()[0][:120]})"
    return InputError(path, cause, "Copy, download or convert it again.")


def _unreadable(path: StrPath, format_name: str, detail: object) -> InputError:
    """For a failed parse. A file that reaches its closing tag was copied whole."""
    detail = str(detail).splitlines()[0][:120]
    if re.search("huge|too long|limit exceeded", detail, re.IGNORECASE):
        cause = "one of its values is longer than the limit of 10 MB"
        return InputError(path, cause, "Check that it is the file you meant.")
    if not _is_whole(path):
        return damaged(path, format_name, detail)
    cause = f"the {format_name} is whole, but part of it cannot be read ({detail})"
    return InputError(path, cause, "Export it again, in another format if need be.")


def _is_whole(path: StrPath) -> bool:
    tail = b""
    with open_input(path) as stream:
        while block := stream.read(1 << 22):
            tail = tail[-4096:] + block[-4096:]
    return (
        f"{xml_root(first_bytes(path))}>".encode() in tail.replace(b"\0", b"").rpartition(b"</")[2]
    )


@contextmanager
def open_xml(path: StrPath, format_name: str) -> Iterator[IO[bytes]]:
    """For pyteomics."""
    from pyteomics.auxiliary import PyteomicsError

    with (
        _explained(path, format_name, PyteomicsError),
        open_input(path) as stream,
        warnings.catch_warnings(action="ignore"),  # it remarks on every schema version
    ):
        yield stream


class _Tagged:
    """A stream that refuses an endless value, which the parser would gather in memory."""

    def __init__(self, stream: IO[bytes], path: StrPath) -> None:
        self.stream, self.path, self.untagged = stream, path, 0

    def read(self, size: int) -> bytes:
        block = self.stream.read(size)
        self.untagged = 0 if b"<" in block else self.untagged + len(block)
        if self.untagged > _LONGEST_VALUE:
            raise _unreadable(self.path, "XML", "too long")
        return block


@contextmanager
def elements(path: StrPath, format_name: str, *tags: str) -> Iterator[Iterator[Any]]:
    """The elements of these names in any namespace, each let go of when the next is asked for."""
    from lxml.etree import iterparse

    def each(stream: _Tagged) -> Iterator[Any]:
        wanted = [f"{{*}}{tag}" for tag in tags]
        for _, element in iterparse(
            stream,
            tag=wanted,
            resolve_entities=False,
            remove_blank_text=True,
            remove_comments=True,
            remove_pis=True,
        ):
            yield element
            element.clear()
            if (previous := element.getprevious()) is not None:
                element.getparent().remove(previous)

    with _explained(path, format_name), open_input(path) as stream:
        yield each(_Tagged(stream, path))


@contextmanager
def _explained(path: StrPath, format_name: str, *others: type[Exception]) -> Iterator[None]:
    from lxml.etree import XMLSyntaxError

    try:
        yield
    except (XMLSyntaxError, zlib.error, ValueError, *others) as error:
        # In spectra, a value that cannot be read is an array that does not decode.
        explain = damaged if others and isinstance(error, zlib.error | ValueError) else _unreadable
        raise explain(path, format_name, error) from error
    except KeyError as error:
        raise _unreadable(path, format_name, f"an entry lacks {error}") from error


@cache
def local_name(tag: object) -> str:
    return str(tag).rpartition("}")[2]


def number(text: str | None) -> float:
    """NaN for an attribute that is absent or no number."""
    try:
        return float(text) if text else math.nan
    except ValueError:
        return math.nan
