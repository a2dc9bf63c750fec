"""Finding a run's spectra or identifications among the listed files of a deposit or a zip.

In both searches, `name` is the file that the run sheet names after the accession, and is blank if
the file is to be found by the name of the `run`. `location` is the sheet's cell, for messages.
"""

from collections.abc import Sequence

from pepcharge.archives.entry import Entry
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError, closest_names

MAXQUANT_EVIDENCE = "evidence.txt"
MAXQUANT_SUMMARY = "summary.txt"
_MAXQUANT_SIDE_TABLES = (MAXQUANT_SUMMARY, "parameters.txt")

# A timsTOF run is a folder NAME.d with these two files. The first stands for the run.
TIMSTOF_TABLES = "analysis.tdf"
TIMSTOF_PEAKS = "analysis.tdf_bin"

# In order of preference: the vendor's own file has the vendor's centroids.
_SPECTRA_ENDINGS = (
    f".d/{TIMSTOF_TABLES}",
    ".raw",
    ".mzml",
    ".mzml.gz",
    ".mzmlb",
    ".mzxml",
    ".mzxml.gz",
    ".zip",
)
_MOST_PATHS_IN_MESSAGE = 4


def spectra_entries(entries: list[Entry]) -> list[Entry]:
    """Return the entries that may hold spectra, to judge by their names."""
    return [entry for entry in entries if entry.path.lower().endswith(_SPECTRA_ENDINGS)]


def run_path(entry: Entry) -> str:
    """Return the path by which users know a file: for a timsTOF run, that of its folder."""
    return entry.path.removesuffix(f"/{TIMSTOF_TABLES}")


def find_spectra(entries: list[Entry], run: str, name: str, location: str) -> list[Entry]:
    """Return the file of a run's spectra in the best format there is, or a timsTOF run's two."""
    spectra = spectra_entries(entries)
    if name:
        matches = [entry for entry in spectra if _path_ends_with(run_path(entry), name)]
    else:
        matches = [entry for entry in spectra if run_name(entry.path) in (run, run_name(run))]
    if not matches:
        sought = name or run
        raise _not_found(location, f"spectra named {sought!r}", sought, spectra, entries)

    best_rank = min(_format_rank(entry) for entry in matches)
    in_best_format = [entry for entry in matches if _format_rank(entry) == best_rank]
    chosen = _single_file(in_best_format, location)
    if chosen.name != TIMSTOF_TABLES:
        return [chosen]
    peaks = _files_beside(chosen, entries, [TIMSTOF_PEAKS])
    if not peaks:
        raise InputError(location, f"{chosen.path} has no {TIMSTOF_PEAKS} beside it")
    return [chosen, *peaks]


def find_identifications(entries: list[Entry], run: str, name: str, location: str) -> list[Entry]:
    """Return the named file, or else the run's MaxQuant evidence, followed by its side tables."""
    matches = [entry for entry in entries if _path_ends_with(entry.path, name or MAXQUANT_EVIDENCE)]
    if len(matches) == 1 and matches[0].is_zip:
        matches = _evidence_tables_in(matches[0], entries)

    searches_of_run = [entry for entry in matches if _covers_run(entry, run)]
    if searches_of_run:
        # Of several searches of a run, the one with the fewest runs is most about it.
        matches = [min(searches_of_run, key=lambda entry: (len(entry.runs or ()), entry.path))]
    elif not name or len(matches) > 1:
        # Those that list their runs lack this one. One that lists none may still have it.
        matches = [entry for entry in matches if entry.runs is None]

    if not matches:
        if name:
            description = f"file named {name!r}"
        else:
            description = f"MaxQuant {MAXQUANT_EVIDENCE} with the run {run!r}"
        raise _not_found(location, description, name, entries, entries)
    chosen = _single_file(matches, location)
    if chosen.name.endswith(".txt"):
        return [chosen, *_files_beside(chosen, entries, _MAXQUANT_SIDE_TABLES)]
    return [chosen]


def _path_ends_with(path: str, name: str) -> bool:
    """Compare whole parts of a path, so that `a.raw` does not find `data.raw`."""
    return f"/{path}".endswith(f"/{name}")


def _format_rank(entry: Entry) -> int:
    """Return the place of a spectra file's format in the order of preference."""
    path = entry.path.lower()
    return next(rank for rank, ending in enumerate(_SPECTRA_ENDINGS) if path.endswith(ending))


def _evidence_tables_in(archive: Entry, entries: list[Entry]) -> list[Entry]:
    members = [entry for entry in entries if entry.path.startswith(f"{archive.path}/")]
    return [entry for entry in members if entry.name == MAXQUANT_EVIDENCE]


def _covers_run(evidence: Entry, run: str) -> bool:
    return any(run_name(listed) == run_name(run) for listed in evidence.runs or ())


def _files_beside(entry: Entry, entries: list[Entry], names: Sequence[str]) -> list[Entry]:
    """Return the other files of the entry's folder that have one of these names, each once."""
    paths = {entry.sibling(name) for name in names} - {entry.path}
    by_path = {other.path: other for other in entries if other.path in paths}
    return list(by_path.values())


def _single_file(matches: list[Entry], location: str) -> Entry:
    """Return the first match if all are copies of one file, and refuse to choose otherwise."""
    contents = {_content_identity(entry) for entry in matches}
    if len(contents) > 1:
        paths = ", ".join(entry.path for entry in matches[:_MOST_PATHS_IN_MESSAGE])
        accession = location.split("/")[0]
        raise InputError(
            location,
            f"several files fit: {paths}",
            f"Name one in the run sheet, as in {accession}/{matches[0].path}.",
        )
    return matches[0]


def _content_identity(entry: Entry) -> str:
    """Return a text that only copies share. An equal name and size do not prove a copy."""
    if entry.member:
        return str(entry.member.crc)
    if entry.checksums:
        return str(entry.checksums)
    return entry.path


def _not_found(
    location: str, description: str, sought: str, candidates: list[Entry], entries: list[Entry]
) -> InputError:
    """Make the error for a missing file, with the nearest names and any zip that went unread."""
    cause = f"it has no {description}"
    if sought and candidates:
        names = {run_path(entry).split("/")[-1] for entry in candidates}
        cause += f"; the nearest are {closest_names(sought, names)}"
    unread_zips = [entry for entry in entries if entry.problem]
    if unread_zips:
        cause += f"; {unread_zips[0].path} could not be searched, as {unread_zips[0].problem}"
    return InputError(
        location, cause, "Correct the run sheet, or delete resources/listings to list anew."
    )
