"""Finds the pieces of a block of mzML that the fast reader needs, in one compiled pass.

These are the pieces of a spectrum:

    <spectrum id="scan=1" defaultArrayLength="402">                 | HEADER, which holds
      <cvParam accession="MS:1000511" name="ms level" value="1"/>   | a piece for each term
      ...                                                           |
      <binaryDataArrayList>
        <binaryDataArray>                                           | ARRAY_DESCRIPTION
          <cvParam accession="MS:1000514" name="m/z array"/>        |
          ...                                                       |
          <binary>eJwt0HtUj3cc...</binary>                          | ARRAY_TEXT, inside the tags
        </binaryDataArray>
        ...
      </binaryDataArrayList>
    </spectrum>                                                     | SPECTRUM_END

Regular expressions could find them too, but they take longer and hold the GIL.
"""

import numpy as np

from pepcharge.readers.spectra.mzml_arrays import UnusualMzml
from pepcharge.support.kernels import inlined, kernel

# The terms of the PSI-MS vocabulary that are looked for. `mzml_terms.to_scan` uses them by name.
_TERMS = {
    "MS:1000016": "scan start time",
    "MS:1000128": "profile spectrum",
    "MS:1000129": "negative scan",
    "MS:1000285": "total ion current",
    "MS:1000497": "zoom scan",
    "MS:1000500": "scan window upper limit",
    "MS:1000501": "scan window lower limit",
    "MS:1000511": "ms level",
    "MS:1000512": "filter string",
    "MS:1000582": "SIM spectrum",
    "MS:1001581": "FAIMS compensation voltage",
}
TERM_NAMES = list(_TERMS.values())
MS_LEVEL = TERM_NAMES.index("ms level")
START_TIME = TERM_NAMES.index("scan start time")

# The kinds of piece. That of a term is its place in `TERM_NAMES`, so the others are negative. A
# term's piece is its value; but for START_TIME it is the whole tag, which has the unit too.
HEADER = -1
ARRAY_DESCRIPTION = -2
ARRAY_TEXT = -3
SPECTRUM_END = -4
PIECE = np.dtype([("kind", np.int64), ("start", np.int64), ("end", np.int64)])

_NOT_FOUND = -1
_UNUSUAL_XML = -2


def _as_array(text: str) -> np.ndarray:
    """Return a word in a form that kernels can have as a constant."""
    return np.frombuffer(text.encode(), np.uint8)


_SPECTRUM_TAG = _as_array("<spectrum")
_SPECTRUM_END_TAG = _as_array("</spectrum")
_ARRAY_LIST_TAG = _as_array("<binaryDataArrayList")
_ARRAY_TAG = _as_array("<binaryDataArray")
_BINARY_TAG = _as_array("<binary")
_CV_PARAM_START = _as_array("<c")  # no other tag of a spectrum starts as <cvParam> does
_DECLARATION = _as_array("<!")
_VALUE = _as_array("value")
_ACCESSION_PREFIX = _as_array("MS:100")
_ACCESSION_ENDINGS = np.array([_as_array(term.removeprefix("MS:100")) for term in _TERMS])


def find_pieces(block: bytearray) -> np.ndarray:
    """Return a `PIECE` for each piece, with its start and end as places in the block.

    Each spectrum gives its terms, its header, its arrays and its end, in that order. One that
    states an MS level from 2 to 9 gives nothing. The block must hold whole spectra and no comments.
    XML that is written in another way, or is broken, raises `UnusualMzml`.
    """
    text = np.frombuffer(block, np.uint8)
    # Tag number `i`, with any text that follows it, is `text[tag_starts[i] : tag_starts[i + 1]]`.
    tag_starts = np.append(np.flatnonzero(text == ord("<")), len(text))
    pieces = np.empty(2 * len(tag_starts), PIECE)  # no tag gives more than two
    count = _add_spectra(text, tag_starts, pieces)
    if count == _UNUSUAL_XML:
        raise UnusualMzml
    return pieces[:count]


@kernel
def _add_spectra(text: np.ndarray, tag_starts: np.ndarray, pieces: np.ndarray) -> int:
    """Fill `pieces` from its start, and return their number or `_UNUSUAL_XML`."""
    count = 0
    first_tag = _NOT_FOUND  # of the spectrum that is open
    for i in range(len(tag_starts) - 1):
        start = tag_starts[i]
        if _has_name(text, start, _SPECTRUM_TAG):
            if first_tag != _NOT_FOUND:
                return _UNUSUAL_XML
            first_tag = i
        elif first_tag == _NOT_FOUND:
            continue
        elif _starts_with(text, start, _DECLARATION):  # such as CDATA
            return _UNUSUAL_XML
        elif _has_name(text, start, _SPECTRUM_END_TAG):
            added = _add_spectrum(text, tag_starts[first_tag : i + 1], pieces[count:])
            if added == _UNUSUAL_XML:
                return _UNUSUAL_XML
            count += added
            first_tag = _NOT_FOUND
    return count if first_tag == _NOT_FOUND else _UNUSUAL_XML


@kernel
def _add_spectrum(text: np.ndarray, tag_starts: np.ndarray, pieces: np.ndarray) -> int:
    """Like `_add_spectra`, for the tags of one spectrum, from its start tag to its end tag."""
    count = 0
    end_tag = len(tag_starts) - 1
    i = 1
    while i < end_tag and not _has_name(text, tag_starts[i], _ARRAY_LIST_TAG):
        start = tag_starts[i]
        end = tag_starts[i + 1]
        i += 1
        term = _wanted_term(text, start, end)
        if term == _NOT_FOUND:
            continue
        if term != START_TIME:
            start, end = _value_span(text, start, end)
            if start == _UNUSUAL_XML:
                return _UNUSUAL_XML
        if term == MS_LEVEL and end == start + 1 and ord("2") <= text[start] <= ord("9"):
            return 0
        _set_piece(pieces[count], term, start, end)
        count += 1
    _set_piece(pieces[count], HEADER, tag_starts[0], tag_starts[i])
    count += 1

    added = _add_arrays(text, tag_starts[i:], pieces[count:])
    if added == _UNUSUAL_XML:
        return _UNUSUAL_XML
    count += added
    _set_piece(pieces[count], SPECTRUM_END, tag_starts[end_tag], tag_starts[end_tag])
    return count + 1


@kernel
def _add_arrays(text: np.ndarray, tag_starts: np.ndarray, pieces: np.ndarray) -> int:
    """Like `_add_spectra`, for the tags that follow a spectrum's header."""
    count = 0
    array_start = _NOT_FOUND
    for i in range(len(tag_starts) - 1):
        start = tag_starts[i]
        end = tag_starts[i + 1]
        if _has_name(text, start, _ARRAY_TAG):
            array_start = start
        elif _has_name(text, start, _BINARY_TAG):
            if array_start == _NOT_FOUND:
                return _UNUSUAL_XML
            text_start = min(_find_byte(text, ord(">"), start, end) + 1, end)
            _set_piece(pieces[count], ARRAY_DESCRIPTION, array_start, start)
            _set_piece(pieces[count + 1], ARRAY_TEXT, text_start, end)
            count += 2
            array_start = _NOT_FOUND
    return count


@inlined
def _set_piece(piece: np.void, kind: int, start: int, end: int) -> None:
    piece["kind"] = kind
    piece["start"] = start
    piece["end"] = end


@inlined
def _wanted_term(text: np.ndarray, start: int, end: int) -> int:
    """Return the place in `TERM_NAMES` of the term that this tag states, or `_NOT_FOUND`."""
    if not _starts_with(text, start, _CV_PARAM_START):
        return _NOT_FOUND
    # The accession of the term's unit may come before the term's own.
    ending = _after_word(text, _ACCESSION_PREFIX, start, end)
    while ending < end:
        for term in range(len(_ACCESSION_ENDINGS)):
            if _starts_with(text, ending, _ACCESSION_ENDINGS[term]):
                return term
        ending = _after_word(text, _ACCESSION_PREFIX, ending, end)
    return _NOT_FOUND


@inlined
def _value_span(text: np.ndarray, start: int, end: int) -> tuple[int, int]:
    """Return where the tag's value starts and ends, without its quotes. It is empty if absent.

    Both are `_UNUSUAL_XML` unless an equals sign and a quote follow the word `value` directly.
    """
    equals_sign = _after_word(text, _VALUE, start, end)
    if equals_sign == end:
        return end, end
    opening_quote = equals_sign + 1
    if opening_quote == end or text[equals_sign] != ord("="):
        return _UNUSUAL_XML, _UNUSUAL_XML
    quote = text[opening_quote]
    if quote != ord('"') and quote != ord("'"):
        return _UNUSUAL_XML, _UNUSUAL_XML
    return opening_quote + 1, _find_byte(text, quote, opening_quote + 1, end)


@inlined
def _has_name(text: np.ndarray, start: int, name: np.ndarray) -> bool:
    """Tell whether the tag has this name and no longer one. Space, "/" and ">" sort below "A"."""
    after_name = start + len(name)
    if after_name >= len(text) or text[np.uint64(after_name)] >= ord("A"):
        return False
    return _starts_with(text, start, name)


@inlined
def _after_word(text: np.ndarray, word: np.ndarray, start: int, end: int) -> int:
    """Return the place just after the word's first occurrence from `start` to `end`, or `end`."""
    place = _find_byte(text, word[0], start, end)
    while place + len(word) <= end:
        if _starts_with(text, place, word):
            return place + len(word)
        place = _find_byte(text, word[0], place + 1, end)
    return end


@inlined
def _starts_with(text: np.ndarray, start: int, word: np.ndarray) -> bool:
    if start + len(word) > len(text):
        return False
    for i in range(len(word)):  # noqa: SIM110  (numba has no `all`)
        if text[np.uint64(start + i)] != word[i]:  # unsigned, so numba need not wrap it around
            return False
    return True


@inlined
def _find_byte(text: np.ndarray, byte: int, start: int, end: int) -> int:
    """Return the byte's first place from `start` to `end`, or `end`."""
    for place in range(start, end):
        if text[np.uint64(place)] == byte:
            return place
    return end
