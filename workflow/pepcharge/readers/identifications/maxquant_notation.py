"""Reading MaxQuant's modified sequences.

A label in parentheses follows its residue. It is a modification's whole name, as in
`_AM(Oxidation (M))K_`, or in older versions the name's first two letters, as in `_AM(ox)K_`. There
phosphorylation may also be a `p` before its residue.
"""

import re
from functools import cache

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, build_peptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.identifications.notations import IN_PARENTHESES, Label

_TOKEN = re.compile(rf"{IN_PARENTHESES}|[A-Z]+|p|_")
# What short labels are taken to mean in a table that has no column `Modifications`.
_USUAL_NAMES = ("Oxidation", "Acetyl", "Phospho", "Deamidation", "Carbamidomethyl")
# What follows a name: its sites, as in `GlyGly (K)`, or a site and channel, as in `TMT6-Lys126`.
_NAME_SUFFIX = re.compile(r"\s+\([^()]*\)$|-(Lys|Nter)\d*[NC]?$")


def parse_sequence(text: str, modifications: str = "") -> Peptide:
    """Read `_(ac)AM(ox)pSK_` or `_AM(Oxidation (M))K_`, given the row's `Modifications`."""
    core = text.strip("_")
    if core.isalpha() and core.isupper():
        return build_peptide(core)
    sequence, labels = _split_labels(text)
    unmodified = build_peptide(sequence)
    tags = []
    for position, label in labels:
        if len(label) == 2 and label == label.lower():
            names = _expand_short_label(label, modifications, unmodified.site(position))
        else:
            names = _unimod_names(label)
        for name in names:
            tags.append((position, name))
    return build_peptide(sequence, tags)


def _split_labels(text: str) -> tuple[str, list[Label]]:
    """Return the bare sequence and its labels."""
    tokens = _TOKEN.findall(text)
    if "".join(tokens) != text:
        raise InvalidPeptide(text)
    sequence = ""
    labels = []
    has_ended = False  # a label after the closing underscore is on the C-terminus
    for token in tokens:
        if token == "_":
            has_ended = sequence != ""
        elif token == "p":
            labels.append(Label(len(sequence) + 1, "Phospho"))
        elif token.startswith("("):
            position = len(sequence) + 1 if has_ended else len(sequence)
            labels.append(Label(position, token[1:-1]))
        else:
            sequence += token
    return sequence, labels


@cache
def _expand_short_label(label: str, modifications: str, sites: str) -> tuple[str, ...]:
    """Return the Unimod names for a label of two letters, on a position that has these `sites`.

    `modifications` lists the row's whole names, as in `Acetyl (Protein N-term),2 Oxidation (M)`.
    """
    if modifications:
        listed = [item.strip().lstrip("0123456789").strip() for item in modifications.split(",")]
    else:
        listed = list(_USUAL_NAMES)
    candidates = [name for name in listed if name[:2].lower() == label]
    if len(candidates) > 1:  # `gl` is both `Gln->pyro-Glu` and `GlyGly (K)`
        candidates = [name for name in candidates if set(sites) & set(_allowed_sites(name))]
    meanings = {_unimod_names(name) for name in candidates}
    if len(meanings) != 1:
        raise UnknownModification(f"({label})")
    return meanings.pop()


def _allowed_sites(name: str) -> str:
    """Return the residues in the name, as in `GlyGly (K)`, or else all that Unimod allows."""
    in_name = re.search(r" \((?P<residues>[A-Z]+)\)$", name)
    if in_name:
        return in_name["residues"]
    return unimod.by_name(_unimod_names(name)[0]).sites


@cache
def _unimod_names(name: str) -> tuple[str, ...]:
    """Return the one Unimod name for `Oxidation (M)`, or the two for `Lys8+TMT6`."""
    bare = _NAME_SUFFIX.sub("", name)
    # The whole name is tried first, because some of Unimod's own have a plus sign.
    for parts in ([bare], bare.split("+")):
        try:
            return tuple(unimod.by_name(part).name for part in parts)
        except UnknownModification:
            continue
    raise UnknownModification(name)
