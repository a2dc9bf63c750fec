"""Reading an MGF piece by piece, with each spectrum's precursor masses and its exact text.

pyteomics reads MGF too, but it does not keep the text, and the filter copies spectra byte for byte.
"""

import io
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.marks import MARK
from pepcharge.readers.text import encoding_of
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes, open_input
from pepcharge.support.progress import progress

MAX_CHARGE = 200
_MZ_LIMIT = 1e6

# A byte-order mark as UTF-16 or UTF-32 shows it, and that of UTF-8 as Latin-1 shows it.
_BYTE_ORDER_MARKS = ("\ufeff", "\xef\xbb\xbf")
# What may surround a line's content: white space, DOS's end of file, NUL and a no-break space.
_PADDING = " \t\r\n\x1a\0\xa0" + "".join(_BYTE_ORDER_MARKS)
_COMMENT_STARTS = ("#", ";", "!", "/")
_PARAMETER = re.compile(r"(?P<key>[A-Za-z_][\w .\[\]-]*?)\s*=\s*(?P<value>.*)")

_CHARGE = re.compile(r"(?P<sign_before>[+-]?)(?P<digits>\d{1,3})(?:\.0*)?(?P<sign_after>[+-]?)")
_CHARGE_SEPARATOR = re.compile(r"[\s,]+|and|or")
_UNKNOWN_CHARGE = ("", "?", "unknown", "none", "na", "nan")

# SCANS=17 or scan=17 anywhere, or a title of the form run.17.17.2 (first scan, last scan, charge).
_SCAN = re.compile(r"\b(?:SCANS|scan)=(?P<stated>\d+)|TITLE=\S*?\.(?P<in_title>\d+)\.\d+\.\d*\s")

_CONVERT_FIRST = "Convert other formats first, for instance with msconvert --mgf."

_NumberedLines = Iterator[tuple[int, str]]


class Piece(NamedTuple):
    """A spectrum with the blank lines after it, or some of the text between spectra."""

    text: str
    is_spectrum: bool = False
    masses: tuple[float, ...] = ()  # as in Precursor


class Precursor(NamedTuple):
    """The precursor of an MS2 spectrum."""

    scan: float  # the scan number, NaN if the file states none
    masses: tuple[float, ...]  # neutral, in Da, one for each possible charge; empty if unknown


class _Pepmass(NamedTuple):
    """What a PEPMASS line states."""

    mz: float
    charges: tuple[int, ...]  # usually empty, as the charge has a line of its own


def read_pieces(path: StrPath) -> Iterator[Piece]:
    """Yield the pieces, which joined are the whole file. One spectrum is in memory at a time."""
    codec = lossless_codec(path)
    with open_input(path) as stream, progress("MGF", None, " spectra") as advance:
        lines = io.TextIOWrapper(stream, codec, newline="")
        try:
            for piece in _split_into_pieces(lines, path):
                if piece.is_spectrum:
                    advance(1)
                yield piece
        except UnicodeDecodeError:
            raise InputError(path, f"its {codec} text is damaged", "Export it again.") from None


def read_precursors(path: StrPath) -> list[Precursor]:
    """Return the precursor of each spectrum of an MGF."""
    return [
        Precursor(_scan_number(piece.text), piece.masses)
        for piece in read_pieces(path)
        if piece.is_spectrum
    ]


def lossless_codec(path: StrPath) -> str:
    """Return a codec with which the file's text encodes back to the very same bytes."""
    head = first_bytes(path)
    encoding = encoding_of(head)
    if encoding in ("utf-16", "utf-32"):
        # With the byte order named, the mark is read as text rather than dropped.
        byte_order = "le" if head.startswith(b"\xff") else "be"
        return f"{encoding}-{byte_order}"
    if encoding != "utf-8-sig":
        return encoding
    if b"\0" in head.rstrip(b"\0"):
        raise InputError(path, "this is not an MGF file", _CONVERT_FIRST)
    return "latin-1"  # it keeps the bytes of every 8-bit encoding


def are_simulated_spectra(path: StrPath) -> bool:
    """Return whether pepcharge simulated this file, be it an MGF or of any other format."""
    # The main job's simulated mzML bears the same mark, in lower case.
    return Path(path).is_file() and MARK.lower().encode() in first_bytes(path).lower()


def _split_into_pieces(lines: Iterable[str], path: StrPath) -> Iterator[Piece]:
    numbered_lines = enumerate(lines, start=1)
    header_charges: tuple[int, ...] = ()
    pending: Piece | None = None  # a spectrum, until the blank lines after it have been read
    found_spectrum = False
    for number, line in numbered_lines:
        content = line.strip(_PADDING)
        if pending is not None:
            if not content:
                pending = pending._replace(text=pending.text + line)
                continue
            yield pending
            pending = None

        if _is_marker(content, "BEGIN"):
            # A byte-order mark belongs to the file, even if its first spectrum is rejected.
            if line.startswith(_BYTE_ORDER_MARKS):
                mark = next(mark for mark in _BYTE_ORDER_MARKS if line.startswith(mark))
                yield Piece(mark)
                line = line.removeprefix(mark)
            pending = _read_spectrum(line, number, numbered_lines, header_charges, path)
            found_spectrum = True
        else:
            parameter = _header_parameter(content, number, path)
            if parameter and parameter["key"].upper() == "CHARGE":
                header_charges = _parse_charges(parameter["value"], number, path)
            yield Piece(line)

    if pending is not None:
        yield pending
    if not found_spectrum:
        raise InputError(path, "it holds no spectrum (no BEGIN IONS)", _CONVERT_FIRST)


def _is_marker(content: str, word: str) -> bool:
    """Whether this is the line BEGIN IONS or END IONS, as `word` says."""
    return content.upper().split() == [word, "IONS"]


def _header_parameter(content: str, number: int, path: StrPath) -> re.Match[str] | None:
    """Read a line outside the spectra: a parameter, or None for a comment or a blank line."""
    if not content or content.startswith(_COMMENT_STARTS):
        return None
    parameter = _PARAMETER.fullmatch(content)
    if parameter is None:
        raise InputError(
            path,
            f"line {number}, {content[:40]!r}, is outside BEGIN IONS and END IONS",
            f"The file is damaged or is not an MGF. {_CONVERT_FIRST}",
        )
    return parameter


def _read_spectrum(
    first_line: str,
    first_number: int,
    numbered_lines: _NumberedLines,
    header_charges: tuple[int, ...],
    path: StrPath,
) -> Piece:
    """Read on from a BEGIN IONS to its END IONS."""
    lines = [first_line]
    pepmasses = []
    charges: tuple[int, ...] = ()
    has_charge_line = False
    for number, line in numbered_lines:
        lines.append(line)
        if line[0] in "0123456789":  # a peak, as nearly every line is
            continue
        content = line.strip(_PADDING)
        key, equals_sign, value = content.partition("=")
        key = key.rstrip().upper()
        if equals_sign and key == "PEPMASS":
            pepmasses.append(_parse_pepmass(value, number, path))
        elif equals_sign and key == "CHARGE":
            charges += _parse_charges(value, number, path)
            has_charge_line = True
        elif _is_marker(content, "BEGIN"):
            break
        elif _is_marker(content, "END"):
            if not pepmasses:
                raise InputError(
                    path,
                    f"the spectrum at line {first_number} has no PEPMASS",
                    "Export MS2 spectra only, with their precursors.",
                )
            masses = _possible_masses(pepmasses, charges if has_charge_line else header_charges)
            return Piece("".join(lines), is_spectrum=True, masses=masses)
    raise InputError(
        path,
        f"the spectrum at line {first_number} has no END IONS, so the file is cut off or damaged",
        "Copy or export it again.",
    )


def _possible_masses(pepmasses: list[_Pepmass], charges: tuple[int, ...]) -> tuple[float, ...]:
    """The neutral mass of each m/z at each charge. A PEPMASS line's own charge overrides."""
    masses = set()
    for pepmass in pepmasses:
        if pepmass.mz == 0:
            continue  # converters write this where they found no precursor
        for z in pepmass.charges or charges:
            masses.add(neutral_mass(pepmass.mz, z))
    return tuple(sorted(masses))


def neutral_mass(mz: float, z: int) -> float:
    """Return the mass in Da of the molecule that gives this m/z by gaining or losing protons."""
    return mz * abs(z) - z * PROTON


def _parse_pepmass(value: str, number: int, path: StrPath) -> _Pepmass:
    """PEPMASS holds the m/z, and may go on with an intensity and then a charge."""
    fields = value.split()
    try:
        mz = float(fields[0])
    except (ValueError, IndexError):
        mz = math.nan
    if not 0 <= mz < _MZ_LIMIT:
        raise InputError(
            path,
            f"line {number}: PEPMASS is {value[:40]!r}, not an m/z",
            "Export the file again, with decimal points (English number settings).",
        )
    after_intensity = " ".join(fields[2:])
    return _Pepmass(mz, _parse_charges(after_intensity, number, path))


def _parse_charges(value: str, number: int, path: StrPath) -> tuple[int, ...]:
    """Read `2+`, `2`, `3-` or `2+, 3+ and 4+`. The result is empty if the charge is unknown."""
    if value.strip().lower() in _UNKNOWN_CHARGE:
        return ()
    charges = []
    for word in _CHARGE_SEPARATOR.split(value.lower()):
        if not word:
            continue
        z = _parse_charge(word)
        if z is None:
            raise InputError(
                path,
                f"line {number}: the charge {value[:40]!r} cannot be read",
                f"Write it like 2+ or '2+ and 3+', up to {MAX_CHARGE}.",
            )
        charges.append(z)
    if 0 in charges:  # which stands for unknown
        return ()
    return tuple(charges)


def _parse_charge(word: str) -> int | None:
    """Read `2+`, `+2`, `2.0` or `3-`. The result is None if this is not a charge."""
    match = _CHARGE.fullmatch(word)
    if match is None or (match["sign_before"] and match["sign_after"]):
        return None
    z = int(match["digits"])
    if z > MAX_CHARGE:
        return None
    return -z if "-" in word else z


def _scan_number(spectrum_text: str) -> float:
    match = _SCAN.search(spectrum_text)
    if match is None:
        return math.nan
    return float(match["stated"] or match["in_title"])
