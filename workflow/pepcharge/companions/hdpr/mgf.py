"""Reading an MGF piece by piece, keeping its text exactly, and filtering it by the rule."""

import gzip
import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any, NamedTuple

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr.rule import MAX_CHARGE, Rule
from pepcharge.companions.marks import MARK
from pepcharge.readers.text import encoding_of
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, first_bytes, open_input
from pepcharge.support.progress import progress

_PADDING = " \t\r\n\x1a\0\xa0\ufeff\xef\xbb\xbf"  # with a byte-order mark, as either codec shows it
_COMMENTS = ("#", ";", "!", "/")
_PARAMETER = re.compile(r"([A-Za-z_][\w .\[\]-]*?)\s*=\s*(.*)")
_CHARGE = re.compile(r"([+-]?)(\d{1,3})(?:\.0*)?([+-]?)")
_SCAN = re.compile(r"\b(?:SCANS|scan)=(\d+)|TITLE=\S*?\.(\d+)\.\d+\.\d*\s")
_NO_CHARGE = ("", "?", "unknown", "none", "na", "nan")
_CONVERT = "Convert other formats first, for instance with msconvert --mgf."


class Piece(NamedTuple):
    """A spectrum with the blank lines after it, or the text between spectra."""

    text: str
    masses: tuple[float, ...] | None
    """The precursor's possible neutral masses: empty if unknown, None if this is no spectrum."""


def codec_of(path: StrPath) -> str:
    """A codec that gives back the bytes it read: Latin-1 does so for every 8-bit encoding."""
    head = first_bytes(path)
    name = encoding_of(head)
    if name in ("utf-16", "utf-32"):
        return f"{name}-{'le' if head[0] == 0xFF else 'be'}"
    if name == "utf-8-sig" and b"\0" in head.rstrip(b"\0"):
        raise InputError(path, "this is not an MGF file", _CONVERT)
    return "latin-1" if name == "utf-8-sig" else name


def read_pieces(path: StrPath) -> Iterator[Piece]:
    """The pieces, which joined are the whole file. One spectrum is in memory at a time."""
    codec = codec_of(path)
    with open_input(path) as stream, progress("MGF", None, " spectra") as advance:
        try:
            for piece in _pieces(io.TextIOWrapper(stream, codec, newline=""), path):
                advance(piece.masses is not None)
                yield piece
        except UnicodeDecodeError:
            raise InputError(path, f"its {codec} text is damaged", "Export it again.") from None


def read_precursors(path: StrPath) -> list[tuple[float, tuple[float, ...]]]:
    """Each spectrum's scan number, NaN if it states none, and its possible masses."""
    return [(_scan(text), masses) for text, masses in read_pieces(path) if masses is not None]


def _scan(text: str) -> float:
    found = _SCAN.search(text)
    return float(found[1] or found[2]) if found else math.nan


def filter_mgf(
    path: StrPath, rule: Rule, kept: StrPath, rejected: StrPath | None = None
) -> dict[str, Any]:
    """Copy the spectra that pass, or cannot be judged, and count them."""
    counts = Counter(spectra=0, kept=0, rejected=0, unknown_charge=0, several_charges=0)
    codec = codec_of(path)
    with ExitStack() as stack:
        outputs = {
            name: stack.enter_context(_writer(target))
            for name, target in (("kept", kept), ("rejected", rejected))
            if target is not None
        }
        for text, masses in read_pieces(path):
            if masses is None:
                for output in outputs.values():
                    output.write(text.encode(codec))
                continue
            verdict = "kept" if not masses or any(map(rule.accepts, masses)) else "rejected"
            counts["spectra"] += 1
            counts[verdict] += 1
            counts["unknown_charge"] += not masses
            counts["several_charges"] += len(masses) > 1
            if verdict in outputs:
                outputs[verdict].write(text.encode(codec))
    return {**counts, "rule": asdict(rule), "simulated": simulated_spectra(path)}


def simulated_spectra(path: StrPath) -> bool:
    """Of any format: the main job's simulated mzML bears the same mark, in lower case."""
    return Path(path).is_file() and MARK.lower().encode() in first_bytes(path).lower()


@contextmanager
def _writer(path: StrPath) -> Iterator[IO[bytes] | gzip.GzipFile]:
    with atomic(path) as scratch, scratch.open("wb") as stream:
        if Path(path).suffix.lower() != ".gz":
            yield stream
            return
        with gzip.GzipFile("", "wb", compresslevel=4, fileobj=stream, mtime=0) as packed:
            yield packed


def _pieces(lines: Iterable[str], path: StrPath) -> Iterator[Piece]:
    numbered = enumerate(lines, 1)
    default_charges: tuple[int, ...] = ()
    held: Piece | None = None  # a spectrum, until the blank lines after it have been read
    any_spectrum = False
    for number, line in numbered:
        content = line.strip(_PADDING)
        if held and not content:
            held = Piece(held.text + line, held.masses)
            continue
        if held:
            yield held
            held = None
        if _is_marker(content, "BEGIN"):
            # A byte-order mark belongs to the file, even if its first spectrum is rejected.
            mark = next((m for m in ("\ufeff", "\xef\xbb\xbf") if line.startswith(m)), "")
            if mark:
                yield Piece(mark, None)
            held = _spectrum(line[len(mark) :], number, numbered, default_charges, path)
            any_spectrum = True
            continue
        if parameter := _PARAMETER.fullmatch(content):
            if parameter[1].upper() == "CHARGE":
                default_charges = _charges(parameter[2], number, path)
        elif content and not content.startswith(_COMMENTS):
            raise InputError(
                path,
                f"line {number}, {content[:40]!r}, is outside BEGIN IONS and END IONS",
                f"The file is damaged or is not an MGF. {_CONVERT}",
            )
        yield Piece(line, None)
    if held:
        yield held
    if not any_spectrum:
        raise InputError(path, "it holds no spectrum (no BEGIN IONS)", _CONVERT)


def _is_marker(content: str, word: str) -> bool:
    return content.upper().split() == [word, "IONS"]


def _spectrum(
    first: str,
    start: int,
    numbered: Iterator[tuple[int, str]],
    charges: tuple[int, ...],
    path: StrPath,
) -> Piece:
    lines = [first]
    precursors = []
    own_charges: list[int] | None = None
    for number, line in numbered:
        lines.append(line)
        if "0" <= line < ":":  # a peak, as nearly every line is
            continue
        content = line.strip(_PADDING)
        key, equals, value = content.partition("=")
        key = key.rstrip().upper()
        if equals and key == "PEPMASS":
            precursors.append(_precursor(value, number, path))
        elif equals and key == "CHARGE":
            own_charges = [*(own_charges or ()), *_charges(value, number, path)]
        elif _is_marker(content, "BEGIN"):
            break
        elif _is_marker(content, "END"):
            if not precursors:
                raise InputError(
                    path,
                    f"the spectrum at line {start} has no PEPMASS",
                    "Export MS2 spectra only, with their precursors.",
                )
            charges = charges if own_charges is None else tuple(own_charges)
            masses = {
                mz * abs(z) - z * PROTON
                for mz, stated in precursors
                for z in stated or charges
                if mz  # converters write PEPMASS=0 where they found no precursor
            }
            return Piece("".join(lines), tuple(sorted(masses)))
    raise InputError(
        path,
        f"the spectrum at line {start} has no END IONS, so the file is cut off or damaged",
        "Copy or export it again.",
    )


def _precursor(value: str, number: int, path: StrPath) -> tuple[float, tuple[int, ...]]:
    """PEPMASS holds m/z, and may go on with an intensity and a charge."""
    fields = value.split()
    try:
        mz = float(fields[0])
    except (ValueError, IndexError):
        mz = math.nan
    if not 0 <= mz < 1e6:
        raise InputError(
            path,
            f"line {number}: PEPMASS is {value[:40]!r}, not an m/z",
            "Export the file again, with decimal points (English number settings).",
        )
    return mz, _charges(" ".join(fields[2:]), number, path)


def _charges(value: str, number: int, path: StrPath) -> tuple[int, ...]:
    """From `2+`, `2`, `3-` or `2+, 3+ and 4+`. Zero stands for unknown."""
    if value.strip().lower() in _NO_CHARGE:
        return ()
    charges = []
    for word in filter(None, re.split(r"[\s,]+|and|or", value.lower())):
        match = _CHARGE.fullmatch(word)
        if not match or (match[1] and match[3]) or int(match[2]) > MAX_CHARGE:
            raise InputError(
                path,
                f"line {number}: the charge {value[:40]!r} cannot be read",
                f"Write it like 2+ or '2+ and 3+', up to {MAX_CHARGE}.",
            )
        charges.append(-int(match[2]) if "-" in word else int(match[2]))
    return () if 0 in charges else tuple(charges)
