"""What a cell of the run sheet points to. Needs no network."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from pepcharge.support.files import StrPath, read_json

SPECTRA, IDENTIFICATIONS, FASTA = "spectra", "identifications", "fasta"
ORIGIN = "origin.json"
_ACCESSION = re.compile(r"(PXD\d{6,}|MSV\d{9})(?:/(.*))?", re.IGNORECASE)


class Wanted(NamedTuple):
    kind: str
    location: str
    run: str  # blank for a proteome


def is_url(location: str) -> bool:
    return bool(re.match(r"(https?|ftps?)://", location, re.IGNORECASE))


def split_accession(location: str) -> tuple[str, str]:
    """The accession, and the name after it; two blanks if this is none."""
    found = _ACCESSION.fullmatch(location)
    return (found[1].upper(), (found[2] or "").strip("/")) if found else ("", "")


def local_file(path: StrPath) -> tuple[Path, dict[str, Any]]:
    """An input's file and where it came from. A download's name is known only once it is found,
    so rules pass on the folder that holds it."""
    path = Path(path)
    if not (path / ORIGIN).is_file():
        return path, {"origin": str(path)}
    record = read_json(path / ORIGIN)
    asked = {"wanted": record["wanted"]} if "wanted" in record else {}
    return path / record["file"], {"origin": f"{record['url']} ({record['path']})", **asked}


def listing_of(location: str) -> list[str]:
    """The file that lists the location's deposit, if it is in one."""
    accession = split_accession(location)[0]
    return [f"resources/listings/{accession}.json"] if accession else []


def is_remote(location: str) -> bool:
    return is_url(location) or bool(split_accession(location)[0])
