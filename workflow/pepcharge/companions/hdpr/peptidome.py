"""The neutral masses of a digested proteome."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.peptide import checked_fixed, parse_fixed
from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS, WATER_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.support.errors import InputError

MAX_MISSED_CLEAVAGES = 5
MAX_MASS = 10_000
_BATCH = 100_000  # peptides whose residues are in memory at once
_TERMINI = (N_TERM, C_TERM)
_ALKYLATIONS = ("Carbamidomethyl", "Carboxymethyl", "Methylthio", "Nethylmaleimide", "Propionamide")


@dataclass(frozen=True)
class Digestion:
    """The defaults are the paper's peptidome."""

    enzyme: str = "trypsin"
    missed_cleavages: int = 0
    fixed: str = "Carbamidomethyl (C)"
    variable: str = "none"
    modified_only: bool = False
    min_length: int = 5
    min_mass: float = 600
    max_mass: float = 4000

    def __post_init__(self) -> None:
        find_enzyme(self.enzyme)
        _fixed_shifts(self.fixed)
        if not _variable_sites(self.variable) and self.modified_only:
            raise InputError(
                "variable modifications",
                "only modified peptides are asked for, but no modification is given",
                "Name one, such as 'Phospho (STY)'.",
            )
        if not 0 <= self.missed_cleavages <= MAX_MISSED_CLEAVAGES:
            raise InputError(
                "missed cleavages",
                f"{self.missed_cleavages} is not allowed",
                f"Use 0 to {MAX_MISSED_CLEAVAGES}.",
            )
        if not 0 <= self.min_mass < self.max_mass <= MAX_MASS:
            raise InputError(
                "mass range",
                f"{self.min_mass:g} to {self.max_mass:g} Da is not allowed",
                f"Give a minimum below the maximum, both within 0 to {MAX_MASS:,} Da.",
            )


def peptide_masses(
    proteins: Iterable[str], digestion: Digestion
) -> tuple[np.ndarray, dict[str, int]]:
    """Sorted monoisotopic masses, repeats included, and how many were left out for what reason."""
    fixed, variable = _fixed_shifts(digestion.fixed), _variable_sites(digestion.variable)
    residue_mass = np.full(128, np.nan)
    for letter in AMINO_ACIDS:
        residue_mass[ord(letter)] = RESIDUE_MASS[letter] + fixed.get(letter, 0)
    ends = WATER_MASS + sum(fixed.get(terminus, 0) for terminus in _TERMINI)

    left_out = Counter(too_short=0, nonstandard_residue=0, unmodified=0, outside_mass_range=0)
    kept = [np.empty(0)]
    for batch in _batches(proteins, digestion):
        lengths = np.fromiter(map(len, batch), np.int64, len(batch))
        starts = np.cumsum(lengths) - lengths
        letters = np.frombuffer("".join(batch).encode("ascii"), np.uint8)
        plain = np.add.reduceat(residue_mass[letters], starts) + ends
        long_enough = lengths >= digestion.min_length
        usable = long_enough & np.isfinite(plain)
        left_out["too_short"] += int((~long_enough).sum())
        left_out["nonstandard_residue"] += int((long_enough & ~usable).sum())

        forms = []
        for shift, sites in variable:
            # A fixed modification has taken its sites.
            free = sites - fixed.keys()
            has_site = np.logical_or.reduceat(np.isin(letters, list(map(ord, free))), starts)
            forms.append(plain[usable & (has_site | (not free.isdisjoint(_TERMINI)))] + shift)
        if digestion.modified_only:
            left_out["unmodified"] += int(usable.sum())
        else:
            forms.append(plain[usable])
        masses = np.concatenate(forms)
        inside = (masses >= digestion.min_mass) & (masses <= digestion.max_mass)
        left_out["outside_mass_range"] += int((~inside).sum())
        kept.append(masses[inside])
    return np.sort(np.concatenate(kept)), dict(left_out)


def _batches(proteins: Iterable[str], digestion: Digestion) -> Iterator[list[str]]:
    enzyme = find_enzyme(digestion.enzyme)
    peptides = (
        peptide
        for protein in proteins
        for chain in protein.split("*")  # a stop codon ends a chain
        for peptide in digest(chain, enzyme, digestion.missed_cleavages)
    )
    while batch := list(islice(peptides, _BATCH)):
        yield batch


def _placed(text: str, source: str) -> list[tuple[str, unimod.Modification]]:
    pairs = [
        (site, unimod.by_name(name)) for site, name in dict.fromkeys(checked_fixed(text, source))
    ]
    for item in map(str.strip, text.split(";")):
        # A bare name goes on cysteine, which is not what `Phospho` or `TMT6plex` alone means.
        bare = item.lower() not in ("", "none") and not re.search(r"\s\(.+\)$", item)
        if bare and parse_fixed(item)[0][1] not in _ALKYLATIONS:
            raise InputError(
                source, f"{item!r} names no site", "Give the sites, as in 'Phospho (STY)'."
            )
    for site, entry in pairs:
        if site not in (*AMINO_ACIDS, *_TERMINI):
            raise InputError(
                source,
                f"{entry.name} cannot go on {site}",
                "Give its sites, as in 'Phospho (STY)'.",
            )
    return pairs


def _fixed_shifts(text: str) -> dict[str, float]:
    shifts: dict[str, float] = {}
    for site, entry in _placed(text, "fixed modifications"):
        if site in shifts:
            raise InputError("fixed modifications", f"two share a site in {text!r}", "Keep one.")
        shifts[site] = entry.mass
    return shifts


def _variable_sites(text: str) -> list[tuple[float, set[str]]]:
    sites: dict[unimod.Modification, set[str]] = {}
    for site, entry in _placed(text, "variable modifications"):
        sites.setdefault(entry, set()).add(site)
    return [(entry.mass, where) for entry, where in sites.items()]
