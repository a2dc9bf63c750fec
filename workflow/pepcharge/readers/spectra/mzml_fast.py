"""The fast reader of mzML's MS1 scans, which searches the file's bytes instead of parsing XML.

The file is cut into blocks of whole spectra, and each block can be read on a thread of its own.
`mzml_tags.py` finds the pieces that matter in a block, `mzml_spectra.py` gathers them into spectra,
and `mzml_arrays.py` decodes their arrays. Anything that these do not know raises `UnusualMzml`, so
that pyteomics can take over.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.sax.saxutils import quoteattr

import numpy as np

from pepcharge.readers.damage import damaged
from pepcharge.readers.spectra.mzml_arrays import UnusualMzml, decode_array
from pepcharge.readers.spectra.mzml_preamble import Preamble
from pepcharge.readers.spectra.mzml_spectra import EncodedSpectrum, find_ms1_spectra
from pepcharge.readers.spectra.mzml_terms import to_scan
from pepcharge.readers.spectra.scan import Scan
from pepcharge.support.errors import InputError
from pepcharge.support.files import first_bytes, open_input

BLOCK_BYTES = 1 << 22  # smaller blocks cost time, and larger ones memory
_HEAD_BYTES = 1 << 20  # the first spectrum must start within these
_LONGEST_SPECTRUM_MB = 60  # or a file without tags would be gathered in memory

_MZML_START = re.compile(rb"<mzML\s")
_SPECTRUM_START = re.compile(rb"<spectrum\s")
_SPECTRUM_END = b"</spectrum>"
_SPECTRUM_LIST_END = b"</spectrumList"
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_GROUP_REFERENCE = re.compile(
    rb"""<referenceableParamGroupRef\s+ref\s*=\s*["'](?P<group>[^"']*)[^>]*>"""
)
_NO_VALUES = np.empty(0)


def ms1_batches(path: Path, preamble: Preamble) -> Iterator[Iterator[Scan]]:
    """Yield, for each block of the file, a generator that decodes its MS1 scans."""
    if not has_ascii_tags(path):
        raise UnusualMzml
    for block in _blocks_of_spectra(path):
        yield _scans_in_block(block, preamble, path)


def has_ascii_tags(path: Path) -> bool:
    """Tell whether a byte search finds the file's tags. UTF-16 and namespace prefixes hide them."""
    head = first_bytes(path, _HEAD_BYTES)
    return bool(_MZML_START.search(head) and _SPECTRUM_START.search(head))


def _blocks_of_spectra(path: Path) -> Iterator[bytearray]:
    """Yield the file in blocks that hold no comments and end where a spectrum does."""
    rest = bytearray()  # what follows the last whole spectrum
    with open_input(path) as stream:
        while block := _read_on(stream, rest):
            if b"!" in block:  # one byte is found much sooner than "<!--"
                block = bytearray(_COMMENT.sub(b"", block))
            cut = _end_of_last_spectrum(block)
            rest = block[cut:]
            del block[cut:]
            if len(rest) > _LONGEST_SPECTRUM_MB << 20 and _SPECTRUM_LIST_END not in rest:
                cause = f"one of its spectra is longer than the limit of {_LONGEST_SPECTRUM_MB} MB"
                raise InputError(path, cause, "Check that it is the file you meant.")
            yield block
    if _SPECTRUM_LIST_END not in rest:
        raise damaged(path, "mzML", "it ends before its last spectrum")
    # This still holds spectra if their end tags are written with a space, as `</spectrum >`.
    yield rest[: rest.index(_SPECTRUM_LIST_END)]


def _read_on(stream: IO[bytes], rest: bytearray) -> bytearray | None:
    """Return `rest` followed by the stream's next bytes, or None at the end of the stream."""
    # Reading more as `rest` grows keeps a long spectrum from being searched many times.
    block = bytearray(len(rest) + max(BLOCK_BYTES, len(rest)))
    block[: len(rest)] = rest
    bytes_read = stream.readinto(memoryview(block)[len(rest) :])  # type: ignore[attr-defined]
    if bytes_read == 0:
        return None
    del block[len(rest) + bytes_read :]
    return block


def _end_of_last_spectrum(block: bytearray) -> int:
    """Return the place just after the block's last whole spectrum, or 0 if it has none."""
    searched_end = len(block)
    if b"!" in block and b"<!--" in block:  # an unfinished comment may hold a spectrum too
        searched_end = block.index(b"<!--")
    last_end_tag = block.rfind(_SPECTRUM_END, 0, searched_end)
    if last_end_tag < 0:
        return 0
    return last_end_tag + len(_SPECTRUM_END)


def _scans_in_block(block: bytearray, preamble: Preamble, path: Path) -> Iterator[Scan]:
    if preamble.spectra_may_use_groups and b"ParamGroupRef" in block:
        block = _with_groups_written_out(block, preamble)
    # Each step is done for the whole block. Inflating gives up the GIL, and two threads would
    # keep handing it back and forth if the steps alternated for each spectrum.
    try:
        spectra = find_ms1_spectra(block, path)
        points = [_decode_points(spectrum) for spectrum in spectra]
        scans = [
            to_scan(spectrum.header, preamble, mz, intensity, mobility)
            for spectrum, (mz, intensity, mobility) in zip(spectra, points, strict=True)
        ]
    except ValueError as error:
        raise damaged(path, "mzML", error) from error
    yield from scans


def _with_groups_written_out(block: bytearray, preamble: Preamble) -> bytearray:
    """Replace each reference to a parameter group with the group's terms."""
    tags_of_group = {}
    for name, terms in preamble.groups.items():
        tags = "".join(_cv_param_tag(term) for term in terms)
        tags_of_group[name.encode()] = tags.encode()
    written_out = _GROUP_REFERENCE.sub(lambda found: tags_of_group.get(found["group"], b""), block)
    return bytearray(written_out)


def _cv_param_tag(term: dict[str, str]) -> str:
    attributes = " ".join(f"{name}={quoteattr(value)}" for name, value in term.items())
    return f"<cvParam {attributes}/>"


def _decode_points(spectrum: EncodedSpectrum) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Return the spectrum's m/z values, its intensities and, if it has them, its mobilities."""
    values = {kind: decode_array(array) for kind, array in spectrum.arrays.items()}
    mz = values.get("mz", _NO_VALUES)
    intensity = values.get("intensity", _NO_VALUES)
    if len(mz) != len(intensity):
        raise ValueError("a spectrum's m/z and intensity arrays differ in length")
    return mz, intensity, values.get("mobility")
