"""Proteases and in-silico digestion."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pepcharge.support.errors import InputError


class Enzyme(NamedTuple):
    name: str
    residues: str
    after: bool = True  # cuts on the C-terminal side of its residues
    unless_before: str = ""

    @property
    def sites(self) -> re.Pattern[str]:
        if not self.after:
            return re.compile(f"(?=[{self.residues}])")
        blocked = f"(?![{self.unless_before}])" if self.unless_before else ""
        return re.compile(f"(?<=[{self.residues}]){blocked}")


ENZYMES = (
    Enzyme("trypsin", "KR", unless_before="P"),
    Enzyme("trypsin/P", "KR"),
    Enzyme("LysC", "K"),
    Enzyme("LysN", "K", after=False),
    Enzyme("ArgC", "R"),
    Enzyme("AspN", "D", after=False),
    Enzyme("GluC", "E"),
    Enzyme("chymotrypsin", "FLWY", unless_before="P"),
)


def find_enzyme(name: str) -> Enzyme:
    """By name, in any case and with or without a hyphen."""
    key = re.sub(r"[-_ ]", "", name).lower()
    for enzyme in ENZYMES:
        if enzyme.name.lower() == key:
            return enzyme
    known = ", ".join(enzyme.name for enzyme in ENZYMES)
    raise InputError("enzyme", f"{name!r} is not known", f"Use one of {known}.")


def digest(protein: str, enzyme: Enzyme, missed_cleavages: int = 0) -> Iterator[str]:
    """Every peptide of a protein, repeats included."""
    pieces = [piece for piece in enzyme.sites.split(protein) if piece]
    yield from pieces
    for joined in range(2, missed_cleavages + 2):
        for first in range(len(pieces) - joined + 1):
            yield "".join(pieces[first : first + joined])
