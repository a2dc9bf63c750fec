"""mzMLb (mzML in HDF5), through pyteomics."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import hdf5plugin  # noqa: F401  (registers the compression filters)
from pyteomics import mzmlb

from pepcharge.readers.spectra import mzml_general
from pepcharge.readers.spectra.mzml_terms import Preamble, read_preamble
from pepcharge.readers.spectra.scan import Batch, Fragments, Source, batches_of
from pepcharge.readers.xml import damaged, open_xml


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    with _opened(path, source) as (spectra, preamble):
        yield from batches_of(mzml_general.ms1_scans(spectra, preamble, path))


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    with _opened(path, Source("mzmlb")) as (spectra, preamble):
        yield from mzml_general.fragment_spectra(spectra, preamble, path)


@contextmanager
def _opened(path: Path, source: Source) -> Iterator[tuple[Any, Preamble]]:
    with open_xml(path, "mzMLb"):
        try:
            reader = mzmlb.MzMLb(str(path))
        except OSError as error:
            raise damaged(path, "mzMLb", error) from error
        with reader:
            head = reader.handle["mzML"][: 1 << 24].tobytes()
            yield reader, read_preamble(io.BytesIO(head), path, source)
