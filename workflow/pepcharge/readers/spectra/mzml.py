"""Reads mzML, in one of two ways.

`mzml_fast.py` reads the MS1 scans of files as converters write them. `mzml_pyteomics.py` is several
times slower, but reads any XML. It takes over where the fast reader meets something that it does
not know, and it reads all MS2 spectra.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

from lxml.etree import XMLSyntaxError

from pepcharge.readers.damage import damaged
from pepcharge.readers.spectra import mzml_fast, mzml_pyteomics
from pepcharge.readers.spectra.batches import Prepared, prepare_batches, prepare_scans
from pepcharge.readers.spectra.mzml_arrays import UnusualMzml
from pepcharge.readers.spectra.mzml_preamble import Preamble, read_preamble
from pepcharge.readers.spectra.scan import Fragments, Scan, Source
from pepcharge.readers.xml import open_xml
from pepcharge.support.files import open_input


def ms1_scans(
    path: Path, source: Source, prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for each MS1 scan in the file's order, and fill in `source`."""
    with open_input(path) as stream:
        preamble = read_preamble(stream, path)
    source.instrument = preamble.instrument
    source.simulated = preamble.simulated

    scans_read = 0
    try:
        for prepared in prepare_batches(mzml_fast.ms1_batches(path, preamble), prepare, threads):
            scans_read += 1
            yield prepared
    except UnusualMzml:
        remaining_scans = _ms1_scans_by_pyteomics(path, preamble, skip=scans_read)
        yield from prepare_scans(remaining_scans, prepare, threads)


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    """Yield each MS2 spectrum with its precursor."""
    with open_xml(path, "mzML") as stream:
        preamble = read_preamble(stream, path)
        stream.seek(0)
        spectra = mzml_pyteomics.parse_spectra(stream)
        yield from mzml_pyteomics.fragment_spectra(spectra, preamble, path)


def _ms1_scans_by_pyteomics(path: Path, preamble: Preamble, skip: int) -> Iterator[Scan]:
    with open_xml(path, "mzML") as stream:
        spectra = mzml_pyteomics.parse_spectra(stream)
        try:
            yield from mzml_pyteomics.ms1_scans(spectra, preamble, path, skip)
        except XMLSyntaxError as error:
            if mzml_fast.has_ascii_tags(path):  # as a converter writes it, but for this place
                raise damaged(path, "mzML", error.msg) from error
            raise
