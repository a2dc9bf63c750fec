"""A modified peptide, and its ProForma notation."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pepcharge.chemistry import unimod
from pepcharge.chemistry.residues import RESIDUE_MASS, WATER_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.support.errors import InputError, closest_names

# One level of nesting, for names such as Cation:Fe[II].
_TAG = r"\[(?:[^\[\]]|\[[^\[\]]*\])+\]"
_PIECE = re.compile(rf"[A-Z]+|{_TAG}")
_PLAIN = re.compile(f"[{''.join(RESIDUE_MASS)}]+")
_TERMINI = {"N-term": N_TERM, "C-term": C_TERM}

Fixed = tuple[tuple[str, str], ...]
"""Fixed modifications, as (site, Unimod name) pairs."""


class InvalidPeptide(ValueError):
    """Text that is no peptide of known residues."""


class Peptide(NamedTuple):
    """Modifications are sorted (position, Unimod name) pairs.

    Position 0 is the N-terminus, 1 to n are the residues and n + 1 is the C-terminus.
    """

    sequence: str
    modifications: tuple[tuple[int, str], ...] = ()

    @property
    def proforma(self) -> str:
        if not self.modifications:
            return self.sequence
        pieces = ["", *self.sequence, ""]
        for position, name in self.modifications:
            pieces[position] += f"[{name}]"
        return "-".join(filter(None, [pieces[0], "".join(pieces[1:-1]), pieces[-1]]))

    @property
    def mass(self) -> float:
        """Neutral and monoisotopic."""
        shifts = sum([unimod.by_name(name).mass for _, name in self.modifications])
        return sum(map(RESIDUE_MASS.__getitem__, self.sequence)) + WATER_MASS + shifts

    @property
    def basic_sites(self) -> int:
        """R, K and H, plus the N-terminus unless it is acetylated."""
        count = self.sequence.count
        return count("R") + count("K") + count("H") + ((0, "Acetyl") not in self.modifications)

    def site(self, position: int) -> str:
        """What Unimod may call a position: its residue, and the terminus that it is or touches."""
        last = len(self.sequence)
        if 1 < position < last:
            return self.sequence[position - 1]
        residue = self.sequence[min(max(position, 1), last) - 1]
        return residue + N_TERM * (position <= 1) + C_TERM * (position >= last)

    def with_fixed(self, fixed: Iterable[tuple[str, str]]) -> "Peptide":
        """Put each (site, name) on every such site that is still free."""
        added = []
        for site, name in fixed:
            if site in (N_TERM, C_TERM):
                positions = [0 if site == N_TERM else len(self.sequence) + 1]
            elif site in self.sequence:
                positions = [i for i, letter in enumerate(self.sequence, 1) if letter == site]
            else:
                continue
            taken = dict(self.modifications)
            added += [(position, name) for position in positions if position not in taken]
        if not added:
            return self
        return Peptide(self.sequence, tuple(sorted((*self.modifications, *added))))


def build_peptide(sequence: str, tags: Iterable[tuple[int, str]] = ()) -> Peptide:
    """A checked peptide from (position, tag) pairs, a tag being whatever `unimod.resolve` reads."""
    if not _PLAIN.fullmatch(sequence):
        raise InvalidPeptide(sequence)
    bare = Peptide(sequence)
    modifications = []
    for position, tag in tags:
        if not 0 <= position <= len(sequence) + 1:
            raise InvalidPeptide(sequence)
        entry = unimod.resolve(tag, bare.site(position))
        # Engines differ on whether a terminal group belongs to the terminus or to its residue.
        if position == 1 and N_TERM in entry.sites and sequence[0] not in entry.sites:
            position = 0
        elif position == 0 and N_TERM not in entry.sites and sequence[0] in entry.sites:
            position = 1
        modifications.append((position, entry.name))
    return Peptide(sequence, tuple(sorted(modifications))) if modifications else bare


def parse_proforma(text: str) -> Peptide:
    """Read `[Acetyl]-AM[Oxidation]K`. Raises InvalidPeptide or UnknownModification."""
    if _PLAIN.fullmatch(text):
        return Peptide(text)
    pieces = _PIECE.findall(text)
    shape = _PIECE.sub(lambda piece: "t" if piece[0][0] == "[" else "r", text)
    if not re.fullmatch(r"(t+-)?r[rt]*(-t+)?", shape) or set(_PIECE.sub("", text)) - {"-"}:
        raise InvalidPeptide(text)
    c_terminal = len(shape.rpartition("-")[2]) if re.search(r"-t+$", shape) else 0
    sequence = ""
    tags = []
    for index, piece in enumerate(pieces):
        if piece[0] == "[":
            tags.append((len(sequence) + (index >= len(pieces) - c_terminal), piece[1:-1]))
        else:
            sequence += piece
    return build_peptide(sequence, tags)


def parse_fixed(text: str) -> Fixed:
    """(site, name) pairs from `Carbamidomethyl (C); TMT6plex (N-term)`.

    A bare name goes on cysteine, and `none` or nothing gives no pair.
    """
    pairs = []
    for item in filter(None, map(str.strip, text.split(";"))):
        if item.lower() == "none":
            continue
        placed = re.fullmatch(r"(.+?)\s+\((?:Any )?([NC]-term|[A-Z]+)\)", item)
        name, where = placed.groups() if placed else (item, "C")
        pairs += [(site, unimod.by_name(name).name) for site in _TERMINI.get(where, where)]
    return tuple(pairs)


def checked_variable(text: str, source: object = "variable modifications") -> Fixed:
    """Like `checked_fixed`, and a protein's termini are the sites `[` and `]`."""
    pairs: list[tuple[str, str]] = []
    for item in text.split(";"):
        own = checked_fixed(re.sub(r"\(Protein ", "(", item), source)
        if own and not re.search(r"\s\(.*\)\s*$", item):
            raise InputError(
                source, f"{item.strip()!r} names no site", "Write it like 'Phospho (STY)'."
            )
        ends = {N_TERM: "[", C_TERM: "]"} if "(Protein " in item else {}
        pairs += [(ends.get(site, site), name) for site, name in own]
    return tuple(pairs)


def checked_fixed(text: str, source: object = "fixed modifications") -> Fixed:
    """`parse_fixed` for what a user typed."""
    try:
        return parse_fixed(text)
    except unimod.UnknownModification as error:
        close = closest_names(str(error), (entry.name for entry in unimod.modifications()))
        remedy = f"Write it like 'Carbamidomethyl (C)', or 'none'. Nearest names: {close}."
        raise InputError(
            source, f"the modification {str(error)!r} is not in Unimod", remedy
        ) from None


def format_fixed(fixed: Fixed) -> str:
    termini = {site: word for word, site in _TERMINI.items()}
    return "; ".join(f"{name} ({termini.get(site, site)})" for site, name in fixed) or "none"
