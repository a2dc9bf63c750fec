"""What a cell of the run sheet points to. Needs no network."""

import re
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, checksum, read_json

SPECTRA, IDENTIFICATIONS, FASTA = "spectra", "identifications", "fasta"
ORIGIN = "origin.json"
_ALGORITHMS = ("md5", "sha1", "sha224", "sha256", "sha384", "sha512")
_ACCESSION = re.compile(r"(PXD\d{6,}|MSV\d{9})(?:/(.*))?", re.IGNORECASE)


class Wanted(NamedTuple):
    kind: str
    location: str
    run: str  # blank for a proteome


def is_url(location: str) -> bool:
    return bool(re.match(r"(https?|ftps?)://", location, re.IGNORECASE))


def file_name_in(url: str) -> str:
    return PurePosixPath(unquote(urlsplit(url).path)).name


def stated_checksums(location: str) -> dict[str, str]:
    """Those at the end of a URL, as in `#sha256=...`, by hashlib's names."""
    if not is_url(location):
        return {}
    checksums = {}
    for name, value in parse_qsl(urlsplit(location).fragment):
        algorithm = name.lower().replace("-", "")
        if algorithm in _ALGORITHMS:
            checksums[algorithm] = value.strip().lower()
        elif re.fullmatch("[0-9a-fA-F]{32,}", value):  # it would go unchecked without a word
            cause = f"{name!r} is no known kind of checksum"
            raise InputError(location, cause, f"Use one of {', '.join(_ALGORITHMS)}.")
    return checksums


def verify_stated(path: Path, location: str) -> None:
    """Refuse a file that does not have every checksum that the URL states."""
    for algorithm, value in stated_checksums(location).items():
        if checksum(path, algorithm) != value:
            cause = f"its {algorithm} checksum is not the one stated in {location}"
            raise InputError(path, cause, "Correct the sheet, or move this file away.")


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
    asked = {key: record[key] for key in ("wanted", "verified") if key in record}
    return path / record["file"], {"origin": f"{record['url']} ({record['path']})", **asked}


def listing_of(location: str) -> list[str]:
    """The file that lists the location's deposit, if it is in one."""
    accession = split_accession(location)[0]
    return [f"resources/listings/{accession}.json"] if accession else []


def is_remote(location: str) -> bool:
    return is_url(location) or bool(split_accession(location)[0])
