"""Reading the ways in which engines write a modified peptide.

Every parser returns a Peptide, or raises InvalidPeptide or UnknownModification. A "tag" is a
modification as `build_peptide` takes it: a name, an accession or a signed mass.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import monoisotopic_mass
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, Tag, build_peptide
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import N_TERM, UnknownModification

# The N-terminal groups that are looked for in a mass on residue 1 that fits nothing usual alone.
_SUMMED_TERMINAL = ("Acetyl", "TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex", "Dimethyl")
# What is on the N-terminus when an engine that has no place for it there writes it on residue 1.
USUALLY_TERMINAL = (
    *_SUMMED_TERMINAL,
    "Carbamyl",
    "Formyl",
    "TMT2plex",
    "TMT",
    "Dimethyl:2H(4)",
    "Dimethyl:2H(6)13C(2)",
)

_N_TERMINAL_GROUP_MASS = monoisotopic_mass({"H": 1})
_C_TERMINAL_GROUP_MASS = monoisotopic_mass({"H": 1, "O": 1})

# A name may have parentheses of its own, so they can be three deep. Brackets can be two deep.
IN_PARENTHESES = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_IN_BRACKETS = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
_TERMINUS_MARK = r"[-_.nc]"
_INLINE_TOKEN = re.compile(rf"[A-Z]+|{_IN_BRACKETS}|{IN_PARENTHESES}|{_TERMINUS_MARK}")
# The site after a name, in the styles `Oxidation (M)`, `Oxidation@M` and `Oxidation on M`.
_SITE_SUFFIX = re.compile(r"\s+\([^()]*\)$|@.*| on \S+$")

_FRAGPIPE_ITEM = re.compile(
    r"(?:(?P<position>\d+)[A-Z]|(?P<terminus>[nNcC])-term)\((?P<mass>-?[\d.]+)\)"
)
_DISCOVERER_ITEM = re.compile(
    r"(?:[A-Z](?P<position>\d+)|(?P<terminus>[NC])-[Tt]erm(?:\(Prot\))?)\((?P<name>.+)\)"
)
_DISCOVERER_FLANKS = re.compile(r"\[?[A-Z-]+\]?\.(?P<sequence>[A-Za-z]+)\.\[?[A-Z-]+\]?")

_ALPHAPEPT_NAMES = {
    "a": "Acetyl",
    "am": "Amidated",
    "c": "Carbamidomethyl",
    "cm": "Pyro-carbamidomethyl",
    "deam": "Deamidated",
    "ox": "Oxidation",
    "p": "Phospho",
    "pg": "Glu->pyro-Glu",  # on glutamine it is Gln->pyro-Glu
    "tmt0": "TMT",
    "tmt2": "TMT2plex",
    "tmt6": "TMT6plex",
    "itraq4": "iTRAQ4plex",
    "itraq8": "iTRAQ8plex",
    "arg6": "Label:13C(6)",
    "arg10": "Label:13C(6)15N(4)",
    "lys4": "Label:2H(4)",
    "lys6": "Label:13C(6)",
    "lys8": "Label:13C(6)15N(2)",
}
# The longest codes come first, so that `am` is not read as `a`.
_ALPHAPEPT_CODE = re.compile("|".join(sorted(_ALPHAPEPT_NAMES, key=len, reverse=True)))


class Label(NamedTuple):
    """A modification in an engine's own words."""

    position: int  # as in Peptide
    text: str


def parse_inline(text: str) -> Peptide:
    """Read modifications that stand in brackets where they sit, by name, accession or mass.

    Examples are `_[Acetyl (Protein N-term)]M[+16]K_`, `.(TMT6plex)C(UniMod:4)K` and `M[147.035]K`.
    """
    core = text.strip("_")
    if core.isalpha() and core.isupper():
        return build_peptide(core)
    sequence, labels = _split_inline(text)
    unmodified = build_peptide(sequence)
    tags = [_inline_tag(unmodified, label) for label in labels if label.text]
    return build_with_summed_masses(sequence, tags)


def _split_inline(text: str) -> tuple[str, list[Label]]:
    """Return the bare sequence and its labels."""
    tokens = _INLINE_TOKEN.findall(text)
    if "".join(tokens) != text:
        raise InvalidPeptide(text)
    sequence = ""
    labels = []
    has_ended = False  # a label after the mark that ends the sequence is on the C-terminus
    for token in tokens:
        if token.startswith(("[", "(")):
            position = len(sequence) + 1 if has_ended else len(sequence)
            labels.append(Label(position, token[1:-1].strip()))
        elif not token.isupper():  # the mark of a terminus
            has_ended = sequence != ""
        elif has_ended:
            raise InvalidPeptide(text)
        else:
            sequence += token
    return sequence, labels


def _inline_tag(unmodified: Peptide, label: Label) -> Tag:
    position, text = label
    if re.fullmatch(r"[+-]\d+([.,]\d*)?", text):  # a shift: +15.995
        return position, text.replace(",", ".")
    if re.fullmatch(r"\d+([.,]\d*)?", text):  # the whole mass of the modified residue: 147.035
        return position, _name_of_whole_mass(unmodified, position, text.replace(",", "."))
    if re.fullmatch(r"([+-][CHNOPS]\d*)+", text):  # a formula, in older Spectronaut: +C2+H3+N+O
        return position, _mass_of_formula(text)
    if position == 1 and re.search(r"N-?term", text, re.IGNORECASE):
        return 0, unimod_name(text)
    return position, unimod_name(text)


def _name_of_whole_mass(unmodified: Peptide, position: int, mass: str) -> str:
    shift = float(mass) - unmodified_mass(unmodified.sequence, position)
    return unimod.by_rounded_mass(shift, unmodified.site(position), unimod.last_digit(mass)).name


def _mass_of_formula(formula: str) -> str:
    composition = {}
    for sign, atom, count in re.findall(r"([+-])([A-Z])(\d*)", formula):
        composition[atom] = int(sign + (count or "1"))
    return f"{monoisotopic_mass(composition):+.5f}"


def parse_fragpipe(sequence: str, assigned: str = "") -> Peptide:
    """Read a bare sequence with its `assigned` modifications: `N-term(42.0106), 4C(57.0214)`."""
    tags = []
    for item in _list_items(assigned, ","):
        parts = _FRAGPIPE_ITEM.fullmatch(item)
        if not parts:
            raise UnknownModification(item)
        tags.append((_position_of(parts, sequence), mass_tag(parts["mass"])))
    return build_peptide(sequence, tags)


def parse_discoverer(sequence: str, modifications: str = "") -> Peptide:
    """Read Proteome Discoverer's `[K].gQmR.[A]` with `N-Term(Prot)(Acetyl); M3(Oxidation)`."""
    flanked = _DISCOVERER_FLANKS.fullmatch(sequence)
    if flanked:
        sequence = flanked["sequence"]
    sequence = sequence.upper()
    tags = []
    for item in _list_items(modifications, ";"):
        parts = _DISCOVERER_ITEM.fullmatch(item)
        if not parts:
            raise UnknownModification(item)
        tags.append((_position_of(parts, sequence), unimod_name(parts["name"])))
    return build_peptide(sequence, tags)


def _list_items(text: str, separator: str) -> list[str]:
    return [item.strip() for item in text.split(separator) if item.strip()]


def _position_of(item: re.Match[str], sequence: str) -> int:
    """Return the position of an item that has either a `position` or a `terminus`, N or C."""
    if item["position"]:
        return int(item["position"])
    if item["terminus"].upper() == "N":
        return 0
    return len(sequence) + 1


def parse_alphadia(sequence: str, names: str = "", sites: str = "") -> Peptide:
    """Read a bare sequence with `Acetyl@Protein_N-term;Oxidation@M` at the sites `0;3`.

    The site -1 is the C-terminus. A lone site may have been saved as a float, as in `3.0`.
    """
    name_list = [name for name in names.split(";") if name]
    site_list = [site for site in sites.split(";") if site]
    are_numbers = all(re.fullmatch(r"-1|\d+(\.0)?", site) for site in site_list)
    if len(name_list) != len(site_list) or not are_numbers:
        raise UnknownModification(f"{names} at {sites}")
    positions = [len(sequence) + 1 if site == "-1" else int(float(site)) for site in site_list]
    unimod_names = map(unimod_name, name_list)
    return build_peptide(sequence, zip(positions, unimod_names, strict=True))


def parse_alphapept(text: str) -> Peptide:
    """Read modifications that stand as lower-case codes before their residue: `aoxMcCpSK`."""
    text = text.removesuffix("_decoy")
    if not re.fullmatch(r"([a-z0-9]*[A-Z])+", text):
        raise InvalidPeptide(text)
    sequence = ""
    tags = []
    for prefix, residue in re.findall(r"([a-z0-9]*)([A-Z])", text):
        sequence += residue
        if not prefix:
            continue
        codes = _ALPHAPEPT_CODE.findall(prefix)
        if "".join(codes) != prefix:
            raise UnknownModification(prefix)
        for code in codes:
            tags.append(_alphapept_tag(code, residue, position=len(sequence)))
    return build_peptide(sequence, tags)


def _alphapept_tag(code: str, residue: str, position: int) -> Tag:
    if code == "pg" and residue == "Q":
        return position, "Gln->pyro-Glu"
    # The modifications of the termini stand before the first and the last residue.
    if code == "a" and position == 1:
        position = 0
    elif code == "am" and position > 1:
        position += 1
    return position, _ALPHAPEPT_NAMES[code]


@cache
def unimod_name(label: str) -> str:
    """Return Unimod's name in `Oxidation (M)`, `Oxidation@M` or `Common Fixed:Oxidation on M`."""
    without_site = _SITE_SUFFIX.sub("", label)
    _category, _, without_category = without_site.partition(":")
    for name in (label, without_site, without_category):
        try:
            return unimod.by_name(name).name
        except UnknownModification:
            continue
    raise UnknownModification(label)


def unmodified_mass(sequence: str, position: int) -> float:
    """Return the mass of the residue or the terminal group at a position, in Da.

    Some formats give the whole mass of a modified one, and not the shift.
    """
    if position == 0:
        return _N_TERMINAL_GROUP_MASS
    if 1 <= position <= len(sequence):
        return RESIDUE_MASS[sequence[position - 1]]
    return _C_TERMINAL_GROUP_MASS


def mass_tag(shift: str) -> str:
    """Return a written mass shift as a tag: with a sign, and with the digits that it had."""
    shift = shift.strip()
    signed = shift if shift.startswith(("+", "-")) else f"+{shift}"
    if unimod.is_mass(signed):
        return signed
    try:
        return f"{float(shift):+.4f}"  # it has an exponent, or starts with its point
    except ValueError:
        raise UnknownModification(shift) from None


def build_with_summed_masses(sequence: str, tags: Iterable[Tag]) -> Peptide:
    """Build a peptide whose mass on residue 1 may be the sum of its own and a terminal one."""
    separate_tags: list[Tag] = []
    for position, tag in tags:
        if position == 1 and unimod.is_mass(tag):
            separate_tags.extend(_split_summed_mass(sequence[:1], tag))
        else:
            separate_tags.append((position, tag))
    return build_peptide(sequence, separate_tags)


@cache
def _split_summed_mass(residue: str, tag: str) -> tuple[Tag, ...]:
    """Return the tags for a mass on residue 1: two if only a sum of usual ones explains it."""
    mass = float(tag)
    digit = unimod.last_digit(tag)
    if _usual_name(mass, residue + N_TERM, digit) is None:
        for terminal in _SUMMED_TERMINAL:
            on_residue = _usual_name(mass - unimod.by_name(terminal).mass, residue, digit)
            if on_residue is not None:
                return ((0, terminal), (1, on_residue))
    return ((1, tag),)


def _usual_name(mass: float, sites: str, digit: float) -> str | None:
    try:
        modification = unimod.by_rounded_mass(mass, sites, digit)
    except UnknownModification:
        return None
    return modification.name if unimod.is_usual(modification) else None
