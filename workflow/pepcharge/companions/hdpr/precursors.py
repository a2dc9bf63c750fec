"""Reading the precursors of a run, from an MGF or from any spectra that the main job reads."""

import re
from pathlib import Path

from pepcharge.companions.hdpr import mgf
from pepcharge.companions.hdpr.mgf import Precursor, neutral_mass
from pepcharge.readers.formats import spectra_format
from pepcharge.readers.spectra import read_fragment_spectra
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.progress import progress

_MGF_SPECTRUM_START = re.compile(rb"BEGIN\s+IONS", re.IGNORECASE)
_MGF_HEADER_BYTES = 2**20  # how far into a file its first spectrum is looked for


def read_precursors(path: StrPath) -> list[Precursor]:
    """Return the precursor of each MS2 spectrum. The format is known by the file's content."""
    if spectra_format(path):
        return _read_with_main_readers(path)
    if _is_mgf(path):
        return mgf.read_precursors(path)
    raise InputError(
        path,
        "these are not spectra of a known format",
        "Give MGF, mzML, mzXML, mzMLb, a Thermo .raw or a Bruker .d folder.",
    )


def _is_mgf(path: StrPath) -> bool:
    if not Path(path).is_file():
        return False
    head = first_bytes(path, _MGF_HEADER_BYTES)
    head = head.replace(b"\0", b"")  # without its zeros, UTF-16 is ASCII
    return _MGF_SPECTRUM_START.search(head) is not None


def _read_with_main_readers(path: StrPath) -> list[Precursor]:
    precursors = []
    with progress(f"Reading {Path(path).name}", None, " spectra") as advance:
        for spectrum in read_fragment_spectra(path):
            masses: tuple[float, ...] = ()
            if spectrum.charge and spectrum.precursor_mz > 0:
                masses = (neutral_mass(spectrum.precursor_mz, spectrum.charge),)
            precursors.append(Precursor(spectrum.scan.number, masses))
            advance(1)
    if not precursors:
        raise InputError(
            path, "it holds no MS2 spectra", "Give the DDA run that was searched, with its MS2."
        )
    return precursors
