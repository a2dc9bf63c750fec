"""Whether a download, or what was made from one, is of the location that the sheet names."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from pepcharge.archives.locations import (
    SPECTRA,
    Wanted,
    file_name_in,
    local_file,
    split_accession,
    stated_checksums,
)
from pepcharge.study.runs import Download


def is_fetched(download: Download) -> bool:
    """Say whether its folder holds the file, checked as the sheet asks today."""
    path, source = local_file(download.files[0])
    is_checked = source.get("verified", {}) == stated_checksums(download.wanted.location)
    return path.exists() and is_from(source, download.wanted) and is_checked


def holds_another_file(download: Download) -> bool:
    """Say whether its folder holds a file from some other location."""
    path, source = local_file(download.files[0])
    return path.exists() and not is_from(source, download.wanted)


def is_from(source: Mapping[str, Any], wanted: Wanted) -> bool:
    """Say whether a `source`, as a stamp or a download describes it, is the wanted file."""
    if _has_other_checksum(source, wanted.location):
        return False
    if "wanted" in source:
        return source["wanted"] == list(wanted)

    # Some stamps say only where the file was found, as "URL (path in the deposit)".
    origin = unquote(source["origin"])
    accession, file_name = split_accession(wanted.location)
    if not accession:
        url = unquote(wanted.location.partition("#")[0])
        return origin.startswith(f"{url} (")
    if not file_name and wanted.kind == SPECTRA:
        file_name = wanted.run
    return accession in origin and file_name in origin


def _has_other_checksum(source: Mapping[str, Any], location: str) -> bool:
    """Earlier releases took a file from the cache without looking at the checksum in the sheet."""
    stated = stated_checksums(location).get("sha256")
    if not stated or "sha256" not in source or "verified" in source:
        return False
    is_zip = file_name_in(location).lower().endswith(".zip")  # the stamp is of a file inside it
    return not is_zip and source["sha256"] != stated
