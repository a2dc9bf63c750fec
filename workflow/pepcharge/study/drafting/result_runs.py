"""The runs that files of search results hold, and what to call them in a sheet."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from pepcharge.extraction.without_spectra.quantities import check_quantities
from pepcharge.readers.identifications import read_identifications
from pepcharge.support.errors import InputError

_FRAGPIPE_STEMS = ("ion", "psm")  # it writes tables of these names into a folder for each run


class ResultRun(NamedTuple):
    """One run in a file of results."""

    path: Path
    raw_file: str  # as the file calls it; may be blank
    name: str  # for the sheet's `run`
    source: str  # for the sheet's `source`


class _ResultFile(NamedTuple):
    path: Path
    format: str
    raw_files: list[str]


def read_result_runs(paths: list[Path], with_spectra: bool, notes: list[str]) -> list[ResultRun]:
    """Return the runs of all the files, and add a line on each file to `notes`."""
    files = [_read_file(path, with_spectra, notes) for path in paths]
    stem_counts = Counter(_stem(path) for path in paths)
    single_run_files = Counter(file.format for file in files if len(file.raw_files) == 1)
    runs = []
    for file in files:
        stem = _stem(file.path)
        is_generic = stem_counts[stem] > 1 or stem in _FRAGPIPE_STEMS
        label = _folder_name(file.path) if is_generic else stem
        # One engine's files of a run each are taken to be from one source.
        is_one_of_a_series = len(file.raw_files) == 1 and single_run_files[file.format] > 1
        source = file.format if is_one_of_a_series else label
        for raw_file in file.raw_files:
            runs.append(ResultRun(file.path, raw_file, raw_file or label, source))
    return runs


def _read_file(path: Path, with_spectra: bool, notes: list[str]) -> _ResultFile:
    """List the file's runs, and refuse it if it lacks the times or intensities that are needed."""
    rows = read_identifications(path)
    if not with_spectra:
        check_quantities(rows, path)
    elif not rows.attrs["timed"]:
        raise InputError(path, "it states no retention times", "Give it without the spectra.")
    raw_files = sorted(rows["run"].unique())
    format_name = rows.attrs["format"].replace("_", " ")

    noun = "runs" if len(raw_files) > 1 else "run"
    note = f"{path.name}: {format_name}, {len(raw_files)} {noun}"
    if rows.attrs["fixed_modifications"] != "none":
        note += f", with fixed {rows.attrs['fixed_modifications']}"
    notes.append(f"{note}.")
    return _ResultFile(path, format_name, raw_files)


def _stem(path: Path) -> str:
    """Return the file's name without a suffix such as .tsv, .ids.tsv or .pep.xml.gz."""
    return re.sub(r"(\.(ids|pep))?\.\w+$", "", path.name.removesuffix(".gz"))


def _folder_name(path: Path) -> str:
    folder = path.parent
    if folder.name == "txt":  # MaxQuant's tables are all in PROJECT/combined/txt
        folder = folder.parent.parent
    return folder.name
