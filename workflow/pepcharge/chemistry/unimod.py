"""Modifications by Unimod name, accession or mass, from the packaged table."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from pepcharge.chemistry.elements import Composition, monoisotopic_mass

N_TERM, C_TERM = "^", "$"

# Among modifications of one mass, these are what a search engine's number means in practice.
_USUAL = (1, 4, 7, 21, 27, 28, 35, 121, 737, 2016, 214, 730, 259, 267, 188, 36, 34, 108, 39)
_FINEST = 1.2e-4  # engines cut masses off after four decimals
# What search engines, UniProt and PSI-MOD call some of them.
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
    **dict.fromkeys(("tmt6-plex", "tmt11"), 737),
    **dict.fromkeys(("tmt16", "tmt18", "tmtpro16plex", "tmtpro18plex"), 2016),
    **dict.fromkeys(("carbamidomethylation", "cam", "mod:00397", "mod:01060"), 4),
    **dict.fromkeys(("hydroxylation", "oxi", "mod:00425", "mod:00719"), 35),
    **dict.fromkeys(("phosphoserine", "phosphothreonine", "phosphotyrosine", "mod:00696"), 21),
    **dict.fromkeys(("mod:00046", "mod:00047", "mod:00048"), 21),
    **dict.fromkeys(("n6-acetyllysine", "mod:00394"), 1),
    **{
        f"n-acetyl{residue}": 1
        for residue in ("alanine", "glycine", "methionine", "serine", "threonine", "valine")
    },
    "mod:00400": 7,
    "methylation": 34,
    "dimethylation": 36,
    "trimethylation": 37,
    "formylation": 122,
    "ammonia loss": 385,
    "water loss": 23,
    "sodium": 30,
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
            key=lambda entry: (
                (*_USUAL, entry.accession).index(entry.accession),
                not entry.common,
                entry.accession,
            ),
        )
    )


@cache
def by_name(text: str) -> Modification:
    """`Oxidation`, `U:Oxidation` or `UNIMOD:35`, in any case."""
    try:
        return _by_key()[text.strip().lower().removeprefix("u:")]
    except KeyError:
        raise UnknownModification(text) from None


@cache
def by_mass(
    mass: float, sites: str, tolerance: float = 0.002, rounding: float = _FINEST
) -> Modification:
    """The modification nearest in mass that Unimod allows on one of `sites`.

    Those within the `rounding` of the number cannot be told apart, and the likeliest is taken.
    """
    near = [
        entry
        for entry in modifications()
        if abs(entry.mass - mass) <= tolerance and not set(sites).isdisjoint(entry.sites)
    ]
    if not near:
        raise UnknownModification(f"{mass:+.4f}")
    return min(near, key=lambda entry: max(round(abs(entry.mass - mass), 6), rounding))


@cache
def last_digit(number: str) -> float:
    """The precision that a number is written to. Zeros after two decimals are padding."""
    decimals = number.strip().partition(".")[2]
    return 10.0 ** -len(decimals[:2] + decimals[2:].rstrip("0"))


def by_rounded_mass(mass: float, sites: str, digit: float) -> Modification:
    rounding = max(_FINEST, 0.7 * digit)
    entry = by_mass(mass, sites, max(0.002, rounding), rounding)
    # Dozens of rare modifications share each whole number.
    if digit > 0.05 and entry.accession not in _USUAL:
        raise UnknownModification(f"{mass:+g}")
    return entry


@cache
def resolve(text: str, sites: str) -> Modification:
    """A name, an accession or a signed mass, which is trusted to the digits that it has."""
    if not is_mass(text):
        return by_name(text)
    return by_rounded_mass(float(text), sites, last_digit(text))


@cache
def is_mass(text: str) -> bool:
    return bool(re.fullmatch(r"[+-]\d+(?:\.\d*)?", text.strip()))


def is_usual(entry: Modification) -> bool:
    return entry.accession in _USUAL
