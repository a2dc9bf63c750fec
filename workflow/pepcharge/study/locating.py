"""Finding on disk what the sheet and the configuration name."""

import os
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from pepcharge.archives.locations import IDENTIFICATIONS, SPECTRA
from pepcharge.readers.run_names import run_name
from pepcharge.study.folders import first_of_namesakes, look_through, spectra_by_run
from pepcharge.study.stored import EXTRACTED
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath, checksum
from pepcharge.support.fingerprint import digest, file_identity

# Where a cell names a folder, the file in it that holds the data.
_MAIN_FILES = {
    SPECTRA: ("analysis.tdf_bin",),
    IDENTIFICATIONS: ("evidence.txt",),
    EXTRACTED: ("csd.csv", "extracted_intensity_df.csv"),
}


class LocalInput(NamedTuple):
    """A file or folder that a cell of the sheet names."""

    files: list[str]  # what a rule reads, the main file first
    identity: str  # changes when any of them does
    tables_beside: str  # a digest of the content of all but the first
    where: str  # the sheet and its line
    missing: str = ""  # for an input that has been moved away, its column and the cell's text
    sha256: str = ""  # and then what it held


def present_input(path: Path, kind: str, where: str) -> LocalInput:
    if kind == EXTRACTED:
        return LocalInput([str(path)], file_identity(*extracted_files(path)), "", where)
    files = with_tables_beside(path) if kind == IDENTIFICATIONS else [str(path)]
    beside = digest([checksum(file) for file in files[1:]])
    return LocalInput(files, file_identity(*files), beside, where)


def places(text: str, sheet: Path) -> list[Path]:
    """Where a cell may point: relative to the working folder or, failing that, to the sheet."""
    given = Path(text).expanduser()
    return [given, sheet.parent / given]


def is_there(text: str, kind: str, sheet: Path) -> bool:
    """Not if only the folder is left, and the large file in it has been moved away."""
    path = next((path for path in places(text, sheet) if path.exists()), None)
    if path is None:
        return False
    if path.is_dir() and kind in _MAIN_FILES:
        return any((path / name).exists() for name in _MAIN_FILES[kind])
    return True


def is_same_place(origin: str, path: StrPath) -> bool:
    """Whether a stored result's `origin` is this path, or the main file in this folder."""
    read = Path(os.path.realpath(origin))
    named = Path(os.path.realpath(path))
    is_main_file = any(read.name in names for names in _MAIN_FILES.values())
    return read == named or (is_main_file and read.parent == named)


def local_path(text: str, column: str, sheet: Path, where: str) -> Path:
    """The file or folder that a cell names. It must exist."""
    candidates = places(text, sheet)
    given = candidates[0]
    path = next((path for path in candidates if path.exists()), None)
    if path is None:
        there = [entry.name for entry in given.parent.iterdir()] if given.parent.is_dir() else []
        hint = (
            f" The nearest in its folder are {closest_names(given.name, there)}." if there else ""
        )
        raise InputError(where, f"{column} {text!r} does not exist", f"Correct the path.{hint}")
    if re.search(r"[{}]|<\w+>", str(path)):
        raise InputError(where, f"Snakemake cannot take the brackets in {path}", "Rename it.")
    return (
        path / "evidence.txt"
        if (path / "evidence.txt").is_file() and column != "extracted"
        else path
    )


def with_tables_beside(path: Path) -> list[str]:
    """Search results, and MaxQuant's tables that state the fixed modifications."""
    beside = (path.with_name(name) for name in ("summary.txt", "parameters.txt"))
    return [str(path), *(str(file) for file in beside if file.is_file())]


def extracted_files(folder: Path) -> list[str]:
    return sorted(str(p) for p in (*folder.glob("*.*"), *folder.glob("raw_properties/*.csv")))


def extracted_runs(folder: str, runs: Collection[str]) -> dict[str, Path]:
    """The folders in Xu et al.'s output format that these runs have under this one."""
    tables: dict[str, list[Path]] = {}
    for path in look_through(_folder(folder)).files:
        run = run_name(path.parent.name)
        if run in runs and path.name in _MAIN_FILES[EXTRACTED]:
            tables.setdefault(run, []).append(path)
    remedy = "Move one away, or name the right folder in the sheet's extracted column."
    return {run: first_of_namesakes(paths, remedy).parent for run, paths in tables.items()}


def spectra_in(folders: Iterable[str]) -> dict[str, list[Path]]:
    """Spectra that are already on disk: each run name's files, in the first folder that has any."""
    found: dict[str, list[Path]] = {}
    for folder in folders:
        found = spectra_by_run(look_through(_folder(folder)).files) | found
    return found


def _folder(text: str) -> Path:
    if not Path(text).expanduser().is_dir():
        raise InputError(
            "configuration", f"the folder {text!r} does not exist", "Correct the path."
        )
    return Path(text).expanduser()
