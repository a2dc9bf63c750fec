"""One compiled pass over a block of mzML, to find what the reader needs of its MS1 spectra."""

from typing import Any

import numpy as np
from numba import types

from pepcharge.support.kernels import inlined, kernel

# What a row of the result is. Its other columns are a start and an end in the block.
IRREGULAR = -1  # XML that this pass does not follow
HEADER = -2  # a spectrum up to its arrays; the rows of its terms stand before it
ARRAY_TERMS, ARRAY_TEXT = -3, -4  # a binaryDataArray up to its base64 text, and that text
# A positive kind is the value of a wanted term, by the last four digits of its accession.
MS_LEVEL, START_TIME = 511, 16

_memchr: Any = types.ExternalFunction("memchr", types.intp(types.intp, types.int32, types.intp))
_SPECTRUM, _SPECTRUM_END, _ARRAYS, _ARRAY, _BINARY, _ACCESSION, _VALUE = (
    np.frombuffer(text, np.uint8)
    for text in (
        *(b"<spectrum", b"</spectrum", b"<binaryDataArrayList", b"<binaryDataArray", b"<binary"),
        *(b"MS:100", b"value="),
    )
)


@inlined
def _next(text: np.ndarray, letter: int, at: int, stop: int) -> int:
    base = np.int64(text.ctypes.data)
    found = _memchr(base + np.int64(at), np.int32(letter), np.int64(max(stop - at, 0)))
    return found - base if found else stop


@inlined
def _starts(text: np.ndarray, at: int, word: np.ndarray) -> bool:
    if at + len(word) + 4 >= len(text):
        return False
    for i in range(len(word)):  # noqa: SIM110  (numba has no `all`)
        if text[np.uint64(at + i)] != word[i]:
            return False
    return True


@inlined
def _is_tag(text: np.ndarray, at: int, name: np.ndarray) -> bool:
    return _starts(text, at, name) and text[at + len(name)] < ord("A")


@kernel
def _find(text: np.ndarray, word: np.ndarray, at: int, stop: int) -> int:
    """The place just after `word`; or `stop`."""
    place = _next(text, word[0], at, stop)
    while place < stop:
        if _starts(text, place, word):
            return place + len(word)
        place = _next(text, word[0], place + 1, stop)
    return stop


@kernel
def find_tags(text: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Rows of (kind, start, end). `wanted` is true at the numbers of the terms to report.

    Spectra that state an MS level other than 1 get no rows. `text` must end in some padding.
    """
    rows, count, first_row = np.empty((len(text) // 16 + 8, 3), np.int64), 0, 0
    spectrum = array = -1
    in_header = skipping = False
    at = _next(text, ord("<"), 0, len(text))
    while at < len(text) - 1:
        stop = _next(text, ord("<"), at + 1, len(text))
        kind, start, end, letter = 0, at, stop, text[at + 1]
        if letter == ord("!"):
            kind = IRREGULAR
        elif letter == ord("s") and _is_tag(text, at, _SPECTRUM):
            kind = IRREGULAR * (spectrum >= 0)
            spectrum, in_header, skipping, first_row = at, True, False, count
        elif letter == ord("/") and _is_tag(text, at, _SPECTRUM_END):
            kind, start, end = HEADER * in_header, spectrum, at
            spectrum, in_header = -1, False
        elif skipping or spectrum < 0:
            pass
        elif letter == ord("b"):
            if _is_tag(text, at, _ARRAYS):
                kind, start, end, in_header = HEADER, spectrum, at, False
            elif _is_tag(text, at, _ARRAY):
                array = at
            elif _is_tag(text, at, _BINARY):
                rows[count, 0], rows[count, 1], rows[count, 2] = ARRAY_TERMS, array, at
                count += 1
                kind, start = ARRAY_TEXT, _next(text, ord(">"), at, stop) + 1
        elif in_header and letter == ord("c"):
            digits = _find(text, _ACCESSION, at, stop)
            while digits < stop and not kind:
                for i in range(4):
                    kind = 10 * kind + text[digits + i] - ord("0")
                if not (0 < kind < len(wanted) and wanted[kind]):
                    kind, digits = 0, _find(text, _ACCESSION, digits, stop)
            if kind and kind != START_TIME:  # for the time, the whole tag, as it has a unit too
                quote = _find(text, _VALUE, at, stop)
                start = end = min(quote + 1, stop)
                if quote < stop:
                    end = _next(text, text[quote], start, stop)
                elif _find(text, _VALUE[:-1], at, stop) < stop:  # spaces before the equals sign
                    kind = IRREGULAR
                if kind == MS_LEVEL and end == start + 1 and text[start] > ord("1"):
                    kind, count, skipping, in_header = 0, first_row, True, False
                elif quote < stop and text[quote] != ord('"') and text[quote] != ord("'"):
                    kind = IRREGULAR
        if kind == IRREGULAR or count + 3 > len(rows):
            return np.full((1, 3), IRREGULAR, np.int64)
        if kind:
            rows[count, 0], rows[count, 1], rows[count, 2] = kind, start, end
            count += 1
        at = stop
    return rows[:count].copy() if spectrum < 0 else np.full((1, 3), IRREGULAR, np.int64)
