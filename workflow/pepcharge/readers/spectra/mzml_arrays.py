"""Decodes the binary arrays of mzML, which may be compressed with zlib, MS-Numpress or both."""

import re
import zlib
from functools import lru_cache
from typing import NamedTuple

import deflate
import numpy as np

from pepcharge.readers.formats import MOBILITY_ARRAY
from pepcharge.readers.spectra.numpress import decode_numpress

_LARGEST_ARRAY_MB = 128  # a dense timsTOF frame has a tenth of this
_LARGEST_ARRAY_BYTES = _LARGEST_ARRAY_MB << 20
_LARGEST_ZLIB_RATIO = 1032  # the most that its format can compress


class UnusualMzml(Exception):
    """The file may be valid mzML, but is not of the plain kind that the fast reader knows."""


class Compression(NamedTuple):
    zlib: bool
    numpress: str = ""  # the scheme, if any: "linear", "pic" or "slof"


class Encoding(NamedTuple):
    """What an array holds and how it is stored."""

    kind: str  # "mz", "intensity" or "mobility"
    dtype: np.dtype | None  # not needed with numpress, which always gives float64
    compression: Compression


class EncodedArray(NamedTuple):
    content: bytes | memoryview  # with its base64 undone
    encoding: Encoding
    stated_points: int  # 0 if the file does not state them


# By their accessions in the PSI-MS vocabulary.
_KINDS = {
    "MS:1000514": "mz",
    "MS:1000515": "intensity",
}
_DTYPES: dict[str, np.dtype] = {
    "MS:1000519": np.dtype("<i4"),
    "MS:1000521": np.dtype("<f4"),
    "MS:1000522": np.dtype("<i8"),
    "MS:1000523": np.dtype("<f8"),
}
_COMPRESSIONS = {
    "MS:1000576": Compression(zlib=False),
    "MS:1000574": Compression(zlib=True),
    "MS:1002312": Compression(zlib=False, numpress="linear"),
    "MS:1002313": Compression(zlib=False, numpress="pic"),
    "MS:1002314": Compression(zlib=False, numpress="slof"),
    "MS:1002746": Compression(zlib=True, numpress="linear"),
    "MS:1002747": Compression(zlib=True, numpress="pic"),
    "MS:1002748": Compression(zlib=True, numpress="slof"),
}
_ACCESSION = re.compile(r"""\saccession\s*=\s*["']([^"']+)""")


@lru_cache(maxsize=256)  # a file uses only a few encodings
def read_encoding(cv_params: bytes) -> Encoding | None:
    """Read the `<cvParam>` tags of an array. Returns None for a kind that is not needed."""
    text = cv_params.decode("latin-1")
    accessions = _ACCESSION.findall(text)
    kinds = [_KINDS[term] for term in accessions if term in _KINDS]
    dtypes = [_DTYPES[term] for term in accessions if term in _DTYPES]
    compressions = [_COMPRESSIONS[term] for term in accessions if term in _COMPRESSIONS]

    if kinds:
        kind = kinds[0]
    elif MOBILITY_ARRAY.search(text):
        kind = "mobility"
    else:
        return None

    has_unknown_compression = text.count("compression") > len(compressions)
    if has_unknown_compression or not compressions:
        raise UnusualMzml
    # zlib and numpress may be stated in one term or in two.
    compression = Compression(
        zlib=any(stated.zlib for stated in compressions),
        numpress=max(stated.numpress for stated in compressions),
    )
    if not dtypes and not compression.numpress:
        raise UnusualMzml
    return Encoding(kind, dtypes[0] if dtypes else None, compression)


def decode_array(array: EncodedArray) -> np.ndarray:
    """Return the array's values. Raises ValueError if it is damaged or has another length."""
    encoding = array.encoding
    content: bytes | bytearray | memoryview = array.content
    if content and encoding.compression.zlib:
        content = _inflate(content, _expected_bytes(array))

    if not content:
        values = np.empty(0)
    elif encoding.compression.numpress:
        values = decode_numpress(content, encoding.compression.numpress)
    else:
        values = np.frombuffer(content, encoding.dtype)
    if array.stated_points and len(values) != array.stated_points:
        raise ValueError(
            f"a spectrum has {len(values)} points where it states {array.stated_points}"
        )
    return values


def _expected_bytes(array: EncodedArray) -> int:
    """Return the size that the array should have without zlib, or 0 if that is unknown."""
    if array.encoding.compression.numpress or array.encoding.dtype is None:
        return 0
    return array.stated_points * array.encoding.dtype.itemsize


def _inflate(packed: bytes | bytearray | memoryview, expected_bytes: int) -> bytes | bytearray:
    """Undo zlib compression.

    libdeflate is faster than the standard library, but must be told the size and does not say why
    it fails. It claims that much memory at once, so it is not told an impossible size.
    """
    if 0 < expected_bytes <= min(_LARGEST_ZLIB_RATIO * len(packed), _LARGEST_ARRAY_BYTES):
        try:
            return deflate.zlib_decompress(packed, expected_bytes)
        except deflate.DeflateError:
            pass

    decompressor = zlib.decompressobj()
    try:
        content = decompressor.decompress(packed, _LARGEST_ARRAY_BYTES)
    except zlib.error as error:
        raise ValueError(f"an array does not inflate: {error}") from error
    if decompressor.unconsumed_tail:
        raise ValueError(f"an array unpacks to more than the limit of {_LARGEST_ARRAY_MB} MB")
    if not decompressor.eof:
        raise ValueError("an array does not inflate: it ends early")
    return content
