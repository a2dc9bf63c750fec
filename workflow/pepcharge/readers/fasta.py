"""Protein sequences from a FASTA file."""

import re

from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath


def read_fasta(path: StrPath) -> list[tuple[str, str]]:
    """(header, upper-case sequence) for each protein."""
    text = "\n" + read_text(path).replace("\r\n", "\n").replace("\r", "\n")
    preamble, *entries = re.sub(r"\n[;#][^\n]*", "", text).split("\n>")
    if preamble.strip() or not entries:
        raise InputError(path, "this is not a FASTA file", "Its first line must start with '>'.")
    proteins = []
    for entry in entries:
        header, _, body = entry.partition("\n")
        sequence = "".join(body.split()).upper().rstrip("*")
        if stray := re.search(r"[^A-Z*]", sequence):
            raise InputError(
                path,
                f"the sequence of {header[:40]!r} holds {stray[0]!r}",
                "Sequences may hold residue letters only.",
            )
        if sequence:
            proteins.append((header.strip(), sequence))
    if not proteins:
        raise InputError(path, "it holds no sequence", "Download the proteome again.")
    return proteins
