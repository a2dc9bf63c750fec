"""How engines write a modified peptide. Parsers raise InvalidPeptide or UnknownModification."""

import re
from collections.abc import Iterable
from functools import cache

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import monoisotopic_mass
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, build_peptide
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import UnknownModification

# What is on the N-terminus when an engine that has no place for one writes it on residue 1.
USUALLY_TERMINAL = (
    *("Acetyl", "TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex", "Dimethyl", "Carbamyl"),
    *("Formyl", "TMT2plex", "TMT", "Dimethyl:2H(4)", "Dimethyl:2H(6)13C(2)"),
)
_HYDROGEN, _HYDROXYL = monoisotopic_mass({"H": 1}), monoisotopic_mass({"H": 1, "O": 1})
_ROUND = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_TOKEN = re.compile(rf"[A-Z]+|\[(?:[^\[\]]|\[[^\[\]]*\])*\]|{_ROUND}|[-_.nc]")
_FLANKED = re.compile(r"\[?[A-Z-]+\]?\.([A-Za-z]+)\.\[?[A-Z-]+\]?")
_ALPHAPEPT = {
    "ox": "Oxidation",
    "deam": "Deamidated",
    "cm": "Pyro-carbamidomethyl",
    "c": "Carbamidomethyl",
    "pg": "",  # depends on the residue
    "p": "Phospho",
    "am": "Amidated",
    "a": "Acetyl",
    "tmt0": "TMT",
    "tmt2": "TMT2plex",
    "tmt6": "TMT6plex",
    "itraq4": "iTRAQ4plex",
    "itraq8": "iTRAQ8plex",
    **{label: label for label in ("arg6", "arg10", "lys4", "lys6", "lys8")},
}


def parse_inline(text: str) -> Peptide:
    """Modifications in brackets where they sit, by name, accession or mass:
    `_[Acetyl (Protein N-term)]M[+16]K_`, `.(TMT6plex)C(UniMod:4)K`, `M[147.035]K`."""
    if (core := text.strip("_")).isalpha() and core.isupper():
        return build_peptide(core)
    tokens = _TOKEN.findall(text)
    if "".join(tokens) != text:
        raise InvalidPeptide(text)
    sequence, closed, labels = "", False, []
    for token in tokens:
        if token[0] in "[(":
            labels.append((len(sequence) + closed, token[1:-1].strip()))
        elif token.isupper() and not closed:
            sequence += token
        elif token.isupper():
            raise InvalidPeptide(text)
        else:
            closed = bool(sequence)
    build_peptide(sequence)
    return with_tags(sequence, [_tag(sequence, *label) for label in labels if label[1]])


def _tag(sequence: str, position: int, label: str) -> tuple[int, str]:
    if re.fullmatch(r"[+-]?\d+([.,]\d*)?", label):
        number = label.replace(",", ".")
        if number[0] in "+-":
            return position, number
        shift = float(number) - unmodified_mass(sequence, position)
        site = Peptide(sequence).site(position)
        return position, unimod.by_rounded_mass(shift, site, unimod.last_digit(number)).name
    if re.fullmatch(r"([+-][CHNOPS]\d*)+", label):  # older Spectronaut: +C2+H3+N+O
        atoms = re.findall(r"([+-])([A-Z])(\d*)", label)
        formula = {atom: int(sign + (count or "1")) for sign, atom, count in atoms}
        return position, f"{monoisotopic_mass(formula):+.5f}"
    if position == 1 and re.search(r"N-?term", label, re.IGNORECASE):
        position = 0
    return position, known_name(label)


def known_name(label: str) -> str:
    """Unimod's name in `Oxidation (M)`, `Oxidation@M` or `Common Variable:Oxidation on M`."""
    bare = re.sub(r"\s+\([^()]*\)$|@.*| on \S+$", "", label)
    for name in (label, bare, bare.partition(":")[2]):
        try:
            return unimod.by_name(name).name
        except UnknownModification:
            continue
    raise UnknownModification(label)


def unmodified_mass(sequence: str, position: int) -> float:
    """Of a residue or terminal group, for formats that give the whole mass of a modified one."""
    if 0 < position <= len(sequence):
        return RESIDUE_MASS[sequence[position - 1]]
    return _HYDROXYL if position else _HYDROGEN


def signed(number: str) -> str:
    """A mass shift as a tag, with the digits that it was written with."""
    number = number.strip()
    if not unimod.is_mass(text := number if number[:1] in "+-" else f"+{number}"):
        try:
            return f"{float(number):+.4f}"
        except ValueError:
            raise UnknownModification(number) from None
    return text


def with_tags(sequence: str, tags: Iterable[tuple[int, str]]) -> Peptide:
    """`build_peptide`, where a mass on residue 1 may be the sum of its own and a terminal one."""
    placed = []
    for position, tag in tags:
        summed = position == 1 and unimod.is_mass(tag) and _split_sum(sequence[:1], tag)
        placed += summed or [(position, tag)]
    return build_peptide(sequence, placed)


@cache
def _split_sum(residue: str, tag: str) -> list[tuple[int, str]]:
    def usual(mass: float, sites: str) -> str | None:
        try:
            entry = unimod.by_rounded_mass(mass, sites, unimod.last_digit(tag))
        except UnknownModification:
            return None
        return entry.name if unimod.is_usual(entry) else None

    if not usual(float(tag), residue + unimod.N_TERM):
        for terminal in USUALLY_TERMINAL[:6]:
            if own := usual(float(tag) - unimod.by_name(terminal).mass, residue):
                return [(0, terminal), (1, own)]
    return []


def parse_fragpipe(sequence: str, assigned: str = "") -> Peptide:
    """`assigned` is like `N-term(42.0106), 4C(57.0214)`."""
    termini = {"n-term": 0, "c-term": len(sequence) + 1}
    tags = []
    for item in filter(None, map(str.strip, assigned.split(","))):
        parts = re.fullmatch(r"(?:(\d+)[A-Z]|([nNcC]-term))\((-?[\d.]+)\)", item)
        if not parts:
            raise UnknownModification(item)
        tags.append((int(parts[1]) if parts[1] else termini[parts[2].lower()], signed(parts[3])))
    return build_peptide(sequence, tags)


def parse_discoverer(sequence: str, modifications: str = "") -> Peptide:
    """`[K].gQmR.[A]` with `N-Term(Prot)(Acetyl); M3(Oxidation)`."""
    flanked = _FLANKED.fullmatch(sequence)
    sequence = (flanked[1] if flanked else sequence).upper()
    termini = {"N": 0, "C": len(sequence) + 1}
    tags = []
    for item in filter(None, map(str.strip, modifications.split(";"))):
        parts = re.fullmatch(r"(?:[A-Z](\d+)|([NC])-[Tt]erm(?:\(Prot\))?)\((.+)\)", item)
        if not parts:
            raise UnknownModification(item)
        tags.append((int(parts[1]) if parts[1] else termini[parts[2]], known_name(parts[3])))
    return build_peptide(sequence, tags)


def parse_alphadia(sequence: str, names: str = "", sites: str = "") -> Peptide:
    """`Acetyl@Protein_N-term;Oxidation@M` at `0;3`, where -1 is the C-terminus."""
    labels, places = (list(filter(None, text.split(";"))) for text in (names, sites))
    if len(labels) != len(places) or not all(re.fullmatch(r"-1|\d+(\.0)?", p) for p in places):
        raise UnknownModification(f"{names} at {sites}")
    positions = (len(sequence) + 1 if place == "-1" else int(float(place)) for place in places)
    return build_peptide(sequence, zip(positions, map(known_name, labels), strict=True))


def parse_alphapept(text: str) -> Peptide:
    """Lower-case prefixes, as in `aoxMcCpSK`."""
    text = text.removesuffix("_decoy")
    if not re.fullmatch(r"([a-z0-9]*[A-Z])+", text):
        raise InvalidPeptide(text)
    residues = re.findall(r"([a-z0-9]*)([A-Z])", text)
    known = "|".join(sorted(_ALPHAPEPT, key=len, reverse=True))
    tags = []
    for position, (prefix, residue) in enumerate(residues, 1):
        codes = re.findall(known, prefix) if prefix else []
        if "".join(codes) != prefix:
            raise UnknownModification(prefix)
        for code in codes:
            name = _ALPHAPEPT[code] or f"{'Gln' if residue == 'Q' else 'Glu'}->pyro-Glu"
            terminal = {"a": 0} if position == 1 else {"am": position + 1}
            tags.append((terminal.get(code, position), name))
    return build_peptide("".join(residue for _, residue in residues), tags)
