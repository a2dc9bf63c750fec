"""Looking up modifications by Unimod name, accession or mass.

The table is `unimod.tsv`, which `tools/build_unimod.py` makes from Unimod's own database. A string
of `sites` has a character for each: a residue's letter, N_TERM or C_TERM.
"""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from pepcharge.chemistry.elements import Composition, monoisotopic_mass

N_TERM = "^"
C_TERM = "$"

# Among modifications of one mass, these are what a search engine's number means in practice. The
# likeliest come first.
_USUAL = (
    "Acetyl",
    "Carbamidomethyl",
    "Deamidated",
    "Phospho",
    "Glu->pyro-Glu",
    "Gln->pyro-Glu",
    "Oxidation",
    "GG",
    "TMT6plex",
    "TMTpro",
    "iTRAQ4plex",
    "iTRAQ8plex",
    "Label:13C(6)15N(2)",
    "Label:13C(6)15N(4)",
    "Label:13C(6)",
    "Dimethyl",
    "Methyl",
    "Nethylmaleimide",
    "Methylthio",
)

# By Unimod name, what search engines, UniProt and PSI-MOD call the modification, in lower case.
_ALIASES = {
    "Acetyl": (
        "acetylation",
        "mod:00394",
        "n6-acetyllysine",
        "n-acetylalanine",
        "n-acetylglycine",
        "n-acetylmethionine",
        "n-acetylserine",
        "n-acetylthreonine",
        "n-acetylvaline",
    ),
    "Ammonia-loss": ("ammonia loss",),
    "Carbamidomethyl": ("carbamidomethylation", "cam", "mod:00397", "mod:01060"),
    "Cation:Na": ("sodium",),
    "Deamidated": ("deamidation", "mod:00400"),
    "Dehydrated": ("water loss",),
    "Dimethyl": ("dimethylation",),
    "Formyl": ("formylation",),
    "GG": ("glygly",),
    "Label:13C(6)": ("lys6", "arg6"),
    "Label:13C(6)15N(2)": ("lys8",),
    "Label:13C(6)15N(4)": ("arg10",),
    "Label:2H(4)": ("lys4",),
    "Methyl": ("methylation",),
    "Nethylmaleimide": ("n-ethylmaleimide", "nem"),
    "Oxidation": ("hydroxylation", "hydroxyproline", "oxi", "mod:00425", "mod:00719"),
    "Phospho": (
        "phosphorylation",
        "phosphoserine",
        "phosphothreonine",
        "phosphotyrosine",
        "mod:00046",
        "mod:00047",
        "mod:00048",
        "mod:00696",
    ),
    "TMT6plex": ("tmt6", "tmt6-plex", "tmt10", "tmt10plex", "tmt11", "tmt11plex"),
    "TMTpro": ("tmt16", "tmt16plex", "tmtpro16plex", "tmt18", "tmt18plex", "tmtpro18plex"),
    "Trimethyl": ("trimethylation",),
}

_HEADER_LINES = 3  # of unimod.tsv: two of its licence, and the names of the columns
_TOLERANCE = 0.002  # Da, for a mass that is written with all its digits
_FINEST_ROUNDING = 1.2e-4  # Da; engines cut masses off after four decimals
_ROUNDING_PER_DIGIT = 0.7  # rounding moves a number by half its last digit; the rest is a margin
_COARSE_DIGIT = 0.05  # a last digit above this means one decimal or none


class UnknownModification(ValueError):
    """A modification that is not in Unimod. The argument is the modification as it was written."""


@dataclass(frozen=True)
class Modification:
    """An entry of Unimod."""

    accession: int
    name: str
    sites: str  # where Unimod allows it
    common: bool  # whether Unimod shows it by default on any site
    formula: str  # the atoms that it adds, such as `C:2 H:2 O:1`; a negative count is a loss

    @cached_property
    def composition(self) -> Composition:
        atoms = {}
        for term in self.formula.split():
            atom, count = term.split(":")
            atoms[atom] = int(count)
        return atoms

    @cached_property
    def mass(self) -> float:
        """The monoisotopic mass that it adds, in Da."""
        return monoisotopic_mass(self.composition)


@cache
def _by_spelling() -> dict[str, Modification]:
    """Return the modifications by every name and accession that they go by, in lower case."""
    lines = Path(__file__).with_name("unimod.tsv").read_text("utf-8").splitlines()
    names = {}
    synonyms = {}
    for line in lines[_HEADER_LINES:]:
        accession, name, synonym, sites, common, formula = line.split("\t")
        modification = Modification(int(accession), name, sites, common == "1", formula)
        names[name.lower()] = modification
        names[f"unimod:{accession}"] = modification
        if synonym:
            synonyms[synonym.lower()] = modification
    aliases = {}
    for name, spellings in _ALIASES.items():
        for spelling in spellings:
            aliases[spelling] = names[name.lower()]
    # Where two modifications share a spelling, the dictionary further right wins.
    return synonyms | aliases | names


@cache
def modifications() -> tuple[Modification, ...]:
    """Return all of Unimod, the likeliest first: the usual ones, the common ones, and the rest."""

    def rarity(modification: Modification) -> tuple[int, bool, int]:
        rank = _USUAL.index(modification.name) if is_usual(modification) else len(_USUAL)
        return rank, not modification.common, modification.accession

    return tuple(sorted(set(_by_spelling().values()), key=rarity))


def is_usual(modification: Modification) -> bool:
    """Say whether this is one of the few modifications that searches usually allow."""
    return modification.name in _USUAL


@cache
def by_name(text: str) -> Modification:
    """Return the modification called `Oxidation`, `U:Oxidation` or `UNIMOD:35`, in any case."""
    spelling = text.strip().lower().removeprefix("u:")
    try:
        return _by_spelling()[spelling]
    except KeyError:
        raise UnknownModification(text) from None


@cache
def by_mass(
    mass: float, sites: str, tolerance: float = _TOLERANCE, rounding: float = _FINEST_ROUNDING
) -> Modification:
    """Return the modification nearest in mass that Unimod allows on one of `sites`.

    It must be within `tolerance` of `mass`. Those within the `rounding` of the number cannot be
    told apart, and the likeliest of them is taken. All three are in Da.
    """

    def is_candidate(modification: Modification) -> bool:
        is_allowed = not set(sites).isdisjoint(modification.sites)
        return is_allowed and abs(modification.mass - mass) <= tolerance

    def distance(modification: Modification) -> float:
        # Rounding makes isomers tie exactly, whatever order their atoms were summed in.
        return max(round(abs(modification.mass - mass), 6), rounding)

    candidates = list(filter(is_candidate, modifications()))
    if not candidates:
        raise UnknownModification(f"{mass:+.4f}")
    return min(candidates, key=distance)  # of several that tie, the first is the likeliest


def by_rounded_mass(mass: float, sites: str, digit: float) -> Modification:
    """Return the modification of a mass whose last written digit is worth `digit` Da."""
    rounding = max(_FINEST_ROUNDING, _ROUNDING_PER_DIGIT * digit)
    modification = by_mass(mass, sites, max(_TOLERANCE, rounding), rounding)
    # Dozens of rare modifications share each whole number.
    if digit > _COARSE_DIGIT and not is_usual(modification):
        raise UnknownModification(f"{mass:+g}")
    return modification


@cache
def resolve(text: str, sites: str) -> Modification:
    """Return the modification of a name, an accession or a signed mass.

    A mass is trusted to the digits that it has, and must fit one of `sites`.
    """
    if is_mass(text):
        return by_rounded_mass(float(text), sites, last_digit(text))
    return by_name(text)


@cache
def is_mass(text: str) -> bool:
    """Say whether the text is a signed number, such as `+15.995`."""
    return bool(re.fullmatch(r"[+-]\d+(?:\.\d*)?", text.strip()))


@cache
def last_digit(number: str) -> float:
    """Return what the last digit of a written number is worth: 0.001 for `15.995`.

    Zeros after the second decimal are padding, so `57.0200` gives 0.01.
    """
    _whole, _point, decimals = number.strip().partition(".")
    significant = decimals[:2] + decimals[2:].rstrip("0")
    return 10.0 ** -len(significant)
