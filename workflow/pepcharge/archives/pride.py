"""Listing the files of a PRIDE project.

The API's list of files can be incomplete, so two more sources add to it: the API's table of
checksums, and the index page of the project's folder.
"""

import re
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import quote, unquote, urlsplit

import requests

from pepcharge.archives.entry import Entry
from pepcharge.archives.retries import Refused, until_repeated, with_retries
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import check_status
from pepcharge.support.errors import InputError

Content = TypeVar("Content")
FileRecord = dict[str, Any]  # one file in the API's JSON

_FTP_LOCATION = "PRIDE:0000469"  # marks the FTP address among a file's publicFileLocations
_USED_KEYS = ("fileName", "fileSizeBytes", "checksum", "publicFileLocations")
_SHA1 = re.compile("[0-9a-fA-F]{40}")
_CHECKSUM_ROW = re.compile(r"(?P<name>.+)\t(?P<md5>[0-9a-fA-F]{32})\t(?P<size>\d+)\s*")
_LINK_TO_FILE = re.compile(r'href="([^"/?#]+)"')


def list_files(accession: str, settings: ArchiveSettings) -> list[Entry]:
    """Return an entry for each file of a project, with what is known of its size and checksums."""
    from_api = _files_in_api(accession, settings)
    if not from_api:
        raise InputError(
            accession, "PRIDE lists no files for it", "Check the accession, and that it is public."
        )
    folder_url = _folder_url(from_api[0], accession)
    by_path = {entry.path: entry for entry in from_api}

    for row in _checksum_rows(accession, settings):
        name = row["name"]
        namesakes = [entry for entry in from_api if entry.name == name]
        if namesakes:
            entry = namesakes[0]
        else:
            entry = by_path.setdefault(name, _entry_in_folder(folder_url, name))
        entry.checksums["md5"] = row["md5"]
        entry.size = int(row["size"])

    for name in _names_in_index(folder_url, settings):
        by_path.setdefault(name, _entry_in_folder(folder_url, name))
    return list(by_path.values())


def entry_from_record(record: FileRecord, accession: str) -> Entry | None:
    """Turn one of the API's records into an entry. Return None if it has no FTP address."""
    locations = record.get("publicFileLocations") or []
    ftp_urls = [place["value"] for place in locations if place.get("accession") == _FTP_LOCATION]
    if not ftp_urls:
        return None
    # This escapes the address exactly once, whether or not the API has.
    url = quote(unquote(ftp_urls[0]), safe=":/")
    _, _, path_in_project = unquote(url).partition(f"/{accession}/")
    stated_checksum = record.get("checksum") or ""
    return Entry(
        path=path_in_project or record["fileName"],
        urls=_addresses(url),
        size=record.get("fileSizeBytes"),
        checksums={"sha1": stated_checksum} if _SHA1.fullmatch(stated_checksum) else {},
    )


def _files_in_api(accession: str, settings: ArchiveSettings) -> list[Entry]:
    url = f"{settings.pride_api.rstrip('/')}/projects/{accession}/files/all"
    records = _get(url, _file_records, settings) or []
    entries = [entry_from_record(record, accession) for record in records]
    return [entry for entry in entries if entry is not None]


def _checksum_rows(accession: str, settings: ArchiveSettings) -> list[re.Match[str]]:
    """Return the `name`, `md5` and `size` of each file in the project's table of checksums."""
    url = f"{settings.pride_api.rstrip('/')}/files/checksum/{accession}"
    rows = [_CHECKSUM_ROW.fullmatch(line) for line in _get_text(url, settings).splitlines()]
    return [row for row in rows if row is not None]


def _names_in_index(folder_url: str, settings: ArchiveSettings) -> list[str]:
    """Return the names of the files that the folder's web page links to, if it has one."""
    index_url = _addresses(folder_url)[0]
    if not index_url.startswith("http"):
        return []
    links = _LINK_TO_FILE.findall(_get_text(index_url, settings))
    return [unquote(link) for link in links]


def _folder_url(any_file: Entry, accession: str) -> str:
    parent_url, _, _ = any_file.urls[-1].partition(f"/{accession}/")
    return f"{parent_url}/{accession}/"


def _entry_in_folder(folder_url: str, name: str) -> Entry:
    return Entry(name, _addresses(folder_url + quote(name)))


def _addresses(url: str) -> list[str]:
    """Return the addresses to try for a file, the preferred one first.

    PRIDE's FTP host serves the same paths over HTTPS, which passes more firewalls.
    """
    address = urlsplit(url)
    if address.scheme == "ftp" and not address.port:
        https_url = address._replace(scheme="https").geturl()
        return [https_url, url]
    return [url]


def _get_text(url: str, settings: ArchiveSettings) -> str:
    """Return a page's text, which is blank if the server has no such page."""
    return _get(url, lambda response: response.text, settings) or ""


def _get(
    url: str, parse: Callable[[requests.Response], Content], settings: ArchiveSettings
) -> Content | None:
    """Return a page as `parse` reads it, once two replies agree; None if there is no such page."""

    def ask(address: str) -> Content:
        response = requests.get(address, timeout=settings.timeout_s)
        check_status(response, address)
        return parse(response)

    def ask_with_retries() -> Content:
        return with_retries(ask, [url], settings)

    try:
        return until_repeated(ask_with_retries, url, settings)
    except Refused:
        return None


def _file_records(response: requests.Response) -> list[FileRecord]:
    """Read the API's list of files in such a way that two sound replies compare equal.

    The API's order varies, and so do its counters of downloads. So the records are sorted, and
    only the keys that we use are kept.
    """
    if not response.content:
        return []
    records = response.json()
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise ConnectionError(f"the reply is no list of files: {response.text[:80]}")
    used_parts = []
    for record in records:
        locations = record.get("publicFileLocations") or []
        locations.sort(key=lambda place: str(place.get("value")))
        used_parts.append({key: record.get(key) for key in _USED_KEYS})
    return sorted(used_parts, key=lambda record: str(record["publicFileLocations"]))
