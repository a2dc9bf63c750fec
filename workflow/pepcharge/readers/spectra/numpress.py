"""Decodes MS-Numpress arrays, after checking them for pynumpress.

Given an array that ends in the middle of a number, pynumpress aborts the whole process or writes
beyond its memory.
"""

import numpy as np
import pynumpress

from pepcharge.support.kernels import kernel

_SCALE_BYTES = 8  # linear and slof arrays start with the factor that made their values integers
_LINEAR_HEADER_BYTES = _SCALE_BYTES + 2 * 4  # then linear ones have their first two values in full
_DECODERS = {
    "linear": pynumpress.decode_linear,
    "pic": pynumpress.decode_pic,
    "slof": pynumpress.decode_slof,
}


def decode_numpress(content: bytes | bytearray | memoryview, scheme: str) -> np.ndarray:
    """Decode an array of the scheme `linear`, `pic` or `slof`. Raises ValueError if damaged."""
    packed = np.frombuffer(content, np.uint8).copy()
    if len(packed) == 0:
        return np.empty(0)
    if scheme == "slof":
        is_whole = len(packed) % 2 == 0  # two bytes a value
    elif scheme == "linear":
        is_whole = _holds_whole_integers(packed[_LINEAR_HEADER_BYTES:])
    else:
        is_whole = _holds_whole_integers(packed)
    if not is_whole:
        raise ValueError("a numpress array ends in the middle of a number")
    decode = _DECODERS[scheme]
    return np.asarray(decode(packed))


@kernel
def _holds_whole_integers(packed: np.ndarray) -> bool:
    """Tell whether the last of the packed integers ends where the bytes do.

    An integer has eight half-bytes. It is stored as one half-byte that says how many leading ones
    are left out (0 to 8 zeros, or 8 plus the number that are all ones), and then the others.
    """
    half_bytes = 2 * len(packed)
    position = 0
    while position < half_bytes:
        byte = np.int64(packed[position // 2])
        head = byte >> 4 if position % 2 == 0 else byte & 0xF
        if head == 0 and position == half_bytes - 1:  # it only fills the last byte
            return True
        left_out = head if head <= 8 else head - 8
        position += 1 + 8 - int(left_out)
    return position == half_bytes
