"""A fast mzML reader: it searches the bytes for what it needs and skips MS2 spectra undecoded.

A stretch of spectra that it does not recognise is handed to pyteomics.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np

from pepcharge.readers.spectra import mzml_tags as tags
from pepcharge.readers.spectra.inflate import decode_all
from pepcharge.readers.spectra.mzml_arrays import (
    LARGEST_ARRAY,
    Encoding,
    Unrecognised,
    decode_array,
    read_encoding,
)
from pepcharge.readers.spectra.mzml_terms import Preamble, minutes, read_preamble, to_scan
from pepcharge.readers.spectra.scan import Batch, Fragments, Scan, Source, batches_of
from pepcharge.readers.xml import damaged, open_xml
from pepcharge.support.errors import InputError
from pepcharge.support.files import first_bytes, open_input

BLOCK_BYTES = 1 << 22
_LONGEST_SPECTRUM = 60 << 20

# By the last four digits of their accessions.
_TERMS = {
    tags.START_TIME: "scan start time",
    tags.MS_LEVEL: "ms level",
    128: "profile spectrum",
    129: "negative scan",
    285: "total ion current",
    497: "zoom scan",
    500: "scan window upper limit",
    501: "scan window lower limit",
    512: "filter string",
    582: "SIM spectrum",
    1581: "FAIMS compensation voltage",
}
_WANTED = np.isin(np.arange(max(_TERMS) + 1), list(_TERMS))
_QUOTED = rb"""\s*=\s*["']([^"']*)"""
_VALUE, _ID, _LENGTH, _UNIT_ACCESSION, _UNIT_NAME, _CONFIGURATION = (
    re.compile(name + _QUOTED)
    for name in (
        *(b"value", rb"\sid", b"defaultArrayLength"),
        *(b"unitAccession", b"unitName", b"instrumentConfigurationRef"),
    )
)
_SPECTRUM = re.compile(rb"<spectrum\s")
_GROUP = re.compile(rb"<referenceableParamGroupRef\s+ref" + _QUOTED + rb"[^>]*>")
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_END, _PADDING = b"</spectrum>", b" " * 32


class _Array(NamedTuple):
    start: int  # of its base64 text in the block
    end: int
    encoding: Encoding
    length: int  # as the file states it; 0 if it does not


class _Spectrum(NamedTuple):
    terms: dict[str, Any]
    arrays: dict[str, _Array]
    length: int


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    with open_input(path) as stream:
        preamble = read_preamble(stream, path, source)
    head = first_bytes(path, 1 << 20)
    if not re.search(rb"<mzML\s", head) or not _SPECTRUM.search(head):
        from pepcharge.readers.spectra import mzml_general  # UTF-16, prefixes, or no spectrum

        with open_xml(path, "mzML") as stream:
            yield from batches_of(
                mzml_general.ms1_scans(mzml_general.spectra(stream, preamble), preamble, path)
            )
        return
    with open_input(path) as stream:
        rest = b""
        while True:
            block = bytearray(len(rest) + max(BLOCK_BYTES, len(rest)))
            block[: len(rest)] = rest
            size = stream.readinto(memoryview(block)[len(rest) :])  # type: ignore[attr-defined]
            if not size:
                break
            del block[len(rest) + size :]
            stop = len(block)
            if b"!" in block:  # a comment may hold anything, even a spectrum
                block = bytearray(_COMMENT.sub(b"", block))
                stop = block.index(b"<!--") if b"<!--" in block else len(block)
            cut = block.rfind(_END, 0, stop)
            cut = cut + len(_END) if cut >= 0 else 0
            rest = bytes(block[cut:])
            del block[cut:]
            if len(rest) > _LONGEST_SPECTRUM and b"</spectrumList" not in rest:
                cause = (
                    f"one of its spectra is longer than the limit of {_LONGEST_SPECTRUM >> 20} MB"
                )
                raise InputError(path, cause, "Check that it is the file you meant.")
            yield partial(_read_block, block, preamble, path)
    if b"</spectrumList" not in rest:
        raise damaged(path, "mzML", "it ends before its last spectrum")
    if _SPECTRUM.search(rest):
        last = rest[: rest.index(b"</spectrumList")]
        yield partial(_read_block, bytearray(last), preamble, path)


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    from pepcharge.readers.spectra import mzml_general

    with open_xml(path, "mzML") as stream:
        preamble = read_preamble(stream, path, Source("mzml"))
        stream.seek(0)
        yield from mzml_general.fragment_spectra(
            mzml_general.spectra(stream, preamble), preamble, path
        )


def _read_block(block: bytearray, preamble: Preamble, path: Path) -> list[Scan]:
    first = _SPECTRUM.search(block)
    if not first:
        return []
    del block[: first.start()]
    block += _PADDING
    try:
        try:
            return _scans(_with_groups(block, preamble), preamble, path)
        except Unrecognised:
            return _read_with_pyteomics(block, preamble, path)
    except ValueError as error:
        raise damaged(path, "mzML", error) from error


def _with_groups(block: bytearray, preamble: Preamble) -> bytearray:
    """With the parameter groups that the spectra refer to written out."""
    if not preamble.spectrum_groups or b"ParamGroupRef" not in block:
        return block
    written = {}
    for name, terms in preamble.groups.items():
        attributes = (" ".join(f"{k}={quoteattr(v)}" for k, v in term.items()) for term in terms)
        written[name.encode()] = "".join(f"<cvParam {text}/>" for text in attributes).encode()
    return bytearray(_GROUP.sub(lambda reference: written.get(reference[1], b""), block))


def _scans(block: bytearray, preamble: Preamble, path: Path) -> list[Scan]:
    spectra = _ms1_spectra(block, path)
    plain = [
        array
        for spectrum in spectra
        for array in spectrum.arrays.values()
        if array.encoding.dtype and not array.encoding.numpress
        # No array inflates a thousandfold; a wrong length must not claim the memory.
        if 0 < array.length < min(1000 * (array.end - array.start), LARGEST_ARRAY // 8)
    ]
    spans = [(a.start, a.end, a.length * int(a.encoding.dtype[-1]), a.encoding.zlib) for a in plain]
    decoded = {
        array.start: found for array, found in zip(plain, decode_all(block, spans), strict=True)
    }

    def values(array: _Array | None) -> np.ndarray:
        if array is None:
            return np.empty(0)
        if (content := decoded.get(array.start)) is not None:
            return np.frombuffer(content, array.encoding.dtype)
        found = decode_array(bytes(block[array.start : array.end]), array.encoding)
        if array.length and len(found) != array.length:
            raise ValueError(f"a spectrum has {len(found)} points where it states {array.length}")
        return found

    scans = []
    for terms, arrays, length in spectra:
        if length and not arrays:
            raise Unrecognised
        mz, intensity = values(arrays.get("mz")), values(arrays.get("intensity"))
        if len(mz) != len(intensity):
            raise ValueError("a spectrum's m/z and intensity arrays differ in length")
        mobility = values(arrays["mobility"]) if "mobility" in arrays else None
        scans.append(to_scan(terms, preamble, mz, intensity, mobility))
    return scans


def _ms1_spectra(block: bytearray, path: Path) -> list[_Spectrum]:
    spectra: list[_Spectrum] = []
    terms: dict[str, Any] = {"windows": 0}
    array_terms = b""
    for kind, start, end in tags.find_tags(np.frombuffer(block, np.uint8), _WANTED).tolist():
        if kind == tags.START_TIME:
            tag = block[start:end]
            unit = _attribute(_UNIT_ACCESSION, tag) or _attribute(_UNIT_NAME, tag)
            terms.setdefault("rt", minutes(_attribute(_VALUE, tag), unit, path))
        elif kind > 0:
            terms.setdefault(_TERMS[kind], block[start:end].decode("latin-1"))
            terms["windows"] += kind == 501
        elif kind == tags.HEADER:
            header = block[start:end]
            if terms.get("ms level") != "1" or ("rt" not in terms and b"time" in header):
                raise Unrecognised
            terms["id"] = _attribute(_ID, header)
            terms["configuration"] = _attribute(_CONFIGURATION, header)
            spectra.append(_Spectrum(terms, {}, int(_attribute(_LENGTH, header) or 0)))
            terms = {"windows": 0}
        elif kind == tags.ARRAY_TERMS:
            array_terms = bytes(block[start:end])
        elif kind == tags.ARRAY_TEXT and spectra:
            opening, _, inside = array_terms.partition(b">")
            encoding, (_, arrays, length) = read_encoding(inside), spectra[-1]
            if encoding.kind in arrays:
                raise Unrecognised
            if encoding.kind:
                arrays[encoding.kind] = _Array(
                    start, end, encoding, length * (b"arrayLength" not in opening)
                )
        else:
            raise Unrecognised
    return spectra


def _attribute(pattern: re.Pattern[bytes], text: bytearray) -> str:
    found = pattern.search(text)
    return found[1].decode(errors="replace") if found else ""


def _read_with_pyteomics(spectra: bytearray, preamble: Preamble, path: Path) -> list[Scan]:
    from lxml.etree import XMLSyntaxError

    from pepcharge.readers.spectra import mzml_general

    document = b'<?xml version="1.0" encoding="ISO-8859-1"?><mzML version="1.1.0">%b</mzML>'
    try:
        stream = io.BytesIO(document % spectra)
        return list(mzml_general.ms1_scans(mzml_general.spectra(stream, preamble), preamble, path))
    except XMLSyntaxError as error:
        raise damaged(path, "mzML", error.msg) from error
