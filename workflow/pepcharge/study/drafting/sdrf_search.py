"""The enzyme and the modifications that an SDRF states, as the built-in search takes them.

Such a cell is a list of terms, like `NT=Phospho;AC=UNIMOD:21;TA=S,T;MT=Variable`. NT is the name,
AC the accession, TA the target residues, PP the position, and MT whether it is fixed or variable.
Each function adds to `notes` what it had to assume or leave out.
"""

import re
from typing import NamedTuple

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.study.sheet import Row
from pepcharge.support.errors import InputError

_ENZYME_SYNONYMS = {"glutamyl endopeptidase": "GluC", "v8-e": "GluC", "lys-c/p": "LysC"}
_TERM = re.compile(r"(?:^|;)\s*([A-Za-z]{2})\s*=([^;]*)")
_TERMINUS = re.compile(r"(?P<protein>Protein )?(?P<end>[NC])-term", re.IGNORECASE)
# A capital that stands alone, and so is not the N of `N-term`.
_RESIDUE = re.compile(r"(?<![\w-])[A-Z](?![\w-])")


class _Modification(NamedTuple):
    name: str  # in Unimod
    site: str  # residues such as `ST`, or a terminus such as `Protein N-term`
    is_fixed: bool

    def __str__(self) -> str:
        return f"{self.name} ({self.site})"


def parse_terms(cell: str) -> dict[str, str]:
    """Return the values of `NT=Trypsin;AC=MS:1001251` by key. A bare name counts as NT."""
    pairs = _TERM.findall(cell)
    if not pairs:
        return {"NT": cell}
    return {key.upper(): value.strip() for key, value in pairs}


def enzyme_name(cells: list[str], notes: list[str]) -> str:
    """Return the sheet's `enzyme`: the first of those in the cells, or a blank."""
    names = []
    for cell in cells:
        name = parse_terms(cell).get("NT", cell)
        try:
            name = find_enzyme(_ENZYME_SYNONYMS.get(name.lower(), name)).name
        except InputError:
            notes.append(f"The built-in search does not know the enzyme {name!r}.")
        names.append(name)
    if len(names) > 1:
        notes.append(f"Of the enzymes {', '.join(names)}, the sheet has the first.")
    return names[0] if names else ""


def modification_columns(cells: list[str], channels: list[str], notes: list[str]) -> Row:
    """Return the sheet's `cysteine`, `fixed_modifications` and `variable_modifications`.

    `channels` are the file's labels, such as TMT126.
    """
    modifications = []
    for cell in cells:
        modifications += _read_modification(parse_terms(cell), notes)
    label = _isobaric_label(channels)
    label_is_stated = any(entry.name.startswith(("TMT", "iTRAQ")) for entry in modifications)
    if label and not label_is_stated:
        notes.append(f"The channels' names imply {label}, on lysine and the N-terminus.")
        modifications.append(_Modification(label, "K", is_fixed=True))
        modifications.append(_Modification(label, "N-term", is_fixed=True))

    on_cysteine = []
    fixed = []
    variable = []
    for modification in modifications:
        if not modification.is_fixed:
            variable.append(str(modification))
        elif modification.site == "C":
            on_cysteine.append(modification.name)
        else:
            fixed.append(str(modification))
    # A blank means the search's default, which is right only if the SDRF says nothing at all.
    if_unlisted = "none" if cells else ""
    return {
        "cysteine": on_cysteine[0] if on_cysteine else if_unlisted,
        "fixed_modifications": "; ".join(fixed),
        "variable_modifications": "; ".join(variable) or if_unlisted,
    }


def _read_modification(terms: dict[str, str], notes: list[str]) -> list[_Modification]:
    """Return one cell's modification on its residues and on its terminus, where it has them."""
    name = _unimod_name(terms)
    if not name:
        notes.append(f"The modification {terms.get('NT', '')!r} is not in Unimod: left out.")
        return []
    position = terms.get("PP", "")
    targets = terms.get("TA", "")
    terminus = _TERMINUS.search(f"{position} {targets}")
    residues = "".join(_RESIDUE.findall(targets))
    if terminus and residues and "term" in position.lower():
        notes.append(f"{name} on a terminal {residues} cannot be searched for: left out.")
        return []

    is_fixed = terms.get("MT", "").lower() == "fixed"
    sites = []
    if residues:
        sites.append(residues)
    if terminus:
        site = f"{terminus['end'].upper()}-term"
        if terminus["protein"]:
            site = f"Protein {site}"
            is_fixed = False  # a fixed modification would go on every peptide's terminus
        sites.append(site)
    if not sites and name == "Carbamidomethyl":
        sites.append("C")
    if not sites:
        notes.append(f"{name} names no site: left out.")
    return [_Modification(name, site, is_fixed) for site in sites]


def _unimod_name(terms: dict[str, str]) -> str:
    """Look the modification up by name and then by accession, which is mistyped more often."""
    number = terms.get("AC", "").lower().removeprefix("unimod:")
    for text in (terms.get("NT", ""), f"unimod:{number}"):
        try:
            return unimod.by_name(text).name
        except unimod.UnknownModification:
            continue
    return ""


def _isobaric_label(channels: list[str]) -> str:
    """Return the Unimod name of the tag. The larger kits are known by their further channels."""
    text = " ".join(channels).upper()
    if "TMT" in text:
        return "TMTpro" if re.search(r"PRO|13[2-5]", text) else "TMT6plex"
    if "ITRAQ" in text:
        return "iTRAQ8plex" if re.search(r"113|118|119|121", text) else "iTRAQ4plex"
    return ""
