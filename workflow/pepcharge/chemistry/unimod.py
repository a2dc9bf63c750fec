"""Modifications by Unimod name, accession or mass, from the packaged table."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from pepcharge.chemistry.elements import Composition, monoisotopic_mass

N_TERM, C_TERM = "^", "$"

# Among modifications of one mass, these are what a search engine's number means in practice.
_USUAL = (1, 4, 7, 21, 27, 28, 35, 121, 737, 2016, 214, 730, 259, 267, 188, 36, 34, 108, 39)
# What search engines, MaxQuant above all, call some of them.
_ALIASES = {
    "deamidation": 7,
    "glygly": 121,
    "hydroxyproline": 35,
    "n-ethylmaleimide": 108,
    "nem": 108,
    "phosphorylation": 21,
    "acetylation": 1,
    "lys4": 481,
    "lys6": 188,
    "lys8": 259,
    "arg6": 188,
    "arg10": 267,
    "tmt6": 737,
    "tmt10": 737,
    "tmt10plex": 737,
    "tmt11plex": 737,
    "tmt16plex": 2016,
    "tmt18plex": 2016,
}


class UnknownModification(ValueError):
    """Its argument is the modification as it was written."""


@dataclass(frozen=True)
class Modification:
    accession: int
    name: str
    sites: str
    common: bool
    formula: str

    @cached_property
    def composition(self) -> Composition:
        return {atom: int(n) for atom, n in (part.split(":") for part in self.formula.split())}

    @cached_property
    def mass(self) -> float:
        return monoisotopic_mass(self.composition)


@cache
def _by_key() -> dict[str, Modification]:
    names, synonyms = {}, {}
    for line in Path(__file__).with_name("unimod.tsv").read_text("utf-8").splitlines()[3:]:
        accession, name, synonym, sites, common, formula = line.split("\t")
        entry = Modification(int(accession), name, sites, common == "1", formula)
        names[name.lower()] = names[f"unimod:{accession}"] = entry
        if synonym:
            synonyms[synonym.lower()] = entry
    return synonyms | {alias: names[f"unimod:{n}"] for alias, n in _ALIASES.items()} | names


@cache
def modifications() -> tuple[Modification, ...]:
    """All of Unimod, the likeliest first."""
    return tuple(
        sorted(
            set(_by_key().values()),
            key=lambda entry: (entry.accession not in _USUAL, not entry.common, entry.accession),
        )
    )


def by_name(text: str) -> Modification:
    """`Oxidation`, `U:Oxidation` or `UNIMOD:35`, in any case."""
    try:
        return _by_key()[text.strip().lower().removeprefix("u:")]
    except KeyError:
        raise UnknownModification(text) from None


@cache
def by_mass(mass: float, sites: str, tolerance: float = 0.002) -> Modification:
    """The likeliest modification of this mass that Unimod allows on one of `sites`."""
    for entry in modifications():
        if abs(entry.mass - mass) <= tolerance and not set(sites).isdisjoint(entry.sites):
            return entry
    raise UnknownModification(f"{mass:+.4f}")


@cache
def resolve(text: str, sites: str) -> Modification:
    """A name, an accession or a signed mass, which is trusted to the digits that it has."""
    number = re.fullmatch(r"[+-]\d+(?:\.(\d*))?", text.strip())
    if not number:
        return by_name(text)
    digits = len(number[1] or "")
    entry = by_mass(float(text), sites, max(0.002, 0.6 * 10.0**-digits))
    # Dozens of rare modifications share each whole number.
    if digits < 2 and entry.accession not in _USUAL:
        raise UnknownModification(text)
    return entry
