"""Recognising spectra by their content. The names are those of the reader modules."""

import re
from contextlib import suppress
from pathlib import Path

from pepcharge.readers.text import decode
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing, first_bytes

MOBILITY_ARRAY = re.compile(r"ion mobility[a-z ]* array|drift time array")


def spectra_format(path: StrPath) -> str | None:
    path = existing(path)
    if path.is_dir() or path.name.startswith("analysis.tdf"):
        return "bruker" if (bruker_folder(path) / "analysis.tdf").exists() else None
    head = first_bytes(path)
    if head.startswith(b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n"):
        return "thermo"
    if head.startswith(b"\x89HDF"):
        return "mzmlb"
    return {"mzML": "mzml", "indexedmzML": "mzml", "mzXML": "mzxml"}.get(xml_root(head))


def has_mobility(path: StrPath) -> bool:
    """Whether these spectra may hold ion mobility, by their first megabyte."""
    with suppress(InputError):  # conversion will say what is wrong
        name = spectra_format(path)
        return name in ("bruker", "mzmlb") or bool(
            name == "mzml" and MOBILITY_ARRAY.search(decode(first_bytes(path, 1 << 20)))
        )
    return False


def bruker_folder(path: Path) -> Path:
    return path if path.is_dir() else path.parent


def xml_root(head: bytes) -> str:
    prolog = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+"
    root = re.match(prolog + r"<(?:\w+:)?(\w+)", decode(head), re.DOTALL)
    return root[1] if root else ""
