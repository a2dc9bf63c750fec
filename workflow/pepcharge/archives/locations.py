"""What a cell of the run sheet points to, and the settings for fetching it. Needs no network."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pepcharge.files import StrPath, read_json

SPECTRA, IDENTIFICATIONS, FASTA = "spectra", "identifications", "fasta"
ORIGIN = "origin.json"
_ACCESSION = re.compile(r"(PXD\d{6,}|MSV\d{9})(?:/(.*))?", re.IGNORECASE)


@dataclass(frozen=True)
class ArchiveSettings:
    keep_raw: bool = True
    parallel_downloads: int = 3
    attempts: int = 6
    retry_wait_s: float = 5
    local_folders: Sequence[str] = ()
    pride_api: str = "https://www.ebi.ac.uk/pride/ws/archive/v3"
    massive_ftp: str = "ftps://massive-ftp.ucsd.edu"


def job_settings(job: Any) -> ArchiveSettings:
    """Read from the configuration, not from params: a new retry count must not download again."""
    return ArchiveSettings(**job.config.get("archives") or {})


def is_url(location: str) -> bool:
    return bool(re.match(r"(https?|ftps?)://", location, re.IGNORECASE))


def split_accession(location: str) -> tuple[str, str]:
    """The accession, and the name after it; two blanks if this is none."""
    found = _ACCESSION.fullmatch(location)
    return (found[1].upper(), (found[2] or "").strip("/")) if found else ("", "")


def local_file(path: StrPath) -> tuple[Path, str]:
    """An input's file and where it came from. A download's name is known only once it is found,
    so rules pass on the folder that holds it."""
    path = Path(path)
    if not (path / ORIGIN).is_file():
        return path, str(path)
    origin = read_json(path / ORIGIN)
    return path / origin["file"], f"{origin['url']} ({origin['path']})"


def is_remote(location: str) -> bool:
    return is_url(location) or bool(split_accession(location)[0])
