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

_INVALID = 128


def decode_all(text: bytearray, spans: list[tuple[int, int, int, bool]]) -> list[memoryview | None]:
    """Each span is an array's start and end in `text`, its decoded size, and whether it is zlib.

    An array that does not come out at that size is None: the caller must find out why.
    """
    library = _libdeflate()
    if not (spans and library):
        return [None] * len(spans)
    table = np.array(spans, np.int64)
    starts = np.concatenate([[0], np.cumsum((table[:, 2] + 7) // 8 * 8)])
    out, done = np.empty(starts[-1], np.uint8), np.zeros(len(spans), bool)
    scratch = np.empty((2, np.max(table[:, 1] - table[:, 0])), np.uint8)
    state = library.libdeflate_alloc_decompressor()
    try:
        address = ctypes.cast(library.libdeflate_zlib_decompress, ctypes.c_void_p).value or 0
        _decode(np.frombuffer(text, np.uint8), table, starts, out, address, state, scratch, done)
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
    scratch: np.ndarray,
    done: np.ndarray,
) -> None:
    sextets, packed = scratch[0], scratch[1]
    for row in range(len(spans)):
        size = _base64(text[spans[row, 0] : spans[row, 1]], sextets, packed)
        wanted = spans[row, 2]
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


@kernel
def _base64(text: np.ndarray, sextets: np.ndarray, out: np.ndarray) -> int:
    """The decoded size; or -1 unless `text` is plain base64, without line breaks.

    Both loops keep to single bytes and look nothing up, so that they compile to SIMD.
    """
    byte, size, seen = np.uint8, len(text), np.uint8(0)
    if size == 0 or size % 4:
        return -1
    padding = int(text[-1] == ord("=")) * (1 + int(text[-2] == ord("=")))
    sextets[size - 2] = sextets[size - 1] = 0
    for i in range(size - padding):
        upper, lower = byte(text[i] - ord("A")), byte(text[i] - ord("a"))
        digit = byte(text[i] - ord("0"))
        value = upper if upper < 26 else byte(_INVALID)
        value = byte(lower + 26) if lower < 26 else value
        value = byte(digit + 52) if digit < 10 else value
        value = byte(62) if text[i] == ord("+") else value
        value = byte(63) if text[i] == ord("/") else value
        sextets[i], seen = value, byte(seen | value)
    for i in range(size // 4):
        a, b, c, d = sextets[4 * i], sextets[4 * i + 1], sextets[4 * i + 2], sextets[4 * i + 3]
        out[3 * i], out[3 * i + 1], out[3 * i + 2] = a << 2 | b >> 4, b << 4 | c >> 2, c << 6 | d
    return -1 if seen & _INVALID else size // 4 * 3 - padding
