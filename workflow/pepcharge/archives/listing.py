"""Making and storing the listing of a deposit: its files, the members of its zips included."""

import os
import re
from dataclasses import asdict
from pathlib import Path

from pepcharge.archives import massive, pride, zips
from pepcharge.archives.download import DOWNLOADS, download
from pepcharge.archives.entry import Entry, ZipMember
from pepcharge.archives.finding import MAXQUANT_EVIDENCE, MAXQUANT_SUMMARY
from pepcharge.archives.retries import Garbled, Refused
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.files import StrPath, locked, read_json, write_json
from pepcharge.support.log import log

FORMAT_VERSION = 1

# Such a zip is named after its run, so the run can be found without looking inside.
_ZIP_OF_ONE_RUN = re.compile(r"\.(d|raw|mzml|mzxml)\.zip$", re.IGNORECASE)
# The words with which version 0.1 recorded a passing fault as a zip's `problem`.
_PASSING_FAULT = re.compile("answers '?(403|530)|no usable answer")


def list_deposit(accession: str, settings: ArchiveSettings, cache: Path = DOWNLOADS) -> list[Entry]:
    """Return an entry for each file of a PRIDE or MassIVE deposit, and for those in its zips."""
    if accession.startswith("PXD"):
        files = pride.list_files(accession, settings)
    else:
        files = massive.list_files(accession, settings)
    entries = files + _members_of_zips(files, settings)
    _note_runs_of_evidence_tables(entries, settings, cache)
    log.info(f"Listed {len(entries)} files of {accession}, those in zips included.")
    return entries


def _members_of_zips(files: list[Entry], settings: ArchiveSettings) -> list[Entry]:
    """Return the members of the zips among `files`. A zip that cannot be read gets a `problem`."""
    members = []
    for entry in files:
        if not entry.is_zip or _ZIP_OF_ONE_RUN.search(entry.name):
            continue
        try:
            members += zips.list_members(entry, settings)
        except (Garbled, Refused) as error:  # these last, and matter only if a run is missing
            entry.problem = error.cause
    return members


def _note_runs_of_evidence_tables(
    entries: list[Entry], settings: ArchiveSettings, cache: Path
) -> None:
    """Set the `runs` of each MaxQuant evidence table from the small summary table beside it."""
    by_path = {entry.path: entry for entry in entries}
    for entry in entries:
        if entry.name != MAXQUANT_EVIDENCE:
            continue
        summary = by_path.get(entry.sibling(MAXQUANT_SUMMARY))
        if summary:
            entry.runs = _runs_in_summary(download(summary, settings, cache))


def _runs_in_summary(path: Path) -> list[str]:
    """Return the first column of MaxQuant's summary.txt, which is `Raw file`."""
    rows = path.read_text(encoding="utf-8", errors="replace").splitlines()[1:]
    return [row.split("\t")[0].strip('" ') for row in rows]


def write_listing(entries: list[Entry], path: StrPath) -> None:
    """Store a deposit's entries as JSON."""
    files = [asdict(entry) for entry in entries]
    write_json({"format_version": FORMAT_VERSION, "files": files}, path)


def read_listing(path: StrPath) -> list[Entry]:
    """Return the entries that `write_listing` stored."""
    entries = []
    for record in read_json(path)["files"]:
        if record.get("member"):
            record["member"] = ZipMember(**record["member"])
        entries.append(Entry(**record))
    return entries


def whole_listing(path: StrPath, settings: ArchiveSettings) -> list[Entry]:
    """Return the entries of a stored listing, which is named after its accession.

    Version 0.1 stored listings that a passing fault had cut short. Such a one is made anew.
    """
    path = Path(path)
    with locked(path):
        entries = read_listing(path)
        if any(_PASSING_FAULT.search(entry.problem) for entry in entries):
            old_times = path.stat()
            entries = list_deposit(path.stem, settings)
            write_listing(entries, path)
            # With a newer time, Snakemake would download all of the deposit's runs again.
            os.utime(path, ns=(old_times.st_atime_ns, old_times.st_mtime_ns))
    return entries
