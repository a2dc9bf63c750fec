"""A deposit's files, the members of its zips included, and finding a run among them."""

import os
import re
from dataclasses import asdict
from pathlib import Path

from pepcharge.archives import massive, pride, zips
from pepcharge.archives.download import DOWNLOADS, download
from pepcharge.archives.entry import Entry
from pepcharge.archives.retries import Garbled, Refused
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath, locked, read_json, write_json
from pepcharge.support.log import log

# In order of preference: the vendor's own file has the vendor's centroids.
_SPECTRA = (".d/analysis.tdf", ".raw", ".mzml", ".mzml.gz", ".mzmlb", ".mzxml", ".mzxml.gz", ".zip")
_ONE_RUN_ZIP = re.compile(r"\.(d|raw|mzml|mzxml)\.zip$", re.IGNORECASE)
EVIDENCE, _BESIDE_EVIDENCE = "evidence.txt", ("summary.txt", "parameters.txt")


def list_deposit(accession: str, settings: ArchiveSettings, cache: Path = DOWNLOADS) -> list[Entry]:
    entries = (pride if accession.startswith("PXD") else massive).list_files(accession, settings)
    for entry in list(entries):
        if entry.name.lower().endswith(".zip") and not _ONE_RUN_ZIP.search(entry.name):
            try:
                entries += zips.members(entry, settings)
            except (Garbled, Refused) as error:  # these last, and matter only if a run is missing
                entry.problem = error.cause
    by_path = {entry.path: entry for entry in entries}
    for entry in entries:
        if entry.name == EVIDENCE and (summary := by_path.get(entry.sibling("summary.txt"))):
            lines = download(summary, settings, cache).read_text("utf-8", "replace").splitlines()
            entry.runs = [line.partition("\t")[0].strip('" ') for line in lines[1:]]
    log.info(f"Listed {len(entries)} files of {accession}, those in zips included.")
    return entries


def write_listing(entries: list[Entry], path: StrPath) -> None:
    write_json({"format_version": 1, "files": [asdict(entry) for entry in entries]}, path)


def read_listing(path: StrPath) -> list[Entry]:
    return [Entry(**record) for record in read_json(path)["files"]]


def whole_listing(path: StrPath, settings: ArchiveSettings) -> list[Entry]:
    """Version 0.1 stored listings that a passing fault had cut short. Those are made anew."""
    with locked(path := Path(path)):
        entries, before = read_listing(path), path.stat()
        if any(re.search("answers '?(403|530)|no usable answer", e.problem) for e in entries):
            write_listing(entries := list_deposit(path.stem, settings), path)
            os.utime(
                path, ns=(before.st_atime_ns, before.st_mtime_ns)
            )  # or all would download again
    return entries


def spectra_entries(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.path.lower().endswith(_SPECTRA)]


def find_spectra(entries: list[Entry], run: str, name: str, source: str) -> list[Entry]:
    """The file or files of a run: by the `name` given, else by the run's own."""
    known = spectra_entries(entries)
    if name:
        found = [e for e in known if _ends_with(e.path.removesuffix("/analysis.tdf"), name)]
    else:
        found = [entry for entry in known if run_name(entry.path) in (run, run_name(run))]
    if not found:
        raise _missing(source, f"spectra named {name or run!r}", name or run, known, entries)
    kinds = [
        next(i for i, end in enumerate(_SPECTRA) if e.path.lower().endswith(end)) for e in found
    ]
    chosen = _only([e for e, kind in zip(found, kinds, strict=True) if kind == min(kinds)], source)
    if chosen.name != "analysis.tdf":
        return [chosen]
    if not (events := _beside(chosen, entries, ("analysis.tdf_bin",))):
        raise InputError(source, f"{chosen.path} has no analysis.tdf_bin beside it")
    return [chosen, *events]


def find_identifications(entries: list[Entry], run: str, name: str, source: str) -> list[Entry]:
    """The file of the `name` given, else the run's MaxQuant evidence; with the tables beside it."""
    found = [entry for entry in entries if _ends_with(entry.path, name or EVIDENCE)]
    if len(found) == 1 and found[0].name.lower().endswith(".zip"):
        inside = f"{found[0].path}/"
        found = [e for e in entries if e.path.startswith(inside) and e.name == EVIDENCE]
    naming = [entry for entry in found if run_name(run) in map(run_name, entry.runs or ())]
    if naming:  # of several searches of a run, the one that is most about it
        found = [min(naming, key=lambda entry: (len(entry.runs or ()), entry.path))]
    elif not name or len(found) > 1:
        found = [entry for entry in found if entry.runs is None]
    if not found:
        what = f"file named {name!r}" if name else f"MaxQuant {EVIDENCE} with the run {run!r}"
        raise _missing(source, what, name, entries, entries)
    chosen = _only(found, source)
    return [
        chosen,
        *_beside(chosen, entries, _BESIDE_EVIDENCE if chosen.name.endswith(".txt") else ()),
    ]


def _ends_with(path: str, name: str) -> bool:
    return f"/{path}".endswith(f"/{name}")


def _beside(entry: Entry, entries: list[Entry], names: tuple[str, ...]) -> list[Entry]:
    paths = set(map(entry.sibling, names)) - {entry.path}
    return list({other.path: other for other in entries if other.path in paths}.values())


def _only(found: list[Entry], source: str) -> Entry:
    """Namesakes are never taken for copies on their size alone."""
    contents = {str(e.member["crc"] if e.member else e.checksums or e.path) for e in found}
    if len(contents) > 1:
        raise InputError(
            source,
            f"several files fit: {', '.join(entry.path for entry in found[:4])}",
            f"Name one in the run sheet, as in {source.partition('/')[0]}/{found[0].path}.",
        )
    return found[0]


def _missing(
    source: str, what: str, name: str, known: list[Entry], entries: list[Entry]
) -> InputError:
    cause = f"it has no {what}"
    if name and known:
        names = {e.path.removesuffix("/analysis.tdf").rpartition("/")[2] for e in known}
        cause += f"; the nearest are {closest_names(name, names)}"
    if unread := [entry for entry in entries if entry.problem]:
        cause += f"; {unread[0].path} could not be searched, as {unread[0].problem}"
    return InputError(
        source, cause, "Correct the run sheet, or delete resources/listings to list anew."
    )
