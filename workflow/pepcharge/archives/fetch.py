"""From a cell of the run sheet to a folder that holds the file."""

import os
from pathlib import Path
from urllib.parse import urldefrag

from pepcharge.archives import listing, zips
from pepcharge.archives.download import DOWNLOADS, download
from pepcharge.archives.entry import Entry
from pepcharge.archives.locations import (
    ORIGIN,
    SPECTRA,
    Wanted,
    file_name_in,
    split_accession,
    stated_checksums,
    verify_stated,
)
from pepcharge.archives.room import room_for
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import describe_remote
from pepcharge.support.files import StrPath, atomic, write_json


def locate(
    kind: str, location: str, run: str, deposit: list[Entry], settings: ArchiveSettings
) -> list[Entry]:
    """The files to download, the main one first. `deposit` is the accession's listing, if any."""
    accession, name = split_accession(location)
    if not accession:
        url = urldefrag(location).url
        found = [Entry(file_name_in(url), [url], None, stated_checksums(location))]
    elif kind == SPECTRA:
        found = listing.find_spectra(deposit, run, name, location)
    else:
        found = listing.find_identifications(deposit, run, name, location)
    # A URL with a checksum is taken whole, since the checksum is of the whole.
    if _is_zip(found[0]) and not found[0].member and (accession or not found[0].checksums):
        return _inside(kind, found[0], run, location, settings)
    return found


def _is_zip(entry: Entry) -> bool:
    return entry.name.lower().endswith(".zip")


def _inside(
    kind: str, archive: Entry, run: str, source: str, settings: ArchiveSettings
) -> list[Entry]:
    members = zips.members(archive, settings)
    if len(members) == 1:
        return members
    if kind != SPECTRA:
        return listing.find_identifications(members, run, "", source)
    runs = listing.spectra_entries(members)
    tables = [entry for entry in members if entry.name == "analysis.tdf"]
    if len(tables) == 1 and not runs:  # the folder's contents were zipped, not the folder
        return [*tables, *(entry for entry in members if entry.name == "analysis.tdf_bin")]
    name = runs[0].path.removesuffix("/analysis.tdf") if len(runs) == 1 else ""
    return listing.find_spectra(members, run, name, source)


def fetch(
    kind: str,
    location: str,
    run: str,
    deposit: list[Entry],
    folder: StrPath,
    settings: ArchiveSettings,
    cache: Path = DOWNLOADS,
) -> None:
    """Fill `folder` with links into the cache; or, for spectra not to be kept, with the files."""
    entries = locate(kind, location, run, deposit, settings)
    if settings.keep_raw or kind != SPECTRA:
        _fill(Wanted(kind, location, run), entries, folder, settings, cache, keep=True)
        return
    size = sum(entry.size or describe_remote(entry.urls, settings)[0] or 0 for entry in entries)
    with room_for(Path(folder).name, size, settings):
        _fill(Wanted(kind, location, run), entries, folder, settings, cache, keep=False)


def _fill(
    wanted: Wanted,
    entries: list[Entry],
    folder: StrPath,
    settings: ArchiveSettings,
    cache: Path,
    *,
    keep: bool,
) -> None:
    (kind, location, run), origin = wanted, entries[0]
    files = [download(entry, settings, cache) for entry in entries]
    stated = stated_checksums(location)
    if len(stated) > 1:  # the download needed only one of them to match
        verify_stated(files[0], location)
    if _is_zip(origin):  # a zip inside a zip, or one that had to be taken whole
        packed = files[0]
        inner = _inside(
            kind, Entry(origin.path, [packed.resolve().as_uri()]), run, location, settings
        )
        files = [download(entry, settings, cache) for entry in inner]
        if not keep:
            packed.unlink()
    with atomic(folder) as scratch:
        timstof = files[0].name == "analysis.tdf"
        home = scratch / f"{run}.d" if timstof else scratch
        home.mkdir(parents=True)
        main = home if timstof else home / files[0].name
        found = {"file": main.name, "path": origin.path, "url": origin.urls[0]}
        asked = {"wanted": [kind, location, run], "verified": stated}
        write_json(found | asked, scratch / ORIGIN)
        for file in files:
            if keep:
                (home / file.name).symlink_to(os.path.relpath(file.resolve(), home.resolve()))
            else:
                file.replace(home / file.name)
    print(f"{location}: took {origin.path}")
