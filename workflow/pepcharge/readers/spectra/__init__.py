"""Spectra of any format. Each format's module has `ms1_batches` and `fragment_spectra`."""

import importlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from pepcharge.readers.formats import spectra_format
from pepcharge.readers.spectra.scan import Fragments, Scan, Source
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.progress import progress
from pepcharge.support.threads import ordered_map

Prepared = TypeVar("Prepared")


def checked_format(path: StrPath) -> str:
    if name := spectra_format(path):
        return name
    if Path(path).is_dir():
        cause = "this folder has no analysis.tdf, so it is not a timsTOF run"
    elif name := _as_identifications(path):
        raise InputError(
            path,
            f"these are identifications ({name.replace('_', ' ')}), not spectra",
            "Give the spectra first and the search results second.",
        )
    elif b"BEGIN IONS" in first_bytes(path):
        cause = "an MGF file holds no MS1 scans"
    else:
        cause = "these are not spectra of a known format"
    raise InputError(path, cause, "Give mzML, mzXML, mzMLb, a Thermo .raw or a Bruker .d folder.")


def _as_identifications(path: StrPath) -> str | None:
    from pepcharge.readers.identifications.formats import identification_format

    try:
        return identification_format(path)
    except InputError:
        return None


def read_ms1(
    path: StrPath, prepare: Callable[[Scan], Prepared], threads: int = 1
) -> tuple[Source, Iterator[Prepared]]:
    """Stream the MS1 scans in file order, decoding and `prepare`-ing them on threads.

    The Source is complete once the scans have been read.
    """
    name = checked_format(path)
    source = Source(format=name)
    batches = _reader(name).ms1_batches(Path(path), source)

    def scans() -> Iterator[Prepared]:
        with progress(f"Reading {Path(path).name}", None, " scans") as advance:
            for batch in ordered_map(lambda load: list(map(prepare, load())), batches, threads):
                advance(len(batch))
                yield from batch

    return source, scans()


def read_fragment_spectra(path: StrPath) -> Iterator[Fragments]:
    """The MS2 spectra, for a search."""
    return _reader(checked_format(path)).fragment_spectra(Path(path))


def _reader(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")
