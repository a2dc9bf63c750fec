"""Tells the format of a spectra file from its content, whatever the file is called.

`pepcharge.readers.spectra.READERS` has a reader for each format that is named here. This module
imports none of them, so that the workflow can plan its jobs without their libraries.
"""

import re
from pathlib import Path
from typing import NamedTuple

from pepcharge.readers.text import decode
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing, first_bytes

# Converters name the array of an mzML spectrum's ion mobilities in several ways.
MOBILITY_ARRAY = re.compile(r"ion mobility[a-z ]* array|drift time array")
_BYTES_SEARCHED_FOR_MOBILITY = 1 << 20

_FORMAT_BY_FIRST_BYTES = {
    b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n": "thermo",
    b"\x89HDF": "mzmlb",
}
_FORMAT_BY_XML_ROOT = {
    "mzML": "mzml",
    "indexedmzML": "mzml",
    "mzXML": "mzxml",
}
_XML_ROOT = re.compile(
    r"""
    (?: \s | <\?.*?\?> | <!--.*?--> | <!DOCTYPE[^>]*> )*+  # all that may come before the root
    < (?:\w+:)?                                            # a namespace prefix
    (?P<name>\w+)
    """,
    re.DOTALL | re.VERBOSE,
)


class SpectraFile(NamedTuple):
    """A file or Bruker folder of spectra whose format has been recognised."""

    path: Path
    format: str  # a key of `pepcharge.readers.spectra.READERS`


def spectra_format(path: StrPath) -> str | None:
    """Return the name of the file's format, or None if it holds no spectra of a known format."""
    path = existing(path)
    if path.is_dir() or path.name.startswith("analysis.tdf"):
        database = bruker_folder(path) / "analysis.tdf"
        return "bruker" if database.exists() else None
    head = first_bytes(path)
    for signature, name in _FORMAT_BY_FIRST_BYTES.items():
        if head.startswith(signature):
            return name
    return _FORMAT_BY_XML_ROOT.get(xml_root(head))


def has_mobility(path: StrPath) -> bool:
    """Tell whether these spectra may hold ion mobility, from no more than their first megabyte."""
    try:
        name = spectra_format(path)
        if name == "mzml":
            head = decode(first_bytes(path, _BYTES_SEARCHED_FOR_MOBILITY))
            return MOBILITY_ARRAY.search(head) is not None
    except InputError:
        return False  # conversion will say what is wrong with the file
    return name in ("bruker", "mzmlb")


def bruker_folder(path: Path) -> Path:
    """Return the `.d` folder, given either that folder or a file in it."""
    return path if path.is_dir() else path.parent


def xml_root(head: bytes) -> str:
    """Return the name of the root element, given a file's first bytes, or "" if it is not XML."""
    root = _XML_ROOT.match(decode(head))
    return root["name"] if root else ""
