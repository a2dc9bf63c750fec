"""MS-Numpress arrays, checked before pynumpress sees them.

Given an array that ends in the middle of a number, pynumpress aborts the whole process or writes
beyond its memory.
"""

import numpy as np

from pepcharge.support.kernels import kernel

_SCALE_BYTES = 8  # linear and slof arrays start with the factor that made their values integers
_LINEAR_HEADER_BYTES = _SCALE_BYTES + 2 * 4  # then linear ones have their first two values in full


def decode_numpress(content: bytes, scheme: str) -> np.ndarray:
    """Decode an array of the scheme `linear`, `pic` or `slof`. Raises ValueError if damaged."""
    import pynumpress

    packed = np.frombuffer(content, np.uint8).copy()
    if not len(packed):
        return np.empty(0)
    if scheme == "slof":
        whole = len(packed) % 2 == 0  # two bytes a value
    elif scheme == "linear":
        whole = _holds_whole_integers(packed[_LINEAR_HEADER_BYTES:])
    else:
        whole = _holds_whole_integers(packed)
    if not whole:
        raise ValueError("a numpress array ends in the middle of a number")
    decode = getattr(pynumpress, f"decode_{scheme}")
    return np.asarray(decode(packed))


@kernel
def _holds_whole_integers(packed: np.ndarray) -> bool:
    """Tell whether the last of the packed integers ends where the bytes do.

    An integer has eight half-bytes. It is stored as one half-byte that says how many leading ones
    are left out (0 to 8 zeros, or 8 plus the number that are all ones), and then the others.
    """
    half_bytes = 2 * len(packed)
    at = 0
    while at < half_bytes:
        byte = np.int64(packed[at // 2])
        head = byte & 0xF if at % 2 else byte >> 4
        if head == 0 and at == half_bytes - 1:  # it only fills the last byte
            return True
        left_out = head if head <= 8 else head - 8
        at += 1 + 8 - int(left_out)
    return at == half_bytes
