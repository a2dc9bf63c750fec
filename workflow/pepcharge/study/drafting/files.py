"""Sorting files and folders into spectra, search results, a FASTA and SDRF tables."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from pepcharge.readers.formats import spectra_format
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import header_names
from pepcharge.readers.text import decode
from pepcharge.study.folders import (
    SPECTRA_SUFFIX,
    first_of_namesakes,
    look_through,
    spectra_by_run,
)
from pepcharge.study.locating import with_tables_beside
from pepcharge.support.errors import InputError, describe
from pepcharge.support.files import existing, first_bytes

# Of the tables that an engine leaves in a folder, the one to use comes first.
_ANY = (
    r"evidence\.txt",
    r"(.*[._-])?report\.(parquet|tsv)",
    r"precursors\.(parquet|tsv)",
    r"AllPSMs\.psmtsv",
    r".*_PSMs\.txt",
)
_FOR_QUANTITIES = (r"combined_ion\.tsv", r"lfq\.(tsv|parquet)", r"ion\.tsv", *_ANY, r"psm\.tsv")
_FOR_SPECTRA = (
    r"psm\.tsv",
    r"results\.sage\.(tsv|parquet)",
    *_ANY,
    r".*\.(mzid|pep\.?xml|idxml|mztab)",
)
# Why a file in a folder was not used, by its name. The first that fits is given.
_REASONS = {
    "|".join(_FOR_QUANTITIES + _FOR_SPECTRA): "holds results, but others are used",
    r".*\.(fasta|fas|faa|fa)|.*sdrf.*\.tsv": "is used only if you name it after --from",
    r".*\.(zip|tar|tgz|7z|rar)": "is packed",
    r".*\.(wiff2?|mgf|ms2|mz5|baf|tsf|lcd)": "is of a format that gives no CSDs",
}


@dataclass
class Files:
    spectra: dict[str, str] = field(default_factory=dict)  # by run name
    results: list[Path] = field(default_factory=list)
    sdrfs: list[Path] = field(default_factory=list)
    fasta: str = ""
    passed_over: list[str] = field(default_factory=list)  # each path, with the reason


def sort_files(paths: Iterable[Path]) -> Files:
    files = Files()
    spectra: dict[str, list[Path]] = {}  # every file of each run name
    folders: dict[Path, list[Path]] = {}  # the files in each that are not named as spectra are
    with_spectra: set[Path] = set()
    for path in dict.fromkeys(existing(path).absolute() for path in paths):
        if spectra_format(path):
            spectra.setdefault(run_name(str(path)), []).append(path)
        elif path.is_dir():
            contents = look_through(path)
            files.passed_over += contents.passed_over
            folders[path] = [file for file in contents.files if not _is_named_as_spectra(file)]
            readable = _readable_spectra(contents.files, files.passed_over)
            for run, found in spectra_by_run(readable).items():
                spectra.setdefault(run, []).extend(found)
                with_spectra.add(path)
        elif decode(first_bytes(path, 200)).lstrip().startswith(">"):
            if files.fasta:
                raise InputError(path, "this is a second FASTA", "Give one, and edit the sheet.")
            files.fasta = str(path)
        elif {"source name", "comment[data file]"} <= header_names(path):
            files.sdrfs.append(path)
        else:
            files.results.append(path)
    _choose_spectra(files, spectra)

    results_named = bool(files.results or files.fasta)
    for folder, inside in folders.items():
        if results_named and folder in with_spectra:
            continue
        tables = _results_among(inside, _FOR_SPECTRA if files.spectra else _FOR_QUANTITIES)
        if not tables and folder not in with_spectra:
            raise _nothing_in(folder, files.passed_over)
        files.results += [table for table in tables if table not in files.results]

    used = {*files.results, *files.sdrfs, Path(files.fasta)}
    for table in files.results:
        used.update(map(Path, with_tables_beside(table)))
    unused = [file for inside in folders.values() for file in inside if file not in used]
    files.passed_over += _describe_unused(unused)
    return files


def _is_named_as_spectra(path: Path) -> bool:
    return bool(SPECTRA_SUFFIX.search(path.name))


def _readable_spectra(paths: list[Path], passed_over: list[str]) -> list[Path]:
    """Those that are spectra by name and by content. The others of such names are noted."""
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
    """One file for each run name."""
    for run, paths in spectra.items():
        chosen = first_of_namesakes(paths, "Rename one, or add it to the sheet by hand.")
        files.spectra[run] = str(chosen)
        for other in paths:
            if other != chosen:
                files.passed_over.append(f"{other} is taken for the same run as {chosen}")


def _results_among(paths: list[Path], patterns: tuple[str, ...]) -> list[Path]:
    """Each folder's tables of the first pattern that has any. They stand for its subfolders."""
    by_folder: dict[Path, list[Path]] = {}
    for path in paths:
        by_folder.setdefault(path.parent, []).append(path)
    found: list[Path] = []
    for folder, inside in by_folder.items():
        if any(folder.is_relative_to(table.parent) for table in found):
            continue
        for pattern in patterns:
            tables = [path for path in inside if _is_named(path, pattern)]
            # The same table as TSV and as Parquet is one table.
            by_stem = {re.sub(r"\.(tsv|parquet)(\.gz)?$", "", path.name): path for path in tables}
            found += by_stem.values()
            if tables:
                break
    return found


def _is_named(path: Path, pattern: str) -> bool:
    return bool(re.fullmatch(rf"({pattern})(\.gz)?", path.name, re.IGNORECASE))


def _nothing_in(folder: Path, passed_over: list[str]) -> InputError:
    cause = "it holds no spectra, nor search results under their usual names"
    inside = [line for line in passed_over if line.startswith(str(folder))]
    if inside:
        cause += f" ({inside[0].rstrip('.')})"
    return InputError(folder, cause, "Name the files themselves.")


def _describe_unused(paths: list[Path]) -> list[str]:
    """A line for each file that looks like data, and one for the other files of each folder."""
    lines = []
    others: dict[Path, list[str]] = {}
    for path in dict.fromkeys(paths):
        reasons = [reason for pattern, reason in _REASONS.items() if _is_named(path, pattern)]
        if reasons:
            lines.append(f"{path} {reasons[0]}")
        else:
            others.setdefault(path.parent, []).append(path.name)
    for folder, names in others.items():
        lines.append(f"In {folder}, not named as spectra or results are: {', '.join(names)}")
    return lines
