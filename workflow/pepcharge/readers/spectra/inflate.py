"""Base64 and inflate for a whole block of arrays in one call.

Decoding array by array hands the GIL back and forth so often that a second thread costs time. So
libdeflate is called from a kernel, by its address.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pepcharge.support.kernels import kernel

_ALPHABET = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_INVALID = 1 << 24
# For each place in a group of four letters: a letter's bits, shifted to where they belong.
_BITS = np.full((4, 256), _INVALID, np.uint32)
_BITS[:, list(_ALPHABET)] = np.arange(64) << np.array([[18], [12], [6], [0]])


def decode_all(text: bytearray, spans: list[tuple[int, int, int, bool]]) -> list[memoryview | None]:
    """Each span is an array's start and end in `text`, its decoded size, and whether it is zlib.

    An array that does not come out at that size is None: the caller must find out why.
    """
    library = _libdeflate()
    if not (spans and library):
        return [None] * len(spans)
    table = np.array(spans, np.int64)
    starts = np.concatenate([[0], np.cumsum((table[:, 2] + 7) // 8 * 8)])
    out = np.empty(starts[-1], np.uint8)
    state = library.libdeflate_alloc_decompressor()
    try:
        address = ctypes.cast(library.libdeflate_zlib_decompress, ctypes.c_void_p).value or 0
        done = _decode(np.frombuffer(text, np.uint8), table, starts, out, address, state)
    finally:
        library.libdeflate_free_decompressor(state)
    view = out.data.toreadonly()
    return [
        view[start : start + span[2]] if whole else None
        for start, span, whole in zip(starts.tolist(), spans, done.tolist(), strict=False)
    ]


@cache
def _libdeflate() -> Any:
    """The copy inside the `deflate` package; None on a platform where that hides its symbols."""
    from deflate import _deflate

    library = ctypes.PyDLL(_deflate.__file__)
    if not hasattr(library, "libdeflate_zlib_decompress"):
        return None
    library.libdeflate_alloc_decompressor.restype = ctypes.c_void_p
    library.libdeflate_free_decompressor.argtypes = [ctypes.c_void_p]
    return library


@intrinsic
def _call(context: Any, address: Any, arguments: Any) -> Any:
    """Call the C function at `address` that takes these machine words and returns an int."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = [builder.extract_value(values[1], i) for i in range(len(arguments))]
        function = ir.FunctionType(ir.IntType(32), [word.type for word in words])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), words)

    return types.int32(address, arguments), generate


@kernel
def _decode(
    text: np.ndarray,
    spans: np.ndarray,
    starts: np.ndarray,
    out: np.ndarray,
    inflate: int,
    state: int,
) -> np.ndarray:
    done = np.zeros(len(spans), np.bool_)
    longest = 0
    for row in range(len(spans)):
        longest = max(longest, spans[row, 1] - spans[row, 0])
    packed = np.empty(longest, np.uint8)
    for row in range(len(spans)):
        size, wanted = _base64(text[spans[row, 0] : spans[row, 1]], packed), spans[row, 2]
        if size >= 0 and spans[row, 3]:
            source, target = np.int64(packed.ctypes.data), np.int64(out.ctypes.data) + starts[row]
            # With nowhere to report the size, libdeflate fails unless it is exactly `wanted`.
            arguments = (state, source, size, target, wanted, np.int64(0))
            done[row] = _call(inflate, arguments) == 0  # type: ignore[call-arg]
        elif size == wanted:
            target_bytes = out[starts[row] : starts[row] + size]
            for i in range(size):
                target_bytes[i] = packed[i]
            done[row] = True
    return done


@kernel
def _base64(text: np.ndarray, out: np.ndarray) -> int:
    """The decoded size; or -1 unless `text` is plain base64, without line breaks."""
    groups, seen = len(text) // 4, 0
    if groups == 0 or len(text) % 4:
        return -1
    padding = int(text[-1] == ord("=")) * (1 + int(text[-2] == ord("=")))
    for group in range(groups):
        i, o = np.uint64(4 * group), np.uint64(3 * group)
        bits = _BITS[0, text[i]] | _BITS[1, text[i + np.uint64(1)]]
        if group < groups - 1 or padding < 2:
            bits |= _BITS[2, text[i + np.uint64(2)]]
        if group < groups - 1 or padding < 1:
            bits |= _BITS[3, text[i + np.uint64(3)]]
        out[o], out[o + np.uint64(1)], out[o + np.uint64(2)] = bits >> 16, bits >> 8, bits
        seen |= bits
    return -1 if seen & _INVALID else 3 * groups - padding
