"""Finding on disk what the sheet and the configuration name."""

import os
import re
from collections.abc import Collection, Iterable
from pathlib import Path

from pepcharge.archives.locations import IDENTIFICATIONS, SPECTRA
from pepcharge.readers.run_names import run_name
from pepcharge.study.folders import first_of_namesakes, look_through, spectra_by_run
from pepcharge.study.runs import EXTRACTED, LocalInput
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath, checksums_digest
from pepcharge.support.fingerprint import file_identity

# Where a cell names a folder, the file in it that holds the data.
_MAIN_FILES = {
    SPECTRA: ("analysis.tdf_bin",),
    IDENTIFICATIONS: ("evidence.txt",),
    EXTRACTED: ("csd.csv", "extracted_intensity_df.csv"),
}
# MaxQuant states a search's fixed modifications in these.
_TABLES_BESIDE_RESULTS = ("summary.txt", "parameters.txt")
_SNAKEMAKES_BRACKETS = re.compile(r"[{}]|<\w+>")  # of wildcards and of path variables


def places(cell: str, sheet: Path) -> list[Path]:
    """List where a cell may point: relative to the working folder or, failing that, the sheet."""
    path = Path(cell).expanduser()
    return [path, sheet.parent / path]


def is_there(cell: str, kind: str, sheet: Path) -> bool:
    """Say whether an input exists. It does not if only its folder is left, without the data."""
    path = _first_existing(places(cell, sheet))
    if path is None:
        return False
    if path.is_dir() and kind in _MAIN_FILES:
        return any((path / name).exists() for name in _MAIN_FILES[kind])
    return True


def local_path(cell: str, column: str, sheet: Path, where: str) -> Path:
    """Return the file or folder that a cell names, or raise an InputError of `where`."""
    path = _first_existing(places(cell, sheet))
    if path is None:
        remedy = f"Correct the path.{_nearest_files(Path(cell).expanduser())}"
        raise InputError(where, f"{column} {cell!r} does not exist", remedy)
    if _SNAKEMAKES_BRACKETS.search(str(path)):
        raise InputError(where, f"Snakemake cannot take the brackets in {path}", "Rename it.")
    if column != EXTRACTED and (path / "evidence.txt").is_file():
        return path / "evidence.txt"
    return path


def local_input(path: Path, kind: str) -> LocalInput:
    """Describe an input that exists: the files that are read of it, and their fingerprint."""
    if kind == EXTRACTED:
        return LocalInput([str(path)], file_identity(*extracted_files(path)), tables_beside="")
    files = with_tables_beside(path) if kind == IDENTIFICATIONS else [str(path)]
    return LocalInput(files, file_identity(*files), tables_beside=checksums_digest(files[1:]))


def is_same_place(origin: str, path: StrPath) -> bool:
    """Say whether a stored product's `origin` is this path, or the main file in this folder."""
    read = Path(os.path.realpath(origin))
    named = Path(os.path.realpath(path))
    is_main_file = any(read.name in names for names in _MAIN_FILES.values())
    return read == named or (is_main_file and read.parent == named)


def with_tables_beside(path: Path) -> list[str]:
    """List a file of search results, and those of MaxQuant's other tables that are read too."""
    beside = [path.with_name(name) for name in _TABLES_BESIDE_RESULTS]
    return [str(path)] + [str(file) for file in beside if file.is_file()]


def extracted_files(folder: StrPath) -> list[str]:
    """List the files of a run's folder in Xu et al.'s output format."""
    files = [*Path(folder).glob("*.*"), *Path(folder).glob("raw_properties/*.csv")]
    return sorted(map(str, files))


def extracted_runs(folder: str, runs: Collection[str]) -> dict[str, Path]:
    """Find the folders in Xu et al.'s output format that these runs have under this one."""
    tables_by_run: dict[str, list[Path]] = {}
    for path in look_through(_configured_folder(folder)).files:
        run = run_name(path.parent.name)
        if run in runs and path.name in _MAIN_FILES[EXTRACTED]:
            tables_by_run.setdefault(run, []).append(path)
    remedy = "Move one away, or name the right folder in the sheet's extracted column."
    return {run: first_of_namesakes(tables, remedy).parent for run, tables in tables_by_run.items()}


def spectra_in(folders: Iterable[str]) -> dict[str, list[Path]]:
    """Find spectra that are on disk: by run name, the files in the first folder that has any."""
    found: dict[str, list[Path]] = {}
    for folder in folders:
        files = look_through(_configured_folder(folder)).files
        for run, paths in spectra_by_run(files).items():
            found.setdefault(run, paths)
    return found


def _first_existing(paths: list[Path]) -> Path | None:
    return next((path for path in paths if path.exists()), None)


def _nearest_files(missing: Path) -> str:
    """A sentence that names the files most like a missing one; blank if its folder has none."""
    if not missing.parent.is_dir():
        return ""
    names = [entry.name for entry in missing.parent.iterdir()]
    if not names:
        return ""
    return f" The nearest in its folder are {closest_names(missing.name, names)}."


def _configured_folder(text: str) -> Path:
    folder = Path(text).expanduser()
    if not folder.is_dir():
        cause = f"the folder {text!r} does not exist"
        raise InputError("configuration", cause, "Correct the path.")
    return folder
