"""Reading protein sequences from a FASTA file."""

import re
from typing import NamedTuple

from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_COMMENT_LINE = re.compile(r"\n[;#][^\n]*")
_NOT_A_RESIDUE = re.compile(r"[^A-Z*]")  # a star is a stop codon


class Protein(NamedTuple):
    header: str  # without its `>`
    sequence: str  # in upper case


def read_fasta(path: StrPath) -> list[Protein]:
    """Return the file's proteins in its order, without those that have no sequence."""
    # With a line break in front, the first line starts like every other.
    text = _COMMENT_LINE.sub("", "\n" + read_text(path))
    preamble, *entries = text.split("\n>")
    if preamble.strip() or not entries:
        raise InputError(path, "this is not a FASTA file", "Its first line must start with '>'.")

    proteins = []
    for entry in entries:
        header, _, lines = entry.partition("\n")
        sequence = "".join(lines.split()).upper().rstrip("*")
        stray = _NOT_A_RESIDUE.search(sequence)
        if stray:
            cause = f"the sequence of {header[:40]!r} holds {stray.group()!r}"
            raise InputError(path, cause, "Sequences may hold residue letters only.")
        if sequence:
            proteins.append(Protein(header.strip(), sequence))
    if not proteins:
        raise InputError(path, "it holds no sequence", "Download the proteome again.")
    return proteins
