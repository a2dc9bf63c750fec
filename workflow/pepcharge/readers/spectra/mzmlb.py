"""Reads mzMLb, which is mzML inside an HDF5 file, through pyteomics."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import hdf5plugin  # noqa: F401  (importing it registers the compression filters)
from pyteomics.mzmlb import MzMLb

from pepcharge.readers.damage import damaged
from pepcharge.readers.spectra import mzml_pyteomics
from pepcharge.readers.spectra.batches import Prepared, prepare_scans
from pepcharge.readers.spectra.mzml_preamble import Preamble, read_preamble
from pepcharge.readers.spectra.scan import Fragments, Scan, Source
from pepcharge.readers.xml import open_xml

_LONGEST_PREAMBLE_BYTES = 1 << 24


def ms1_scans(
    path: Path, source: Source, prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for each MS1 scan in the file's order, and fill in `source`."""
    return prepare_scans(_ms1_scans(path, source), prepare, threads)


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    """Yield each MS2 spectrum with its precursor."""
    with _open_mzmlb(path) as reader:
        yield from mzml_pyteomics.fragment_spectra(reader, _preamble(reader, path), path)


def _ms1_scans(path: Path, source: Source) -> Iterator[Scan]:
    with _open_mzmlb(path) as reader:
        preamble = _preamble(reader, path)
        source.instrument = preamble.instrument
        source.simulated = preamble.simulated
        yield from mzml_pyteomics.ms1_scans(reader, preamble, path)


@contextmanager
def _open_mzmlb(path: Path) -> Iterator[MzMLb]:
    with open_xml(path, "mzMLb"):  # only for its messages, since HDF5 opens the file itself
        try:
            reader = MzMLb(str(path))
        except OSError as error:
            raise damaged(path, "mzMLb", error) from error
        with reader:
            yield reader


def _preamble(reader: MzMLb, path: Path) -> Preamble:
    head = reader.handle["mzML"][:_LONGEST_PREAMBLE_BYTES].tobytes()
    return read_preamble(io.BytesIO(head), path)
