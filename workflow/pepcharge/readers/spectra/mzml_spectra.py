"""Gathers the pieces that `mzml_tags.py` finds into MS1 spectra, whose arrays are still encoded."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pepcharge.readers.spectra.mzml_arrays import EncodedArray, UnusualMzml, read_encoding
from pepcharge.readers.spectra.mzml_base64 import decode_base64, decode_unbroken
from pepcharge.readers.spectra.mzml_tags import (
    ARRAY_DESCRIPTION,
    ARRAY_TEXT,
    HEADER,
    SPECTRUM_END,
    START_TIME,
    TERM_NAMES,
    find_pieces,
)
from pepcharge.readers.spectra.mzml_terms import Header, minutes


def _attribute_pattern(name: bytes) -> re.Pattern[bytes]:
    return re.compile(name + rb"""\s*=\s*["'](?P<value>[^"']*)""")


_VALUE = _attribute_pattern(b"value")
_NATIVE_ID = _attribute_pattern(rb"\sid")
_DEFAULT_ARRAY_LENGTH = _attribute_pattern(b"defaultArrayLength")
_UNIT_ACCESSION = _attribute_pattern(b"unitAccession")
_UNIT_NAME = _attribute_pattern(b"unitName")
_CONFIGURATION = _attribute_pattern(b"instrumentConfigurationRef")
_OPTICAL_SPECTRUM = re.compile(rb"(electromagnetic radiation|absorption|emission) spectrum")


class EncodedSpectrum(NamedTuple):
    """An MS1 spectrum whose arrays have not been decoded yet."""

    header: Header
    arrays: dict[str, EncodedArray]  # by kind: "mz", "intensity" or "mobility"


class _ArrayText(NamedTuple):
    description: bytearray  # its start tag and its terms
    text: memoryview  # base64
    content: memoryview | None  # the decoded text, unless that needs `decode_base64`


@dataclass
class _SpectrumText:
    """The pieces of one spectrum. Of a term that is repeated, the first counts."""

    header: bytes | bytearray = b""
    time_tag: bytes | bytearray = b""
    terms: dict[str, str] = field(default_factory=dict)
    window_count: int = 0
    arrays: list[_ArrayText] = field(default_factory=list)


def find_ms1_spectra(block: bytearray, path: Path) -> list[EncodedSpectrum]:
    """Return the MS1 spectra of a block that holds whole spectra and no comments."""
    return [
        EncodedSpectrum(_read_header(spectrum, path), _needed_arrays(spectrum))
        for spectrum in _gather_pieces(block)
        if _is_ms1(spectrum)
    ]


def _gather_pieces(block: bytearray) -> Iterator[_SpectrumText]:
    pieces = find_pieces(block)
    texts = pieces[pieces["kind"] == ARRAY_TEXT]
    contents = iter(decode_unbroken(block, texts["start"], texts["end"]))
    view = memoryview(block)

    spectrum = _SpectrumText()
    description = bytearray()
    for kind, start, end in pieces.tolist():
        if kind == START_TIME:
            spectrum.time_tag = spectrum.time_tag or block[start:end]
        elif kind >= 0:  # any other term
            name = TERM_NAMES[kind]
            spectrum.terms.setdefault(name, block[start:end].decode("latin-1"))
            if name == "scan window lower limit":
                spectrum.window_count += 1
        elif kind == HEADER:
            spectrum.header = block[start:end]
        elif kind == ARRAY_DESCRIPTION:
            description = block[start:end]
        elif kind == ARRAY_TEXT:
            spectrum.arrays.append(_ArrayText(description, view[start:end], next(contents)))
        elif kind == SPECTRUM_END:
            yield spectrum
            spectrum = _SpectrumText()


def _is_ms1(spectrum: _SpectrumText) -> bool:
    """Tell whether this is an MS1 spectrum, or raise `UnusualMzml` if only pyteomics can tell."""
    level = spectrum.terms.get("ms level", "")
    if level == "1":
        return True
    if level.isdecimal() and int(level) > 1:
        return False
    if not level and _OPTICAL_SPECTRUM.search(spectrum.header):  # as from a UV detector
        return False
    raise UnusualMzml


def _read_header(spectrum: _SpectrumText, path: Path) -> Header:
    return Header(
        native_id=_attribute(_NATIVE_ID, spectrum.header),
        rt=_start_time(spectrum, path),
        configuration=_attribute(_CONFIGURATION, spectrum.header),
        window_count=spectrum.window_count,
        terms=spectrum.terms,
    )


def _start_time(spectrum: _SpectrumText, path: Path) -> float:
    """Return the scan's time in minutes, or NaN if it states none."""
    tag = spectrum.time_tag
    if tag:
        unit = _attribute(_UNIT_ACCESSION, tag) or _attribute(_UNIT_NAME, tag)
        return minutes(_attribute(_VALUE, tag), unit, path)
    if b"time" in spectrum.header:  # it may be stated by its name alone
        raise UnusualMzml
    return math.nan


def _needed_arrays(spectrum: _SpectrumText) -> dict[str, EncodedArray]:
    """Return the spectrum's arrays of m/z, intensity and mobility, by kind."""
    points = int(_attribute(_DEFAULT_ARRAY_LENGTH, spectrum.header) or 0)
    arrays = {}
    for array in spectrum.arrays:
        start_tag, _, cv_params = bytes(array.description).partition(b">")
        encoding = read_encoding(cv_params)
        if encoding is None:
            continue
        if encoding.kind in arrays:
            raise UnusualMzml
        content = array.content or decode_base64(bytes(array.text))
        # An array that states a length of its own need not have the spectrum's.
        stated_points = 0 if b"arrayLength" in start_tag else points
        arrays[encoding.kind] = EncodedArray(content, encoding, stated_points)
    if points and not arrays:
        raise UnusualMzml
    return arrays


def _attribute(pattern: re.Pattern[bytes], text: bytes | bytearray) -> str:
    """Return the value of the first such attribute in the text, or "" if there is none."""
    found = pattern.search(text)
    return found["value"].decode(errors="replace") if found else ""
