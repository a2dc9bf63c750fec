"""Sorting files and folders into spectra, search results, a FASTA and SDRF tables."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pepcharge.readers.formats import spectra_format
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import header_names
from pepcharge.readers.text import decode
from pepcharge.study.drafting.sdrf import SDRF_COLUMNS
from pepcharge.study.folders import (
    SPECTRA_SUFFIX,
    first_of_namesakes,
    look_through,
    spectra_by_run,
)
from pepcharge.study.locating import with_tables_beside
from pepcharge.support.errors import InputError, describe
from pepcharge.support.files import existing, first_bytes

# Of the tables that an engine leaves in a folder, the one to use comes first. Which that is
# depends on whether its intensities are wanted, or its times beside spectra.
_FOR_EITHER = (
    r"evidence\.txt",
    r"(.*[._-])?report\.(parquet|tsv)",
    r"precursors\.(parquet|tsv)",
    r"AllPSMs\.psmtsv",
    r".*_PSMs\.txt",
)
_FOR_QUANTITIES = (
    r"combined_ion\.tsv",
    r"lfq\.(tsv|parquet)",
    r"ion\.tsv",
    *_FOR_EITHER,
    r"psm\.tsv",
)
_FOR_SPECTRA = (
    r"psm\.tsv",
    r"results\.sage\.(tsv|parquet)",
    *_FOR_EITHER,
    r".*\.(mzid|pep\.?xml|idxml|mztab)",
)
# Why a file in a folder was not used, by its name. The first that fits is given.
_REASONS_FOR_NO_USE = {
    "|".join(_FOR_QUANTITIES + _FOR_SPECTRA): "holds results, but others are used",
    r".*\.(fasta|fas|faa|fa)|.*sdrf.*\.tsv": "is used only if you name it after --from",
    r".*\.(zip|tar|tgz|7z|rar)": "is packed",
    r".*\.(wiff2?|mgf|ms2|mz5|baf|tsf|lcd)": "is of a format that gives no CSDs",
}


@dataclass
class Files:
    """What the user's paths turned out to hold."""

    spectra: dict[str, str] = field(default_factory=dict)  # by run name
    results: list[Path] = field(default_factory=list)
    sdrfs: list[Path] = field(default_factory=list)
    fasta: str = ""
    passed_over: list[str] = field(default_factory=list)  # each path, with the reason


class _Folder(NamedTuple):
    """What lies under a folder that the user named."""

    path: Path
    spectra: dict[str, list[Path]]  # every readable file of each run name
    other_files: list[Path]  # those that are not named as spectra are


def sort_files(paths: Iterable[Path]) -> Files:
    """Tell what each path is. A named file is known by its content, and one in a folder by name."""
    files = Files()
    spectra: dict[str, list[Path]] = {}  # every file of each run name
    folders = []
    for path in dict.fromkeys(existing(path).absolute() for path in paths):
        if spectra_format(path):
            spectra.setdefault(run_name(str(path)), []).append(path)
        elif path.is_dir():
            folder = _read_folder(path, files.passed_over)
            folders.append(folder)
            for run, namesakes in folder.spectra.items():
                spectra.setdefault(run, []).extend(namesakes)
        else:
            _add_named_file(files, path)
    _choose_spectra(files, spectra)
    _add_results_in_folders(files, folders)
    files.passed_over += _describe_unused(_unused_files(files, folders))
    return files


def _read_folder(path: Path, passed_over: list[str]) -> _Folder:
    contents = look_through(path)
    passed_over.extend(contents.passed_over)
    spectra = spectra_by_run(_readable_spectra(contents.files, passed_over))
    other_files = [file for file in contents.files if not _is_named_as_spectra(file)]
    return _Folder(path, spectra, other_files)


def _add_named_file(files: Files, path: Path) -> None:
    """Take the file for a FASTA, an SDRF or, if it is neither, for search results."""
    is_fasta = decode(first_bytes(path, 200)).lstrip().startswith(">")
    if is_fasta:
        if files.fasta:
            raise InputError(path, "this is a second FASTA", "Give one, and edit the sheet.")
        files.fasta = str(path)
    elif header_names(path).issuperset(SDRF_COLUMNS):
        files.sdrfs.append(path)
    else:
        files.results.append(path)


def _add_results_in_folders(files: Files, folders: list[_Folder]) -> None:
    """Add the folders' results. Those beside spectra give way to named results or a FASTA."""
    user_has_chosen = bool(files.results or files.fasta)
    patterns = _FOR_SPECTRA if files.spectra else _FOR_QUANTITIES
    for folder in folders:
        if user_has_chosen and folder.spectra:
            continue
        tables = _results_among(folder.other_files, patterns)
        if not tables and not folder.spectra:
            raise _nothing_in(folder.path, files.passed_over)
        files.results += [table for table in tables if table not in files.results]


def _unused_files(files: Files, folders: list[_Folder]) -> list[Path]:
    used = {*files.results, *files.sdrfs, Path(files.fasta)}
    for table in files.results:
        used.update(Path(beside) for beside in with_tables_beside(table))
    unused = []
    for folder in folders:
        unused += [file for file in folder.other_files if file not in used]
    return unused


def _is_named_as_spectra(path: Path) -> bool:
    return bool(SPECTRA_SUFFIX.search(path.name))


def _readable_spectra(paths: list[Path], passed_over: list[str]) -> list[Path]:
    """Return the files that are spectra by name and by content, and note those by name only."""
    readable = []
    for path in filter(_is_named_as_spectra, paths):
        try:
            if spectra_format(path):
                readable.append(path)
            else:
                passed_over.append(f"{path} is not spectra of a known format")
        except (InputError, OSError) as error:
            passed_over.append(describe(error))
    return readable


def _choose_spectra(files: Files, spectra: dict[str, list[Path]]) -> None:
    """Keep one file for each run name, and note the others."""
    for run, paths in spectra.items():
        chosen = first_of_namesakes(paths, "Rename one, or add it to the sheet by hand.")
        files.spectra[run] = str(chosen)
        for other in paths:
            if other != chosen:
                files.passed_over.append(f"{other} is taken for the same run as {chosen}")


def _results_among(paths: list[Path], patterns: tuple[str, ...]) -> list[Path]:
    """Return the tables of each folder. Once a folder has any, its subfolders are passed over."""
    by_folder: dict[Path, list[Path]] = {}
    for path in paths:
        by_folder.setdefault(path.parent, []).append(path)
    found: list[Path] = []
    for folder, inside in by_folder.items():
        is_under_results = any(folder.is_relative_to(table.parent) for table in found)
        if not is_under_results:
            found += _preferred_tables(inside, patterns)
    return found


def _preferred_tables(paths: list[Path], patterns: tuple[str, ...]) -> list[Path]:
    """Return the files that fit the first of the patterns that any of them fits."""
    for pattern in patterns:
        tables = [path for path in paths if _is_named(path, pattern)]
        if tables:
            # The same table as TSV and as Parquet is one table.
            by_stem = {re.sub(r"\.(tsv|parquet)(\.gz)?$", "", path.name): path for path in tables}
            return list(by_stem.values())
    return []


def _is_named(path: Path, pattern: str) -> bool:
    return bool(re.fullmatch(rf"({pattern})(\.gz)?", path.name, re.IGNORECASE))


def _nothing_in(folder: Path, passed_over: list[str]) -> InputError:
    cause = "it holds no spectra, nor search results under their usual names"
    inside = [line for line in passed_over if line.startswith(str(folder))]
    if inside:
        cause += f" ({inside[0].rstrip('.')})"
    return InputError(folder, cause, "Name the files themselves.")


def _describe_unused(paths: list[Path]) -> list[str]:
    """Return a line for each file that looks like data, and one for the rest of each folder."""
    lines = []
    others: dict[Path, list[str]] = {}
    for path in dict.fromkeys(paths):
        reason = _reason_for_no_use(path)
        if reason:
            lines.append(f"{path} {reason}")
        else:
            others.setdefault(path.parent, []).append(path.name)
    for folder, names in others.items():
        lines.append(f"In {folder}, not named as spectra or results are: {', '.join(names)}")
    return lines


def _reason_for_no_use(path: Path) -> str:
    for pattern, reason in _REASONS_FOR_NO_USE.items():
        if _is_named(path, pattern):
            return reason
    return ""
