"""Reads spectra of any format.

`recognise_spectra` decides a file's format once. Its result is passed to `read_ms1` or
`read_fragment_spectra`, which look up the format's reader in `READERS`.

To add a format:

1. Write a module in this folder with the two functions of `Reader`. `mzxml.py` is the simplest.
2. Let `spectra_format` in `readers/formats.py` recognise the format and give it a name.
3. Enter the module under that name in `READERS`.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Generic, NamedTuple, Protocol

from pepcharge.readers.formats import SpectraFile, spectra_format
from pepcharge.readers.spectra.batches import Prepared
from pepcharge.readers.spectra.scan import Fragments, Scan, Source
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.progress import progress


class Reader(Protocol):
    """The functions that each format's module has."""

    def ms1_scans(
        self, path: Path, source: Source, prepare: Callable[[Scan], Prepared], threads: int
    ) -> Iterator[Prepared]:
        """Yield `prepare(scan)` for each MS1 scan in the file's order, and fill in `source`."""

    def fragment_spectra(self, path: Path) -> Iterator[Fragments]:
        """Yield each MS2 spectrum with its precursor."""


# A reader is imported only when its format is met. Each needs libraries (deflate, lxml, HDF5, the
# vendors') that the conda environments of the rules after conversion do not have.


def _mzml() -> Reader:
    from pepcharge.readers.spectra import mzml

    return mzml


def _mzxml() -> Reader:
    from pepcharge.readers.spectra import mzxml

    return mzxml


def _mzmlb() -> Reader:
    from pepcharge.readers.spectra import mzmlb

    return mzmlb


def _thermo() -> Reader:
    from pepcharge.readers.spectra import thermo

    return thermo


def _bruker() -> Reader:
    from pepcharge.readers.spectra import bruker

    return bruker


READERS: dict[str, Callable[[], Reader]] = {
    "mzml": _mzml,
    "mzxml": _mzxml,
    "mzmlb": _mzmlb,
    "thermo": _thermo,
    "bruker": _bruker,
}


class Ms1Stream(NamedTuple, Generic[Prepared]):
    """A file's MS1 scans, which are read as they are asked for."""

    source: Source  # complete only once `scans` has been read
    scans: Iterator[Prepared]


def recognise_spectra(spectra: SpectraFile | StrPath) -> SpectraFile:
    """Return the path with its format, or raise an InputError that says what the file is instead.

    A file that has been recognised already is not looked at again.
    """
    if isinstance(spectra, SpectraFile):
        return spectra
    format_name = spectra_format(spectra)
    if format_name is None:
        raise why_not_spectra(spectra)
    return SpectraFile(Path(spectra), format_name)


def read_ms1(
    spectra: SpectraFile | StrPath, prepare: Callable[[Scan], Prepared], threads: int = 1
) -> Ms1Stream[Prepared]:
    """Stream `prepare(scan)` for each MS1 scan, in the file's order.

    Scans are decoded and prepared on `threads` threads, and only a few are in memory at a time.
    """
    spectra = recognise_spectra(spectra)
    reader = READERS[spectra.format]()
    source = Source(format=spectra.format)
    scans = reader.ms1_scans(spectra.path, source, prepare, threads)
    return Ms1Stream(source, _with_progress_bar(scans, spectra.path))


def read_fragment_spectra(spectra: SpectraFile | StrPath) -> Iterator[Fragments]:
    """Stream the MS2 spectra, as a search needs them."""
    spectra = recognise_spectra(spectra)
    reader = READERS[spectra.format]()
    return reader.fragment_spectra(spectra.path)


def why_not_spectra(path: StrPath) -> InputError:
    """Return the error for a file or folder that is in none of the formats."""
    remedy = "Give mzML, mzXML, mzMLb, a Thermo .raw or a Bruker .d folder."
    if Path(path).is_dir():
        cause = "this folder has no analysis.tdf, so it is not a timsTOF run"
        return InputError(path, cause, remedy)
    search_results = _identification_format(path)
    if search_results:
        cause = f"these are identifications ({search_results.replace('_', ' ')}), not spectra"
        return InputError(path, cause, "Give the spectra first and the search results second.")
    if b"BEGIN IONS" in first_bytes(path):
        return InputError(path, "an MGF file holds no MS1 scans", remedy)
    return InputError(path, "these are not spectra of a known format", remedy)


def _identification_format(path: StrPath) -> str | None:
    # The environments of the rules after conversion lack the libraries of these readers too.
    from pepcharge.readers.identifications.formats import identification_format

    try:
        return identification_format(path)
    except InputError:
        return None


def _with_progress_bar(scans: Iterator[Prepared], path: Path) -> Iterator[Prepared]:
    with progress(f"Reading {path.name}", None, " scans") as advance:
        for scan in scans:
            advance(1)
            yield scan
