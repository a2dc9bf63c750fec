"""The files of a PRIDE project."""

import re
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import requests

from pepcharge.archives.entry import Entry
from pepcharge.archives.retries import Refused, until_repeated, with_retries
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import check_status
from pepcharge.support.errors import InputError

_FTP_LOCATION = "PRIDE:0000469"
_KEYS = ("fileName", "fileSizeBytes", "checksum", "publicFileLocations")


def list_files(accession: str, settings: ArchiveSettings) -> list[Entry]:
    """The API's listing can be incomplete, so its checksum table and folder index add to it."""
    api = settings.pride_api.rstrip("/")
    entries = [
        entry
        for record in _get(f"{api}/projects/{accession}/files/all", settings, json=True) or []
        if (entry := _entry(record, accession))
    ]
    if not entries:
        raise InputError(
            accession, "PRIDE lists no files for it", "Check the accession, and that it is public."
        )
    folder = entries[0].urls[-1].partition(f"/{accession}/")[0] + f"/{accession}/"
    by_path = {entry.path: entry for entry in entries}

    def listed(name: str) -> Entry:
        return by_path.setdefault(name, Entry(name, addresses(folder + quote(name))))

    for line in (_get(f"{api}/files/checksum/{accession}", settings) or "").splitlines():
        if row := re.fullmatch(r"(.+)\t([0-9a-fA-F]{32})\t(\d+)\s*", line):
            entry = next((e for e in entries if e.name == row[1]), None) or listed(row[1])
            entry.checksums["md5"], entry.size = row[2], int(row[3])
    if (index := addresses(folder)[0]).startswith("http"):
        for link in re.findall(r'href="([^"/?#]+)"', _get(index, settings) or ""):
            listed(unquote(link))
    return list(by_path.values())


def addresses(url: str) -> list[str]:
    """PRIDE's FTP host serves the same paths over HTTPS, which passes more firewalls."""
    parts = urlsplit(url)
    if parts.scheme == "ftp" and not parts.port:
        return [parts._replace(scheme="https").geturl(), url]
    return [url]


def _entry(record: dict[str, Any], accession: str) -> Entry | None:
    for location in record.get("publicFileLocations") or []:
        if location.get("accession") == _FTP_LOCATION:
            url = quote(unquote(location["value"]), safe=":/")
            path = unquote(url).partition(f"/{accession}/")[2] or record["fileName"]
            sha1 = record.get("checksum") or ""
            checksums = {"sha1": sha1} if re.fullmatch("[0-9a-fA-F]{40}", sha1) else {}
            return Entry(path, addresses(url), record.get("fileSizeBytes"), checksums)
    return None


def _get(url: str, settings: ArchiveSettings, json: bool = False) -> Any:
    """A reply's text or JSON; None if the server has no such page."""

    def ask(address: str) -> Any:
        response = requests.get(address, timeout=settings.timeout_s)
        check_status(response, address)
        if json and response.content:  # without its counters of downloads, which change
            return [{key: record.get(key) for key in _KEYS} for record in _records(response)]
        return response.text

    try:
        return until_repeated(lambda: with_retries(ask, [url], settings), url, settings)
    except Refused:
        return None


def _records(response: requests.Response) -> list[dict[str, Any]]:
    """In a settled order, since the API's is not."""
    records = response.json()
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise ConnectionError(f"the reply is no list of files: {response.text[:80]}")
    for record in records:
        (record.get("publicFileLocations") or []).sort(key=lambda place: str(place.get("value")))
    return sorted(records, key=lambda record: str(record.get("publicFileLocations")))
