"""Decoding the binary arrays of mzML."""

import base64
import re
import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pepcharge.readers.formats import MOBILITY_ARRAY
from pepcharge.readers.spectra.numpress import decode_numpress

LARGEST_ARRAY = 128 << 20  # bytes; a dense timsTOF frame has a tenth of this
_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
_KINDS = {"MS:1000514": "mz", "MS:1000515": "intensity"}
_COMPRESSIONS = {  # accession: (zlib, numpress)
    "MS:1000576": (False, ""),
    "MS:1000574": (True, ""),
    "MS:1002312": (False, "linear"),
    "MS:1002313": (False, "pic"),
    "MS:1002314": (False, "slof"),
    "MS:1002746": (True, "linear"),
    "MS:1002747": (True, "pic"),
    "MS:1002748": (True, "slof"),
}


class Unrecognised(Exception):
    """Valid mzML, perhaps, but not of the plain kind that the fast reader knows."""


class Encoding(NamedTuple):
    kind: str  # mz, intensity, mobility, or blank for an array that is not needed
    dtype: str = ""
    zlib: bool = False
    numpress: str = ""


@lru_cache(maxsize=256)
def read_encoding(terms: bytes) -> Encoding:
    """From the cvParams of a binaryDataArray."""
    text = terms.decode("latin-1")
    accessions = re.findall(r"""\saccession\s*=\s*["']([^"']+)""", text)
    kind = next((_KINDS[term] for term in accessions if term in _KINDS), "")
    if not (kind := kind or "mobility" * bool(MOBILITY_ARRAY.search(text))):
        return Encoding("")
    compressions = [_COMPRESSIONS[term] for term in accessions if term in _COMPRESSIONS]
    dtype = next((_TYPES[term] for term in accessions if term in _TYPES), "")
    numpress = max((name for _, name in compressions), default="")
    if not (dtype or numpress) or len(compressions) < max(1, text.count("compression")):
        raise Unrecognised
    return Encoding(kind, dtype, any(packed for packed, _ in compressions), numpress)


def decode_array(text: bytes, encoding: Encoding) -> np.ndarray:
    """One array of any encoding. Raises ValueError if it is damaged."""
    content = base64.b64decode(b"".join(text.split()), validate=True)
    if content and encoding.zlib:
        try:
            content = (inflater := zlib.decompressobj()).decompress(content, LARGEST_ARRAY)
        except zlib.error as error:
            raise ValueError(f"an array does not inflate: {error}") from error
        if inflater.unconsumed_tail:
            raise ValueError(f"an array unpacks to more than the limit of {LARGEST_ARRAY >> 20} MB")
        if not inflater.eof:
            raise ValueError("an array does not inflate: it ends early")
    if not content:
        return np.empty(0)
    if not encoding.numpress:
        return np.frombuffer(content, encoding.dtype)
    return decode_numpress(content, encoding.numpress)
