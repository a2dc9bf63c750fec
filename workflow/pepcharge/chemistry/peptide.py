"""A modified peptide, its ProForma notation, and the lists of modifications that users type."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pepcharge.chemistry import unimod
from pepcharge.chemistry.residues import RESIDUE_MASS, WATER_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.support.errors import InputError, closest_names

_KNOWN_RESIDUES = re.compile(f"[{''.join(RESIDUE_MASS)}]+")
# A tag in brackets. It may hold one level of brackets itself, as in [Cation:Fe[II]].
_TAG = r"\[(?:[^\[\]]|\[[^\[\]]*\])+\]"
_TAGS = re.compile(_TAG)
_RESIDUES_OR_TAG = re.compile(rf"[A-Z]+|{_TAG}")
_PROFORMA = re.compile(
    rf"(?:(?P<n_terminal>(?:{_TAG})+)-)?"
    rf"(?P<chain>[A-Z](?:[A-Z]|{_TAG})*)"
    rf"(?:-(?P<c_terminal>(?:{_TAG})+))?"
)

# An item of a typed list, such as `Phospho (STY)` or `Acetyl (Any N-term)`.
_NAME_AND_SITES = re.compile(r"(?P<name>.+?)\s+\((?:Any )?(?P<sites>[NC]-term|[A-Z]+)\)")
_SITE_OF_TERMINUS = {"N-term": N_TERM, "C-term": C_TERM}
_TERMINUS_OF_SITE = {site: terminus for terminus, site in _SITE_OF_TERMINUS.items()}
_PROTEIN_TERMINUS = {N_TERM: "[", C_TERM: "]"}  # as Sage writes them

Fixed = tuple[tuple[str, str], ...]
"""Fixed modifications, as (site, Unimod name) pairs. A site is a residue, N_TERM or C_TERM."""

Tag = tuple[int, str]
"""A position in a peptide, and the modification there as a name, an accession or a signed mass."""


class InvalidPeptide(ValueError):
    """Text that is no peptide of known residues."""


class Peptide(NamedTuple):
    """A sequence and its modifications, which are sorted (position, Unimod name) pairs.

    Position 0 is the N-terminus, 1 to n are the residues and n + 1 is the C-terminus.
    """

    sequence: str
    modifications: tuple[tuple[int, str], ...] = ()

    @property
    def proforma(self) -> str:
        """The peptide as text, such as `[Acetyl]-AM[Oxidation]K`."""
        if not self.modifications:
            return self.sequence
        by_position = ["", *self.sequence, ""]
        for position, name in self.modifications:
            by_position[position] += f"[{name}]"
        n_terminal, *residues, c_terminal = by_position
        text = "".join(residues)
        if n_terminal:
            text = f"{n_terminal}-{text}"
        if c_terminal:
            text = f"{text}-{c_terminal}"
        return text

    @property
    def mass(self) -> float:
        """The neutral monoisotopic mass, in Da."""
        unmodified = sum(map(RESIDUE_MASS.__getitem__, self.sequence)) + WATER_MASS
        if not self.modifications:
            return unmodified
        return unmodified + sum([unimod.by_name(name).mass for _, name in self.modifications])

    @property
    def basic_sites(self) -> int:
        """The number of R, K and H, plus one for the N-terminus unless it is acetylated."""
        sequence = self.sequence
        basic_residues = sequence.count("R") + sequence.count("K") + sequence.count("H")
        if (0, "Acetyl") in self.modifications:
            return basic_residues
        return basic_residues + 1

    def site(self, position: int) -> str:
        """Return the sites that Unimod may list a position under, a character for each.

        They are its residue and any terminus that it touches. A terminus counts as the residue next
        to it, so positions 0 and 1 of `AMK` both give `A^`.
        """
        last = len(self.sequence)
        if 1 < position < last:
            return self.sequence[position - 1]
        nearest_residue = min(max(position, 1), last)
        sites = self.sequence[nearest_residue - 1]
        if position <= 1:
            sites += N_TERM
        if position >= last:
            sites += C_TERM
        return sites

    def free_positions(self, site: str) -> list[int]:
        """Return the unmodified positions of a site, which is a residue, N_TERM or C_TERM."""
        if site == N_TERM:
            positions = [0]
        elif site == C_TERM:
            positions = [len(self.sequence) + 1]
        elif site in self.sequence:
            positions = [i for i, residue in enumerate(self.sequence, 1) if residue == site]
        else:
            return []
        modified = dict(self.modifications)
        return [position for position in positions if position not in modified]

    def with_fixed(self, fixed: Iterable[tuple[str, str]]) -> "Peptide":
        """Return the peptide with each (site, name) put on every such site that is still free."""
        added = []
        for site, name in fixed:
            for position in self.free_positions(site):
                added.append((position, name))
        if not added:
            return self
        return Peptide(self.sequence, tuple(sorted([*self.modifications, *added])))


def build_peptide(sequence: str, tags: Iterable[Tag] = ()) -> Peptide:
    """Return the peptide with each tag looked up in Unimod and put at its position.

    Raises InvalidPeptide or UnknownModification.
    """
    if not _KNOWN_RESIDUES.fullmatch(sequence):
        raise InvalidPeptide(sequence)
    unmodified = Peptide(sequence)
    modifications = []
    for position, tag in tags:
        if not 0 <= position <= len(sequence) + 1:
            raise InvalidPeptide(sequence)
        modification = unimod.resolve(tag, unmodified.site(position))
        if position <= 1:
            position = _terminus_or_first_residue(position, modification, sequence[0])
        modifications.append((position, modification.name))
    if not modifications:
        return unmodified
    return Peptide(sequence, tuple(sorted(modifications)))


def _terminus_or_first_residue(
    position: int, modification: unimod.Modification, first_residue: str
) -> int:
    """Return position 0 or 1, whichever Unimod allows. If that is both or neither, keep it.

    Engines differ on whether a terminal group belongs to the terminus or to its residue.
    """
    fits_terminus = N_TERM in modification.sites
    fits_residue = first_residue in modification.sites
    if fits_terminus and not fits_residue:
        return 0
    if fits_residue and not fits_terminus:
        return 1
    return position


def parse_proforma(text: str) -> Peptide:
    """Read `[Acetyl]-AM[Oxidation]K`. Raises InvalidPeptide or UnknownModification."""
    if _KNOWN_RESIDUES.fullmatch(text):
        return Peptide(text)
    parts = _PROFORMA.fullmatch(text)
    if not parts:
        raise InvalidPeptide(text)

    tags = []
    for bracketed in _TAGS.findall(parts["n_terminal"] or ""):
        tags.append((0, bracketed[1:-1]))
    sequence = ""
    for piece in _RESIDUES_OR_TAG.findall(parts["chain"]):
        if piece.startswith("["):
            tags.append((len(sequence), piece[1:-1]))
        else:
            sequence += piece
    for bracketed in _TAGS.findall(parts["c_terminal"] or ""):
        tags.append((len(sequence) + 1, bracketed[1:-1]))
    return build_peptide(sequence, tags)


def parse_fixed(text: str) -> Fixed:
    """Read `Carbamidomethyl (C); TMT6plex (N-term)` as (site, name) pairs.

    A bare name goes on cysteine, and `none` or nothing gives no pair. Raises UnknownModification.
    """
    pairs = []
    for item in text.split(";"):
        item = item.strip()
        if item.lower() in ("", "none"):
            continue
        parts = _NAME_AND_SITES.fullmatch(item)
        name = parts["name"] if parts else item
        sites = parts["sites"] if parts else "C"
        for site in _SITE_OF_TERMINUS.get(sites, sites):
            pairs.append((site, unimod.by_name(name).name))
    return tuple(pairs)


def checked_fixed(text: str, source: object = "fixed modifications") -> Fixed:
    """Read fixed modifications that a user typed. An unknown name is an InputError of `source`."""
    try:
        return parse_fixed(text)
    except unimod.UnknownModification as error:
        unknown = str(error)
        nearest = closest_names(unknown, (known.name for known in unimod.modifications()))
        cause = f"the modification {unknown!r} is not in Unimod"
        remedy = f"Write it like 'Carbamidomethyl (C)', or 'none'. Nearest names: {nearest}."
        raise InputError(source, cause, remedy) from None


def checked_variable(text: str, source: object = "variable modifications") -> Fixed:
    """Read variable modifications that a user typed, as (site, name) pairs.

    Each must name its sites. `Protein N-term` and `Protein C-term` become the sites `[` and `]`.
    """
    pairs = []
    for item in text.split(";"):
        placed = checked_fixed(item.replace("(Protein ", "("), source)
        names_a_site = re.search(r"\s\(.*\)\s*$", item)
        if placed and not names_a_site:
            cause = f"{item.strip()!r} names no site"
            raise InputError(source, cause, "Write it like 'Phospho (STY)'.")
        for site, name in placed:
            if "(Protein " in item:
                site = _PROTEIN_TERMINUS.get(site, site)
            pairs.append((site, name))
    return tuple(pairs)


def format_fixed(fixed: Fixed) -> str:
    """Write fixed modifications as `parse_fixed` reads them."""
    items = [f"{name} ({_TERMINUS_OF_SITE.get(site, site)})" for site, name in fixed]
    return "; ".join(items) or "none"
