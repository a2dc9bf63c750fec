"""Turning a cell of the run sheet into a folder that holds the file.

The file is located, downloaded into the cache, and then linked or moved into the folder, beside an
`origin.json` that says where it came from. `locations.local_file` reads such a folder.
"""

import os
from pathlib import Path
from urllib.parse import urldefrag

from pepcharge.archives import zips
from pepcharge.archives.disk_budget import reserve_disk
from pepcharge.archives.download import DOWNLOADS, cache_path, download
from pepcharge.archives.entry import Entry
from pepcharge.archives.finding import (
    TIMSTOF_PEAKS,
    TIMSTOF_TABLES,
    find_identifications,
    find_spectra,
    run_path,
    spectra_entries,
)
from pepcharge.archives.locations import (
    ORIGIN,
    SPECTRA,
    Wanted,
    file_name_in,
    split_accession,
    stated_checksums,
    verify_stated,
)
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import describe_remote
from pepcharge.support.files import StrPath, atomic, locked, write_json


def fetch(
    kind: str,
    location: str,
    run: str,
    deposit: list[Entry],
    folder: StrPath,
    settings: ArchiveSettings,
    cache: Path = DOWNLOADS,
) -> None:
    """Download one input of a run, and make `folder` hold it.

    `deposit` is the listing of the location's accession, and empty for a URL. The folder gets
    links into the cache. Spectra that are not to be kept are moved into it instead, so that
    deleting the folder frees their disk, and their download waits for `archives.max_raw_gb`.
    """
    wanted = Wanted(kind, location, run)
    entries = locate(wanted, deposit, settings)
    main_entry = entries[0]
    if settings.keep_raw or kind != SPECTRA:
        files = _download_files(wanted, entries, settings, cache, keep_cached=True)
        _fill_folder(folder, files, wanted, main_entry, keep_cached=True)
    else:
        size = sum(_size_on_disk(entry, settings) for entry in entries)
        # Two runs may want one file, and neither must move it from under the other.
        turn_to_move = cache_path(main_entry, cache).with_name(".moving")
        with reserve_disk(Path(folder).name, size, settings), locked(turn_to_move):
            files = _download_files(wanted, entries, settings, cache, keep_cached=False)
            _fill_folder(folder, files, wanted, main_entry, keep_cached=False)
    print(f"{location}: took {main_entry.path}")


def locate(wanted: Wanted, deposit: list[Entry], settings: ArchiveSettings) -> list[Entry]:
    """Return the files to download for an input, the main one first.

    `deposit` is the listing of the location's accession, and empty for a URL.
    """
    accession, name = split_accession(wanted.location)
    checksums = stated_checksums(wanted.location)
    if not accession:
        url = urldefrag(wanted.location).url
        entries = [Entry(file_name_in(url), [url], checksums=checksums)]
    elif wanted.kind == SPECTRA:
        entries = find_spectra(deposit, wanted.run, name, wanted.location)
    else:
        entries = find_identifications(deposit, wanted.run, name, wanted.location)

    # Of a zip, only the wanted members are downloaded. But a zip inside a zip cannot be read in
    # parts, and a checksum in the sheet is that of the whole zip.
    main_entry = entries[0]
    needs_whole_file = bool(main_entry.member or checksums)
    if main_entry.is_zip and not needs_whole_file:
        return _locate_in_zip(wanted, main_entry, settings)
    return entries


def _locate_in_zip(wanted: Wanted, archive: Entry, settings: ArchiveSettings) -> list[Entry]:
    """Return the wanted members of a zip. If it holds one file or one run, any name will do."""
    members = zips.list_members(archive, settings)
    if len(members) == 1:
        return members
    if wanted.kind != SPECTRA:
        return find_identifications(members, wanted.run, "", wanted.location)

    runs = spectra_entries(members)
    timstof_tables = [entry for entry in members if entry.name == TIMSTOF_TABLES]
    if len(timstof_tables) == 1 and not runs:
        # The contents of a .d folder were zipped, and not the folder itself.
        timstof_peaks = [entry for entry in members if entry.name == TIMSTOF_PEAKS]
        return timstof_tables + timstof_peaks
    name = run_path(runs[0]) if len(runs) == 1 else ""
    return find_spectra(members, wanted.run, name, wanted.location)


def _size_on_disk(entry: Entry, settings: ArchiveSettings) -> int:
    """Return a file's size in bytes, or 0 if neither the listing nor the server states it."""
    if entry.size:
        return entry.size
    return describe_remote(entry.urls, settings).size or 0


def _download_files(
    wanted: Wanted,
    entries: list[Entry],
    settings: ArchiveSettings,
    cache: Path,
    *,
    keep_cached: bool,
) -> list[Path]:
    """Return the paths of the files in the cache. A zip that came whole is unpacked there."""
    files = [download(entry, settings, cache) for entry in entries]
    main_entry = entries[0]
    main_file = files[0]
    if len(stated_checksums(wanted.location)) > 1:  # the download needed only one of them to match
        verify_stated(main_file, wanted.location)
    if not main_entry.is_zip:
        return files

    local_zip = Entry(main_entry.path, [main_file.resolve().as_uri()])
    members = _locate_in_zip(wanted, local_zip, settings)
    unpacked = [download(member, settings, cache) for member in members]
    if not keep_cached:
        main_file.unlink()
    return unpacked


def _fill_folder(
    folder: StrPath, files: list[Path], wanted: Wanted, main_entry: Entry, *, keep_cached: bool
) -> None:
    """Make the folder, with `origin.json` and with the files linked or moved from the cache."""
    with atomic(folder) as scratch:
        if files[0].name == TIMSTOF_TABLES:
            destination = scratch / f"{wanted.run}.d"
            to_open = destination  # a reader is given the folder of a timsTOF run
        else:
            destination = scratch
            to_open = destination / files[0].name
        destination.mkdir(parents=True)

        origin = {
            "file": to_open.name,
            "path": main_entry.path,
            "url": main_entry.urls[0],
            "wanted": list(wanted),
            "verified": stated_checksums(wanted.location),
        }
        write_json(origin, scratch / ORIGIN)

        for file in files:
            if keep_cached:
                # A relative link survives a move of the study's folder.
                relative_path = os.path.relpath(file.resolve(), destination.resolve())
                (destination / file.name).symlink_to(relative_path)
            else:
                file.replace(destination / file.name)
