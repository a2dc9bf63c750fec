"""MaxQuant's modified sequences."""

import re

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, build_peptide
from pepcharge.chemistry.unimod import UnknownModification

_TOKEN = re.compile(r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|[A-Z]+|p|_")
_USUAL_NAMES = "Oxidation,Acetyl,Phospho,Deamidation,Carbamidomethyl"


def parse_sequence(text: str, modifications: str = "") -> Peptide:
    """Read `_(ac)AM(ox)pSK_` or `_AM(Oxidation (M))K_`, given the row's `Modifications`."""
    core = text.strip("_")
    if core.isalpha() and core.isupper():
        return build_peptide(core)
    tokens = _TOKEN.findall(text)
    if "".join(tokens) != text:
        raise InvalidPeptide(text)
    sequence, closed, labels = "", False, []
    for token in tokens:
        if token == "_":
            closed = bool(sequence)
        elif token == "p":
            labels.append((len(sequence) + 1, "Phospho"))
        elif token[0] == "(":
            labels.append((len(sequence) + closed, token[1:-1]))
        else:
            sequence += token
    bare = build_peptide(sequence)
    tags = [
        (position, name)
        for position, label in labels
        for name in _unimod_names(label, modifications, bare.site(position))
    ]
    return build_peptide(sequence, tags)


def _unimod_names(label: str, modifications: str, site: str) -> list[str]:
    if len(label) != 2 or label != label.lower():
        return _parts(label)
    # A short label is the first two letters of a name, so several names can share it.
    listed = [name.strip().lstrip("0123456789").strip() for name in modifications.split(",")]
    names = [name for name in listed if name[:2].lower() == label] or [
        name for name in _USUAL_NAMES.split(",") if not modifications and name[:2].lower() == label
    ]
    if len(names) > 1:
        names = [name for name in names if set(site) & set(_sites(name))]
    candidates = {tuple(_parts(name)) for name in names}
    if len(candidates) != 1:
        raise UnknownModification(f"({label})")
    return list(candidates.pop())


def _sites(name: str) -> str:
    """Those in the name, as in `GlyGly (K)`; else all that Unimod allows."""
    stated = re.search(r" \(([A-Z]+)\)$", name)
    return stated[1] if stated else unimod.by_name(_parts(name)[0]).sites


def _parts(name: str) -> list[str]:
    """Unimod names for `Oxidation (M)` or `Lys8+TMT6`."""
    bare = re.sub(r"\s+\([^()]*\)$|-(Lys|Nter)\d*[NC]?$", "", name)
    for parts in ([bare], bare.split("+")):
        try:
            return [unimod.by_name(part).name for part in parts]
        except UnknownModification:
            continue
    raise UnknownModification(name)
