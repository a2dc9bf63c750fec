"""The proteases that can be named in a study, and the digestion of a protein by one of them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pepcharge.support.errors import InputError


class Enzyme(NamedTuple):
    """A protease's rule of cleavage."""

    name: str
    residues: str  # the residues at which it cuts
    after: bool = True  # whether it cuts on their C-terminal side, or else on their N-terminal one
    unless_before: str = ""  # residues that prevent a cut just before them

    def cleave(self, protein: str) -> list[str]:
        """Return the peptides of a complete digest, in the protein's order."""
        if not self.after:
            cleavage_site = f"(?=[{self.residues}])"
        elif self.unless_before:
            cleavage_site = f"(?<=[{self.residues}])(?![{self.unless_before}])"
        else:
            cleavage_site = f"(?<=[{self.residues}])"
        return [peptide for peptide in re.split(cleavage_site, protein) if peptide]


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
    """Return the enzyme of this name, in any case and with or without a hyphen."""
    wanted = re.sub(r"[-_ ]", "", name).lower()
    for enzyme in ENZYMES:
        if enzyme.name.lower() == wanted:
            return enzyme
    known = ", ".join(enzyme.name for enzyme in ENZYMES)
    raise InputError("enzyme", f"{name!r} is not known", f"Use one of {known}.")


def digest(protein: str, enzyme: Enzyme, missed_cleavages: int = 0) -> Iterator[str]:
    """Yield every peptide of a protein, repeats included, those with fewer missed cuts first."""
    pieces = enzyme.cleave(protein)
    yield from pieces
    for missed in range(1, missed_cleavages + 1):
        for first in range(len(pieces) - missed):
            yield "".join(pieces[first : first + missed + 1])
