"""Looking through a user's folders, so that nothing is lost or taken for another without a word."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError

SPECTRA_SUFFIX = re.compile(r"\.(raw|d|mzml|mzmlb|mzxml)(\.gz)?$", re.IGNORECASE)
_SYSTEM_FOLDERS = ("__MACOSX", "$RECYCLE.BIN", "System Volume Information")
_COMPARED_BYTES = 1 << 16


@dataclass
class Contents:
    """What lies under a folder, a folder's own files before those of its subfolders."""

    files: list[Path] = field(default_factory=list)  # a Bruker folder counts as one file
    passed_over: list[str] = field(default_factory=list)  # each path, with the reason


def look_through(folder: Path) -> Contents:
    """List all that lies under a folder. Links are followed, and no folder is entered twice."""
    contents = Contents()
    entered = {folder.resolve(): folder}

    def visit(parent: Path) -> None:
        """Note this folder's entries, and then those of its subfolders."""
        try:
            entries = sorted(parent.iterdir())
        except OSError as error:
            contents.passed_over.append(f"{parent} cannot be read ({error.strerror})")
            return
        subfolders = []
        for entry in entries:
            if reason := _why_no_data(entry):
                contents.passed_over.append(f"{entry} {reason}")
            elif not entry.is_dir() or _can_be_reached(entry / "analysis.tdf"):
                contents.files.append(entry)
            elif folder.resolve().is_relative_to(entry.resolve()):
                contents.passed_over.append(f"{entry} is a link back to {entry.resolve()}")
            elif entry.resolve() in entered:
                same = entered[entry.resolve()]
                contents.passed_over.append(f"{entry} is the same folder as {same}")
            else:
                entered[entry.resolve()] = entry
                subfolders.append(entry)
        for subfolder in subfolders:
            visit(subfolder)

    visit(folder)
    return contents


def _why_no_data(entry: Path) -> str:
    """Say why an entry is no data, or return "" if it may be data."""
    if entry.name.startswith("._"):
        return "is macOS's note on a file, and no data"
    # Hidden folders hold snapshots and deleted files.
    if entry.name.startswith(".") or entry.name in _SYSTEM_FOLDERS:
        return "is hidden"
    if not _can_be_reached(entry):
        return "is a link to nothing, or cannot be read"
    return ""


def _can_be_reached(path: Path) -> bool:
    """Unlike `Path.exists`, this raises nothing for a path in a folder that may not be read."""
    return os.path.exists(path)  # noqa: PTH110


def spectra_by_run(files: Iterable[Path]) -> dict[str, list[Path]]:
    """Group the files with a suffix of spectra by run. In a folder, the vendor's goes first."""
    spectra = [path for path in files if SPECTRA_SUFFIX.search(path.name)]
    folders = list(dict.fromkeys(path.parent for path in spectra))
    spectra.sort(key=lambda path: (folders.index(path.parent), _is_converted(path)))
    by_run: dict[str, list[Path]] = {}
    for path in spectra:
        by_run.setdefault(run_name(path.name), []).append(path)
    return by_run


def _is_converted(path: Path) -> bool:
    """Say whether the name is that of an mzML, mzMLb or mzXML file."""
    suffix = SPECTRA_SUFFIX.search(path.name)
    return suffix is not None and suffix[1].lower().startswith("mz")


def first_of_namesakes(paths: list[Path], remedy: str) -> Path:
    """Return the first file of one run's name, if the others are copies or conversions.

    Two files of one name and different content are two runs, and neither may stand for the other.
    """
    by_name: dict[str, Path] = {}
    for path in paths:
        earlier = by_name.setdefault(path.name.casefold(), path)
        if earlier != path and _size_and_start(earlier) != _size_and_start(path):
            raise InputError(path, f"its run has the same name as {earlier}", remedy)
    return paths[0]


def _size_and_start(path: Path) -> tuple[int, bytes]:
    """Return enough to tell two acquisitions apart, without reading gigabytes."""
    if path.is_dir():
        path = path / "analysis.tdf_bin"
    with path.open("rb") as stream:
        return path.stat().st_size, stream.read(_COMPARED_BYTES)
