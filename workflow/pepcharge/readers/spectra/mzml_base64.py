"""Decodes the base64 text of mzML's arrays.

The standard library's decoder holds the GIL, and would add a sixth to the time of a whole
extraction. So unbroken text, which is what converters write, is decoded by a kernel.
"""

import base64

import numpy as np

from pepcharge.support.kernels import inlined, kernel

_NOT_BASE64 = 128  # a bit that none of the 64 digits has
_FAILED = -1


def decode_base64(text: bytes) -> bytes:
    """Return the decoded bytes. White space is ignored, and other faults raise ValueError."""
    without_white_space = b"".join(text.split())
    return base64.b64decode(without_white_space, validate=True)


def decode_unbroken(
    block: bytearray, starts: np.ndarray, ends: np.ndarray
) -> list[memoryview | None]:
    """Return the decoded bytes of each `block[start:end]`.

    A text that holds anything but base64, even a line break, gives None. It is left to
    `decode_base64`, as is an empty one.
    """
    # Each result starts at a multiple of eight bytes, so that it can be used as float64 in place.
    most_bytes = (ends - starts) // 4 * 3
    reserved_bytes = (most_bytes + 7) // 8 * 8
    offsets = np.cumsum(reserved_bytes) - reserved_bytes
    decoded = np.empty(reserved_bytes.sum(), np.uint8)
    text = np.frombuffer(block, np.uint8)
    sizes = _decode_each(text, starts.copy(), ends.copy(), offsets, decoded)

    view = decoded.data
    return [
        view[offset : offset + size] if size != _FAILED else None
        for offset, size in zip(offsets.tolist(), sizes.tolist(), strict=True)
    ]


@kernel
def _decode_each(
    text: np.ndarray, starts: np.ndarray, ends: np.ndarray, offsets: np.ndarray, decoded: np.ndarray
) -> np.ndarray:
    """Write each text's bytes to `decoded` at its offset, and return their sizes or `_FAILED`."""
    sizes = np.empty(len(starts), np.int64)
    for i in range(len(starts)):
        sizes[i] = _decode(text[starts[i] : ends[i]], decoded[offsets[i] :])
    return sizes


@kernel
def _decode(text: np.ndarray, content: np.ndarray) -> int:
    """Write three bytes to `content` for each four characters. Returns the size, or `_FAILED`.

    Both loops keep to single bytes and look nothing up, so that they compile to SIMD instructions.
    """
    if len(text) == 0 or len(text) % 4 != 0:
        return _FAILED
    padding = 0
    if text[-1] == ord("="):
        padding = 2 if text[-2] == ord("=") else 1

    digits = np.zeros(len(text), np.uint8)
    bits_seen = np.uint8(0)
    for i in range(len(text) - padding):
        digit = _digit_of(text[i])
        digits[i] = digit
        bits_seen = np.uint8(bits_seen | digit)
    if bits_seen & _NOT_BASE64:
        return _FAILED

    for i in range(len(text) // 4):
        first = digits[4 * i]
        second = digits[4 * i + 1]
        third = digits[4 * i + 2]
        fourth = digits[4 * i + 3]
        content[3 * i] = first << 2 | second >> 4
        content[3 * i + 1] = second << 4 | third >> 2
        content[3 * i + 2] = third << 6 | fourth
    return len(text) // 4 * 3 - padding


@inlined
def _digit_of(character: np.uint8) -> np.uint8:
    """Return the six bits that a character stands for (RFC 4648), or `_NOT_BASE64`."""
    # A difference below zero wraps around to a large byte, so one comparison tests each range.
    upper_case = np.uint8(character - ord("A"))
    lower_case = np.uint8(character - ord("a"))
    numeral = np.uint8(character - ord("0"))
    digit = np.uint8(_NOT_BASE64)
    if upper_case < 26:
        digit = upper_case
    if lower_case < 26:
        digit = np.uint8(lower_case + 26)
    if numeral < 10:
        digit = np.uint8(numeral + 52)
    if character == ord("+"):
        digit = np.uint8(62)
    if character == ord("/"):
        digit = np.uint8(63)
    return digit
