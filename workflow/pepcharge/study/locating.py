"""Finding on disk what the sheet and the configuration name."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError, closest_names

SPECTRA_SUFFIX = re.compile(r"\.(raw|d|mzml|mzmlb|mzxml)(\.gz)?$", re.IGNORECASE)


def local_path(text: str, column: str, sheet: Path, where: str) -> Path:
    """Relative to the working folder or, failing that, to the sheet."""
    given = Path(text).expanduser()
    path = next((path for path in (given, sheet.parent / given) if path.exists()), None)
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


def extracted_runs(folder: str) -> dict[str, Path]:
    """The folders in Xu et al.'s output format under this one, by run name."""
    tables = sorted(_folder(folder).rglob("*.csv"))
    return {
        run_name(p.parent.name): p.parent
        for p in tables
        if p.stem in ("csd", "extracted_intensity_df")
    }


def spectra_in(folders: Iterable[str]) -> dict[str, str]:
    """Spectra that are already on disk, by run name; a vendor's file goes before a conversion."""
    found: dict[str, str] = {}
    for folder in folders:
        for parent, inner, files in os.walk(_folder(folder)):
            inner.sort()
            for name in sorted(
                filter(SPECTRA_SUFFIX.search, inner + files), key=lambda n: "mz" in n[-8:].lower()
            ):
                found.setdefault(run_name(name), str(Path(parent, name)))
    return found


def _folder(text: str) -> Path:
    if not Path(text).expanduser().is_dir():
        raise InputError(
            "configuration", f"the folder {text!r} does not exist", "Correct the path."
        )
    return Path(text).expanduser()
