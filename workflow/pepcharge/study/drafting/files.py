"""Sorting files and folders into spectra, search results, a FASTA and SDRF tables."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from pepcharge.readers.formats import spectra_format
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import header_names
from pepcharge.readers.text import decode
from pepcharge.study.locating import spectra_in
from pepcharge.support.errors import InputError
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


@dataclass
class Files:
    spectra: dict[str, str] = field(default_factory=dict)  # by run name
    results: list[Path] = field(default_factory=list)
    sdrfs: list[Path] = field(default_factory=list)
    fasta: str = ""


def sort_files(paths: Iterable[Path]) -> Files:
    files, folders = Files(), []
    for path in dict.fromkeys(existing(path).absolute() for path in paths):
        if spectra_format(path):
            _add_spectra(files, {run_name(str(path)): str(path)})
        elif path.is_dir():
            _add_spectra(files, found := spectra_in([str(path)]))
            folders.append((path, bool(found)))
        elif decode(first_bytes(path, 200)).lstrip().startswith(">"):
            if files.fasta:
                raise InputError(path, "this is a second FASTA", "Give one, and edit the sheet.")
            files.fasta = str(path)
        elif {"source name", "comment[data file]"} <= header_names(path):
            files.sdrfs.append(path)
        else:
            files.results.append(path)
    named = bool(files.results or files.fasta)
    for folder, has_spectra in folders:
        if not (has_spectra and named):
            tables = _results_in(folder, _FOR_SPECTRA if files.spectra else _FOR_QUANTITIES)
            if not tables and not has_spectra:
                cause = "it holds no spectra, nor search results under their usual names"
                raise InputError(folder, cause, "Name the files themselves.")
            files.results += tables
    return files


def _add_spectra(files: Files, found: dict[str, str]) -> None:
    for name, path in found.items():
        if Path(other := files.spectra.setdefault(name, path)).parent != Path(path).parent:
            cause = f"its run has the same name as {other}"
            raise InputError(path, cause, "Rename one, or add it to the sheet by hand.")


def _results_in(folder: Path, patterns: tuple[str, ...]) -> list[Path]:
    """A table stands for all the folders below it."""
    found = []
    for parent, inner, names in os.walk(folder):
        inner.sort()
        for pattern in patterns:
            if own := sorted(n for n in names if re.fullmatch(rf"{pattern}(\.gz)?", n, re.I)):
                # The same table as TSV and as Parquet is one table.
                stems = {re.sub(r"\.(tsv|parquet)(\.gz)?$", "", name): name for name in own}
                found += [Path(parent, name) for name in stems.values()]
                inner.clear()
                break
    return found
