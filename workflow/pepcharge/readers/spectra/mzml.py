"""A fast mzML reader: it searches the bytes for what it needs and skips MS2 spectra undecoded.

A stretch of spectra that it does not recognise is handed to pyteomics.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np

from pepcharge.files import first_bytes, open_input
from pepcharge.readers.spectra.mzml_arrays import Unrecognised, decode_array, read_encoding
from pepcharge.readers.spectra.mzml_terms import Preamble, minutes, read_preamble, to_scan
from pepcharge.readers.spectra.scan import Batch, Fragments, Scan, Source, batches_of
from pepcharge.readers.xml import damaged, open_xml

BLOCK_BYTES = 1 << 22

_TERMS = {
    b"MS:1000016": "scan start time",
    b"MS:1000128": "profile spectrum",
    b"MS:1000129": "negative scan",
    b"MS:1000285": "total ion current",
    b"MS:1000497": "zoom scan",
    b"MS:1000500": "scan window upper limit",
    b"MS:1000501": "scan window lower limit",
    b"MS:1000512": "filter string",
    b"MS:1000582": "SIM spectrum",
    b"MS:1001581": "FAIMS compensation voltage",
}
_TERM = re.compile(b"|".join(_TERMS))
_QUOTED = rb"""\s*=\s*["']([^"']*)"""
_VALUE, _ID, _LENGTH, _UNIT_ACCESSION, _UNIT_NAME, _CONFIGURATION = (
    re.compile(name + _QUOTED)
    for name in (
        b"value",
        rb"\sid",
        b"defaultArrayLength",
        b"unitAccession",
        b"unitName",
        b"instrumentConfigurationRef",
    )
)
_SPECTRUM = re.compile(rb"<spectrum\s")
_ARRAY = re.compile(rb"<binaryDataArray(\s[^>]*)?>")
_GROUP = re.compile(rb"<referenceableParamGroupRef\s+ref" + _QUOTED + rb"[^>]*>")
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_END = b"</spectrum>"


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
    groups = {name.encode(): _tags(terms) for name, terms in preamble.groups.items()}
    first = _SPECTRUM.search(block)
    if not first:
        return []
    try:
        try:
            return list(_scans(block, first.start(), groups, preamble, path))
        except Unrecognised:
            return _read_with_pyteomics(block[first.start() :], preamble, path)
    except ValueError as error:
        raise damaged(path, "mzML", error) from error


def _scans(
    block: bytearray, at: int, groups: dict[bytes, bytes], preamble: Preamble, path: Path
) -> Iterator[Scan]:
    if block.find(b"!", at) >= 0 and block.find(b"<!", at) >= 0:  # CDATA
        raise Unrecognised
    view = memoryview(block)
    while opening := _SPECTRUM.search(block, at):
        start = opening.start()
        end = block.find(_END, start)
        if end < 0:
            raise Unrecognised
        at = end + len(_END)
        level = _value(block, block.find(b"MS:1000511", start, end))
        if level in (b"2", b"3"):
            continue
        arrays_at = block.find(b"<binaryDataArrayList", start, end)
        header = _expand(bytes(view[start : end if arrays_at < 0 else arrays_at]), groups)
        level = level or _value(header, header.find(b"MS:1000511"))
        if not level.isdigit() or _SPECTRUM.search(header, 1):
            raise Unrecognised
        if int(level) == 1:
            arrays = _arrays(block, arrays_at, end, header, groups) if arrays_at >= 0 else {}
            if not arrays and int(_attribute(_LENGTH, header) or 0):
                raise Unrecognised
            mz, intensity = (arrays.get(kind, np.empty(0)) for kind in ("mz", "intensity"))
            if len(mz) != len(intensity):
                raise ValueError("a spectrum's m/z and intensity arrays differ in length")
            yield to_scan(_terms(header, path), preamble, mz, intensity, "mobility" in arrays)


def _terms(header: bytes, path: Path) -> dict[str, Any]:
    terms: dict[str, Any] = {
        "id": _attribute(_ID, header).decode("latin-1"),
        "configuration": _attribute(_CONFIGURATION, header).decode(errors="replace"),
        "windows": header.count(b"MS:1000501"),
    }
    for found in _TERM.finditer(header):
        name = _TERMS[found[0]]
        if name in terms:
            continue
        tag = _tag(header, found.start())
        terms[name] = _attribute(_VALUE, tag).decode("latin-1")
        if name == "scan start time":
            unit = _attribute(_UNIT_ACCESSION, tag) or _attribute(_UNIT_NAME, tag)
            terms["rt"] = minutes(terms[name], unit.decode("latin-1"), path)
    if "rt" not in terms and b"time" in header:
        raise Unrecognised
    return terms


def _arrays(
    block: bytearray, at: int, end: int, header: bytes, groups: dict[bytes, bytes]
) -> dict[str, np.ndarray]:
    arrays = {}
    while opening := _ARRAY.search(block, at, end):
        tag_at = block.find(b"<binary", opening.end(), end)
        if tag_at < 0:
            raise Unrecognised
        encoding = read_encoding(_expand(bytes(block[opening.end() : tag_at]), groups))
        text_at = block.find(b">", tag_at) + 1
        at = block.find(b"<", text_at)
        if encoding.kind == "mobility":
            arrays["mobility"] = np.empty(0)
        elif encoding.kind:
            array = arrays[encoding.kind] = decode_array(memoryview(block)[text_at:at], encoding)
            stated = int(_attribute(_LENGTH, header) or 0)
            if stated and len(array) != stated and b"arrayLength" not in opening[0]:
                raise ValueError(f"a spectrum has {len(array)} points where it states {stated}")
    return arrays


def _tag(text: bytes | bytearray, inside: int) -> bytes | bytearray:
    return text[text.rfind(b"<", 0, inside) : text.find(b"<", inside) % (len(text) + 1)]


def _value(text: bytes | bytearray, inside: int) -> bytes:
    return _attribute(_VALUE, _tag(text, inside)) if inside >= 0 else b""


def _attribute(pattern: re.Pattern[bytes], text: bytes | bytearray) -> bytes:
    found = pattern.search(text)
    return found[1] if found else b""


def _tags(terms: list[dict[str, str]]) -> bytes:
    attributes = (" ".join(f"{k}={quoteattr(v)}" for k, v in term.items()) for term in terms)
    return "".join(f"<cvParam {text}/>" for text in attributes).encode("ascii", "xmlcharrefreplace")


def _expand(text: bytes, groups: dict[bytes, bytes]) -> bytes:
    """Write out the parameter groups that `text` refers to."""
    if not groups or b"ParamGroupRef" not in text:
        return text
    return _GROUP.sub(lambda reference: groups.get(reference[1], b""), text)


def _read_with_pyteomics(spectra: bytearray, preamble: Preamble, path: Path) -> list[Scan]:
    from lxml.etree import XMLSyntaxError

    from pepcharge.readers.spectra import mzml_general

    document = b'<?xml version="1.0" encoding="ISO-8859-1"?><mzML version="1.1.0">%b</mzML>'
    try:
        stream = io.BytesIO(document % spectra)
        return list(mzml_general.ms1_scans(mzml_general.spectra(stream, preamble), preamble, path))
    except XMLSyntaxError as error:
        raise damaged(path, "mzML", error.msg) from error
