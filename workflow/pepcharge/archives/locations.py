"""What a cell of the run sheet points to. Nothing here needs the network.

A location is the text of such a cell: a local path, a URL, or an accession such as `PXD000900`,
which may be followed by a file's name, as in `PXD000900/run1.raw`.
"""

import re
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, checksum, read_json

# The kinds of input that can be downloaded.
SPECTRA = "spectra"
IDENTIFICATIONS = "identifications"
FASTA = "fasta"

# In a download's folder, the record of what was asked for and what was found.
ORIGIN = "origin.json"

_CHECKSUM_ALGORITHMS = ("md5", "sha1", "sha224", "sha256", "sha384", "sha512")
_LOOKS_LIKE_CHECKSUM = re.compile("[0-9a-fA-F]{32,}")
_URL_SCHEME = re.compile(r"(https?|ftps?)://", re.IGNORECASE)
_ACCESSION = re.compile(r"(?P<accession>PXD\d{6,}|MSV\d{9})(?:/(?P<name>.*))?", re.IGNORECASE)


class Wanted(NamedTuple):
    """One input of a study, as the run sheet asks for it."""

    kind: str  # SPECTRA, IDENTIFICATIONS or FASTA
    location: str
    run: str  # blank for a proteome


class DepositLocation(NamedTuple):
    """The two parts of a location such as `PXD000900/run1.raw`."""

    accession: str  # in upper case
    name: str  # blank if the file is to be found by the run's name


def is_url(location: str) -> bool:
    """Say whether a location is an HTTP or FTP address."""
    return bool(_URL_SCHEME.match(location))


def is_remote(location: str) -> bool:
    """Say whether a location is a URL or an accession, and so has to be downloaded."""
    return is_url(location) or bool(split_accession(location).accession)


def split_accession(location: str) -> DepositLocation:
    """Return the accession and the name after it. Both are blank for a path or a URL."""
    parts = _ACCESSION.fullmatch(location)
    if not parts:
        return DepositLocation(accession="", name="")
    name = parts["name"] or ""
    return DepositLocation(accession=parts["accession"].upper(), name=name.strip("/"))


def listing_of(location: str) -> list[str]:
    """Return the listing of the location's deposit as a rule's input: one path, or none."""
    accession = split_accession(location).accession
    if not accession:
        return []
    return [f"resources/listings/{accession}.json"]


def file_name_in(url: str) -> str:
    """Return the name of the file at a URL, with escapes such as `%20` undone."""
    path = unquote(urlsplit(url).path)
    return PurePosixPath(path).name


def stated_checksums(location: str) -> dict[str, str]:
    """Return the checksums at the end of a URL, as in `#sha256=...`, by hashlib's names."""
    if not is_url(location):
        return {}
    checksums = {}
    for name, value in parse_qsl(urlsplit(location).fragment):
        algorithm = name.lower().replace("-", "")
        if algorithm in _CHECKSUM_ALGORITHMS:
            checksums[algorithm] = value.strip().lower()
        elif _LOOKS_LIKE_CHECKSUM.fullmatch(value):
            # Under a mistyped name, the checksum would go unchecked without a word.
            raise InputError(
                location,
                f"{name!r} is no known kind of checksum",
                f"Use one of {', '.join(_CHECKSUM_ALGORITHMS)}.",
            )
    return checksums


def verify_stated(path: Path, location: str) -> None:
    """Refuse a file that does not have every checksum that the URL states."""
    for algorithm, value in stated_checksums(location).items():
        if checksum(path, algorithm) != value:
            cause = f"its {algorithm} checksum is not the one stated in {location}"
            raise InputError(path, cause, "Correct the sheet, or move this file away.")


def local_file(path: StrPath) -> tuple[Path, dict[str, Any]]:
    """Return the file behind a rule's input, and a record of where it came from.

    A download's name is known only once it is found, so the rules pass on the folder that holds
    it. Any other path is returned as it is. The record has the key `origin`, and for a download
    also `wanted` and `verified`, unless an early release made the download without them.
    """
    path = Path(path)
    if not (path / ORIGIN).is_file():
        return path, {"origin": str(path)}
    stored = read_json(path / ORIGIN)
    record = {"origin": f"{stored['url']} ({stored['path']})"}
    for key in ("wanted", "verified"):
        if key in stored:
            record[key] = stored[key]
    return path / stored["file"], record
