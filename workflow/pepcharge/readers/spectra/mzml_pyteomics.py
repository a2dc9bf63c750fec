"""The general reader of mzML and mzMLb, which makes scans of the spectra that pyteomics parses."""

import math
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
from pyteomics import mzml

from pepcharge.readers.formats import MOBILITY_ARRAY
from pepcharge.readers.spectra.mzml_arrays import Compression, EncodedArray, Encoding, decode_array
from pepcharge.readers.spectra.mzml_base64 import decode_base64
from pepcharge.readers.spectra.mzml_preamble import Preamble
from pepcharge.readers.spectra.mzml_terms import Header, minutes, to_scan
from pepcharge.readers.spectra.scan import Fragments, Scan
from pepcharge.support.errors import InputError

Spectrum = dict[str, Any]  # pyteomics' nested dictionary of a spectrum's terms and arrays

# By the start of the compression's name in the PSI-MS vocabulary.
_NUMPRESS_SCHEMES = {
    "MS-Numpress linear prediction": "linear",
    "MS-Numpress positive integer": "pic",
    "MS-Numpress short logged float": "slof",
}


class _LenientMzml(mzml.MzML):
    """Ignores a reference to a parameter group that the file lacks, as the fast reader does."""

    def get_by_id(self, elem_id: str, *arguments: Any, **options: Any) -> dict[str, Any]:
        try:
            return super().get_by_id(elem_id, *arguments, **options)
        except KeyError:
            return {}


def parse_spectra(stream: IO[bytes]) -> Iterable[Spectrum]:
    """Stream the spectra of an mzML file. Their arrays stay encoded until they are needed."""
    return _LenientMzml(
        stream, use_index=False, read_schema=False, decode_binary=False, huge_tree=True
    )


def ms1_scans(
    spectra: Iterable[Spectrum], preamble: Preamble, path: Path, skip: int = 0
) -> Iterator[Scan]:
    """Yield the MS1 scans among these spectra, but for the first `skip` of them."""
    ms1_spectra = filter(_is_ms1, spectra)
    for spectrum in islice(ms1_spectra, skip, None):
        yield _to_scan(spectrum, preamble, path)


def fragment_spectra(
    spectra: Iterable[Spectrum], preamble: Preamble, path: Path
) -> Iterator[Fragments]:
    """Yield the MS2 spectra among these spectra, each with its first precursor ion."""
    for spectrum in spectra:
        precursors = _listed(spectrum, "precursor")
        if spectrum.get("ms level") != 2 or not precursors:
            continue
        ion = _first_listed(precursors[0], "selectedIon")
        # Converters state the mobility either with the ion or with the scan.
        terms = _first_listed(spectrum, "scan") | ion
        yield Fragments(
            scan=_to_scan(spectrum, preamble, path),
            precursor_mz=float(ion.get("selected ion m/z", math.nan)),
            charge=int(ion.get("charge state") or 0),
            inverse_mobility=float(terms.get("inverse reduced ion mobility") or math.nan),
        )


def _is_ms1(spectrum: Spectrum) -> bool:
    if "ms level" in spectrum:
        return spectrum["ms level"] == 1
    return "MS1 spectrum" in spectrum


def _listed(parent: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """Return the entries of one of mzML's lists, such as each `scan` of a `scanList`."""
    return parent.get(f"{name}List", {}).get(name, [])


def _first_listed(parent: dict[str, Any], name: str) -> dict[str, Any]:
    entries = _listed(parent, name)
    return entries[0] if entries else {}


def _to_scan(spectrum: Spectrum, preamble: Preamble, path: Path) -> Scan:
    header = _read_header(spectrum, path)
    _refuse_unknown_compression(spectrum, path)
    mz = _decode(spectrum, "m/z array")
    intensity = _decode(spectrum, "intensity array")
    lacks_stated_points = spectrum.get("defaultArrayLength") and len(mz) == 0
    if lacks_stated_points or len(mz) != len(intensity):
        raise ValueError("a spectrum lacks some of its m/z or intensity values")
    mobility_arrays = [name for name in spectrum if MOBILITY_ARRAY.search(name)]
    mobility = _decode(spectrum, mobility_arrays[0]) if mobility_arrays else None
    return to_scan(header, preamble, mz, intensity, mobility)


def _read_header(spectrum: Spectrum, path: Path) -> Header:
    scan = _first_listed(spectrum, "scan")
    terms = spectrum | scan | _first_listed(scan, "scanWindow")
    rt = math.nan
    time = terms.get("scan start time")
    if time is not None:
        rt = minutes(time, getattr(time, "unit_info", None), path)
    return Header(
        native_id=terms.get("id", ""),
        rt=rt,
        configuration=scan.get("instrumentConfigurationRef", ""),
        window_count=len(_listed(scan, "scanWindow")),
        terms=terms,
    )


def _refuse_unknown_compression(spectrum: Spectrum, path: Path) -> None:
    """pyteomics leaves such a term among the spectrum's, and takes the array for uncompressed."""
    for name in spectrum:
        if "compression" in name and name != "no compression":
            cause = f"its arrays use {name}, which cannot be read"
            raise InputError(path, cause, "Convert it with zlib.")


def _decode(spectrum: Spectrum, array_name: str) -> np.ndarray:
    """Return the values of the spectrum's array of this name, or none if it has no such array."""
    array = spectrum.get(array_name, np.empty(0))
    if isinstance(array, np.ndarray):  # as from mzMLb
        return array
    if not array.data:
        return np.empty(0)

    compression_name = array.compression or ""
    for name_start, scheme in _NUMPRESS_SCHEMES.items():
        if compression_name.startswith(name_start):  # pyteomics would not check it for pynumpress
            compression = Compression(zlib="zlib" in compression_name, numpress=scheme)
            encoding = Encoding(kind=array_name, dtype=None, compression=compression)
            content = decode_base64(array.data.encode())
            values = decode_array(EncodedArray(content, encoding, stated_points=0))
            return values.astype(array.dtype)
    try:
        return array.decode()
    except zlib.error as error:
        raise ValueError(f"an array does not inflate: {error}") from error
