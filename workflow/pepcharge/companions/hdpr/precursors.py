"""The precursors of a searched run, from an MGF or from any spectra that the main job reads."""

import re
from pathlib import Path

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr import mgf
from pepcharge.readers.formats import spectra_format
from pepcharge.readers.spectra import read_fragment_spectra
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.progress import progress

_MGF_START = re.compile(rb"BEGIN\s+IONS", re.IGNORECASE)


def read_precursors(path: StrPath) -> list[tuple[float, tuple[float, ...]]]:
    """Each MS2 spectrum's scan number, NaN if it has none, and its possible neutral masses."""
    if not spectra_format(path):
        head = first_bytes(path, 1 << 20) if Path(path).is_file() else b""
        if _MGF_START.search(head.replace(b"\0", b"")):  # without its zeros, UTF-16 is ASCII
            return mgf.read_precursors(path)
        raise InputError(
            path,
            "these are not spectra of a known format",
            "Give MGF, mzML, mzXML, mzMLb, a Thermo .raw or a Bruker .d folder.",
        )
    precursors: list[tuple[float, tuple[float, ...]]] = []
    with progress(f"Reading {Path(path).name}", None, " spectra") as advance:
        for spectrum in read_fragment_spectra(path):
            mz, z = spectrum.precursor_mz, spectrum.charge
            masses = (mz * abs(z) - z * PROTON,) if z and mz > 0 else ()
            precursors.append((spectrum.scan.number, masses))
            advance(1)
    if not precursors:
        raise InputError(
            path, "it holds no MS2 spectra", "Give the DDA run that was searched, with its MS2."
        )
    return precursors
