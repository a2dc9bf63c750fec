"""Digesting a proteome in silico, to get the neutral masses of its peptides."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.peptide import checked_fixed, parse_fixed
from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS, WATER_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.support.errors import InputError

MAX_MISSED_CLEAVAGES = 5
MAX_MASS = 10_000  # Da

_BATCH_SIZE = 100_000  # peptides whose residues are in memory at once
_ASCII_CODES = 128
_TERMINI = (N_TERM, C_TERM)

# These may be named without a site, which then is cysteine.
_ALKYLATIONS = ("Carbamidomethyl", "Carboxymethyl", "Methylthio", "Nethylmaleimide", "Propionamide")
_ENDS_IN_SITES = re.compile(r"\s\(.+\)$")  # as "Phospho (STY)" does


@dataclass(frozen=True)
class Digestion:
    """How the peptides are made and chosen. The defaults give the paper's peptidome."""

    enzyme: str = "trypsin"
    missed_cleavages: int = 0
    fixed: str = "Carbamidomethyl (C)"  # Unimod names with sites, separated by ";", or "none"
    variable: str = "none"  # for each, a peptide with a site counts again, carrying one
    modified_only: bool = False  # count only those forms, as after an enrichment
    min_length: int = 5  # residues
    min_mass: float = 600  # Da
    max_mass: float = 4000

    def __post_init__(self) -> None:
        # Each of these three raises InputError if it cannot read its text.
        find_enzyme(self.enzyme)
        _fixed_shifts(self.fixed)
        variable_sites = _variable_sites(self.variable)
        if self.modified_only and not variable_sites:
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


class Peptidome(NamedTuple):
    masses: np.ndarray  # neutral and monoisotopic, in Da, sorted, with repeats
    left_out: dict[str, int]  # the number of peptides, by reason


class _PeptideBatch:
    """Many peptides as one array of their residues' ASCII codes, so that numpy can sum them."""

    def __init__(self, peptides: list[str]) -> None:
        self.lengths = np.array([len(peptide) for peptide in peptides])
        self._starts = np.cumsum(self.lengths) - self.lengths
        self._codes = np.frombuffer("".join(peptides).encode("ascii"), np.uint8)

    def masses(self, fixed_shifts: dict[str, float]) -> np.ndarray:
        """Return each peptide's mass with the fixed shifts. A non-standard residue makes it NaN."""
        mass_by_code = np.full(_ASCII_CODES, np.nan)
        for letter in AMINO_ACIDS:
            mass_by_code[ord(letter)] = RESIDUE_MASS[letter] + fixed_shifts.get(letter, 0)
        terminal_shifts = fixed_shifts.get(N_TERM, 0) + fixed_shifts.get(C_TERM, 0)
        residue_sums = np.add.reduceat(mass_by_code[self._codes], self._starts)
        return residue_sums + (WATER_MASS + terminal_shifts)

    def has_site(self, sites: set[str]) -> np.ndarray:
        """Return whether each peptide has one of these residues or termini."""
        if N_TERM in sites or C_TERM in sites:
            return np.ones(len(self.lengths), dtype=bool)
        is_site = np.isin(self._codes, [ord(letter) for letter in sites])
        return np.logical_or.reduceat(is_site, self._starts)


def peptide_masses(proteins: Iterable[str], digestion: Digestion) -> Peptidome:
    """Return the masses of the peptides of these protein sequences, and count those left out."""
    fixed_shifts = _fixed_shifts(digestion.fixed)
    variable_sites = _variable_sites(digestion.variable)
    left_out = {"too_short": 0, "nonstandard_residue": 0, "unmodified": 0, "outside_mass_range": 0}
    kept_masses = [np.empty(0)]
    for batch in _digest_in_batches(proteins, digestion):
        base_masses = batch.masses(fixed_shifts)
        is_long_enough = batch.lengths >= digestion.min_length
        is_usable = is_long_enough & np.isfinite(base_masses)
        left_out["too_short"] += int((~is_long_enough).sum())
        left_out["nonstandard_residue"] += int((is_long_enough & ~is_usable).sum())

        forms = []
        for modification, sites in variable_sites.items():
            free_sites = sites - fixed_shifts.keys()  # a fixed modification has taken its sites
            forms.append(base_masses[is_usable & batch.has_site(free_sites)] + modification.mass)
        if digestion.modified_only:
            left_out["unmodified"] += int(is_usable.sum())
        else:
            forms.append(base_masses[is_usable])

        masses = np.concatenate(forms)
        in_range = (masses >= digestion.min_mass) & (masses <= digestion.max_mass)
        left_out["outside_mass_range"] += int((~in_range).sum())
        kept_masses.append(masses[in_range])
    return Peptidome(np.sort(np.concatenate(kept_masses)), left_out)


def _digest_in_batches(proteins: Iterable[str], digestion: Digestion) -> Iterator[_PeptideBatch]:
    peptides = _digest(proteins, digestion)
    while batch := list(islice(peptides, _BATCH_SIZE)):
        yield _PeptideBatch(batch)


def _digest(proteins: Iterable[str], digestion: Digestion) -> Iterator[str]:
    enzyme = find_enzyme(digestion.enzyme)
    for protein in proteins:
        for chain in protein.split("*"):  # a stop codon ends a chain
            yield from digest(chain, enzyme, digestion.missed_cleavages)


def _fixed_shifts(text: str) -> dict[str, float]:
    """The mass in Da that the fixed modifications add to each residue letter or terminus."""
    shifts: dict[str, float] = {}
    for site, modification in _parse_modifications(text, "fixed modifications"):
        if site in shifts:
            raise InputError("fixed modifications", f"two share a site in {text!r}", "Keep one.")
        shifts[site] = modification.mass
    return shifts


def _variable_sites(text: str) -> dict[unimod.Modification, set[str]]:
    """The residue letters and termini that each variable modification can go on."""
    sites: dict[unimod.Modification, set[str]] = {}
    for site, modification in _parse_modifications(text, "variable modifications"):
        sites.setdefault(modification, set()).add(site)
    return sites


def _parse_modifications(text: str, source: str) -> list[tuple[str, unimod.Modification]]:
    """The distinct pairs of a site and a modification in a text such as 'Phospho (STY)'."""
    distinct_pairs = dict.fromkeys(checked_fixed(text, source))
    for item in text.split(";"):
        _check_names_a_site(item.strip(), source)
    pairs = []
    for site, name in distinct_pairs:
        modification = unimod.by_name(name)
        if site not in (*AMINO_ACIDS, *_TERMINI):
            raise InputError(
                source,
                f"{modification.name} cannot go on {site}",
                "Give its sites, as in 'Phospho (STY)'.",
            )
        pairs.append((site, modification))
    return pairs


def _check_names_a_site(item: str, source: str) -> None:
    """A bare name goes on cysteine, which is not what `Phospho` or `TMT6plex` alone means."""
    if item.lower() in ("", "none") or _ENDS_IN_SITES.search(item):
        return
    _, name = parse_fixed(item)[0]
    if name not in _ALKYLATIONS:
        raise InputError(
            source, f"{item!r} names no site", "Give the sites, as in 'Phospho (STY)'."
        )
