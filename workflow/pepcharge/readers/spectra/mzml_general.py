"""mzML through pyteomics: slow, but it reads whatever the fast reader does not recognise."""

import math
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from pyteomics import mzml

from pepcharge.readers.formats import MOBILITY_ARRAY
from pepcharge.readers.spectra.mzml_arrays import Encoding, decode_array
from pepcharge.readers.spectra.mzml_terms import Preamble, minutes, to_scan
from pepcharge.readers.spectra.scan import Fragments, Scan
from pepcharge.support.errors import InputError

Spectrum = dict[str, Any]

_NUMPRESS_SCHEMES = {
    "MS-Numpress linear prediction": "linear",
    "MS-Numpress positive integer": "pic",
    "MS-Numpress short logged float": "slof",
}


class _GroupsKept(mzml.MzML):
    """Takes parameter groups from the preamble, which a stretch of spectra does not hold."""

    groups: dict[str, list[dict[str, str]]]

    def _handle_referenceable_param_group(self, reference: Any, **kwargs: Any) -> list[Any]:
        from lxml import etree

        terms = self.groups.get(reference.attrib["ref"], [])
        return [self._handle_param(etree.Element("cvParam", term), **kwargs) for term in terms]


def spectra(stream: IO[bytes], preamble: Preamble) -> Iterable[Spectrum]:
    reader = _GroupsKept(
        stream, use_index=False, read_schema=False, decode_binary=False, huge_tree=True
    )
    reader.groups = preamble.groups
    return reader


def ms1_scans(found: Iterable[Spectrum], preamble: Preamble, path: Path) -> Iterator[Scan]:
    for spectrum in found:
        if spectrum.get("ms level", 1 if "MS1 spectrum" in spectrum else None) == 1:
            yield _scan(spectrum, preamble, path)


def fragment_spectra(
    found: Iterable[Spectrum], preamble: Preamble, path: Path
) -> Iterator[Fragments]:
    for spectrum in found:
        precursors = spectrum.get("precursorList", {}).get("precursor", [])
        if spectrum.get("ms level") != 2 or not precursors:
            continue
        ion = precursors[0].get("selectedIonList", {}).get("selectedIon", [{}])[0]
        mz, charge = float(ion.get("selected ion m/z", math.nan)), int(ion.get("charge state") or 0)
        stated = {**spectrum.get("scanList", {}).get("scan", [{}])[0], **ion}
        mobility = float(stated.get("inverse reduced ion mobility") or math.nan)
        yield Fragments(_scan(spectrum, preamble, path), mz, charge, mobility)


def _scan(spectrum: Spectrum, preamble: Preamble, path: Path) -> Scan:
    first = spectrum.get("scanList", {}).get("scan", [{}])[0]
    windows = first.get("scanWindowList", {}).get("scanWindow", [])
    terms = {"id": "", **spectrum, **first, **(windows[0] if windows else {})}
    terms |= {"windows": len(windows), "configuration": first.get("instrumentConfigurationRef")}
    if (time := terms.get("scan start time")) is not None:
        terms["rt"] = minutes(time, getattr(time, "unit_info", None), path)
    # pyteomics would take an array whose compression it does not know for an uncompressed one.
    if unknown := [name for name in spectrum if "compression" in name and name != "no compression"]:
        raise InputError(
            path, f"its arrays use {unknown[0]}, which cannot be read", "Convert it with zlib."
        )
    mz, intensity = (_array(spectrum, name) for name in ("m/z array", "intensity array"))
    if len(mz) != len(intensity) or (spectrum.get("defaultArrayLength") and not len(mz)):
        raise ValueError("a spectrum lacks some of its m/z or intensity values")
    name = next(filter(MOBILITY_ARRAY.search, spectrum), None)
    return to_scan(terms, preamble, mz, intensity, _array(spectrum, name) if name else None)


def _array(spectrum: Spectrum, name: str) -> np.ndarray:
    array = spectrum.get(name, np.empty(0))
    if isinstance(array, np.ndarray):
        return array
    if not array.data:
        return np.empty(0)
    compression = array.compression or ""
    for term, scheme in _NUMPRESS_SCHEMES.items():
        if compression.startswith(term):  # pyteomics would hand it to pynumpress unchecked
            encoding = Encoding(name, zlib="zlib" in compression, numpress=scheme)
            return decode_array(array.data.encode(), encoding).astype(array.dtype)
    try:
        return array.decode()
    except zlib.error as error:
        raise ValueError(f"an array does not inflate: {error}") from error
