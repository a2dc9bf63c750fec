"""Reading pepXML, of which each spectrum's top-ranked hits are kept.

The file has a `search_summary` for each search, followed by a `spectrum_query` for each spectrum.
It gives the whole mass of a modified residue or terminal group, and not the shift.
"""

import math
import sys
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Peptide, build_peptide
from pepcharge.chemistry.unimod import C_TERM, N_TERM, UnknownModification
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.formats import ResultFile
from pepcharge.readers.identifications.notations import (
    build_with_summed_masses,
    mass_tag,
    unmodified_mass,
)
from pepcharge.readers.identifications.raw_matches import SECONDS, RawMatches
from pepcharge.readers.identifications.rows import NO_MATCH, no_identifications
from pepcharge.readers.identifications.search_modifications import SearchModifications
from pepcharge.readers.spectrum_names import scan_number, split_spectrum_name
from pepcharge.readers.xml import elements, local_name, number

Element = Any  # of lxml
WholeMasses = tuple[tuple[int, str], ...]
"""For each modified position of a peptide, the position and its whole mass as it is written."""

_TERMINI = {"n": N_TERM, "c": C_TERM}
_SMALLEST_SHIFT = 0.01  # Da; a whole mass this near to the residue's own is no modification
_MOST_DECIMALS = 4  # of a shift that is passed on as a mass


class _Spectrum(NamedTuple):
    """The fields of this and of `_Hit` are columns of `RawMatches.rows`."""

    run: str
    spectrum: int
    charge: int
    rt: float
    scan: float
    precursor_mass: float
    inverse_mobility: float


class _Hit(NamedTuple):
    notation: str
    modifications: WholeMasses
    engine_mass: float
    proteins: str
    rejected: str = ""


_NO_HIT = _Hit(notation="", modifications=(), engine_mass=math.nan, proteins="", rejected=NO_MATCH)


@dataclass
class _Header:
    """What the file's search summaries declare."""

    modifications: SearchModifications = field(default_factory=SearchModifications)
    # The whole masses of the modified forms of each residue; those of the termini are under "".
    whole_masses: dict[str, tuple[str, ...]] = field(default_factory=dict)
    decoy_prefix: str = ""

    def add(self, summary: Element) -> None:
        for entry in summary.iter("{*}aminoacid_modification", "{*}terminal_modification"):
            residue = entry.get("aminoacid", "")
            tag = mass_tag(entry.get("massdiff", "0"))
            is_fixed = entry.get("variable") == "N"
            self.modifications.add(tag, residue, _terminus_of(entry), fixed=is_fixed)
            if entry.get("mass"):
                earlier_masses = self.whole_masses.get(residue, ())
                self.whole_masses[residue] = (*earlier_masses, entry.get("mass"))
        parameters = {
            parameter.get("name"): parameter.get("value")
            for parameter in summary.iter("{*}parameter")
        }
        if parameters.get("decoy_prefix"):
            self.decoy_prefix = parameters["decoy_prefix"]


def read(file: ResultFile) -> RawMatches:
    """Return a row for each top-ranked hit, and one for each spectrum that has no hit."""
    header = _Header()
    records = []
    scores = []
    with elements(file.path, "pepXML", "search_summary", "spectrum_query") as found:
        for index, element in enumerate(found):
            if local_name(element.tag) == "search_summary":
                header.add(element)
                continue
            spectrum = _read_spectrum(element, index)
            top_hits = [_read_hit(hit) for hit in _top_ranked_hits(element)]
            for hit, hit_scores in top_hits or [(_NO_HIT, {})]:
                records.append(spectrum + hit)
                scores.append(hit_scores)

    rows = pd.DataFrame(records, columns=_Spectrum._fields + _Hit._fields)
    if (rows["rejected"] == NO_MATCH).all():
        raise no_identifications(file.path)
    rows["units_per_minute"] = SECONDS
    return RawMatches(
        rows,
        partial(_parse_peptide, declared_masses=header.whole_masses),
        scores=pd.DataFrame(scores),
        fixed=header.modifications.fixed_to_apply(rows),
        searched_for=header.modifications,
        decoy_prefix=header.decoy_prefix,
    )


def _terminus_of(modification: Element) -> str:
    """Return the terminus that a declared modification is restricted to, or a blank."""
    if modification.get("aminoacid") and modification.get("protein_terminus", "").lower() == "n":
        return N_TERM
    letter = modification.get("terminus") or modification.get("peptide_terminus", "")
    return _TERMINI.get(letter.lower(), "")


def _read_spectrum(query: Element, index: int) -> _Spectrum:
    title = query.get("spectrum", "")
    name = split_spectrum_name(title)
    run = name.run or query.getparent().get("base_name", "")
    # Writers put the scan in any of three places. A missing one is NaN, or for some 0.
    scan = number(query.get("start_scan"))
    if not scan > 0:
        scan = name.scan
    if not scan > 0:
        scan = scan_number(f"{query.get('spectrumNativeID', '')} {title}")
    mobility = query.get("ion_mobility") or query.get("inverse_reduced_ion_mobility")
    return _Spectrum(
        run=sys.intern(run),  # so that all its spectra share one string
        spectrum=index,
        charge=int(query.attrib["assumed_charge"]),
        rt=number(query.get("retention_time_sec")),
        scan=scan,
        precursor_mass=number(query.get("precursor_neutral_mass")),
        inverse_mobility=number(mobility),
    )


def _top_ranked_hits(query: Element) -> list[Element]:
    hits = []
    for search_result in query:
        hits += [hit for hit in search_result if hit.get("peptide") is not None]
    if len(hits) <= 1:
        return hits
    ranks = [int(hit.get("hit_rank", 1)) for hit in hits]
    best_rank = min(ranks)
    return [hit for hit, rank in zip(hits, ranks, strict=True) if rank == best_rank]


def _read_hit(hit: Element) -> tuple[_Hit, dict[str, float]]:
    """Return a `search_hit` and its scores by name, in one pass over all that it contains."""
    sequence = hit.get("peptide")
    proteins = hit.get("protein", "")
    whole_masses = []
    scores = {}
    for part in hit.iter():
        kind = local_name(part.tag)
        if kind == "search_score":
            name = part.get("name", "")
            if score_kind(name):
                scores[name] = number(part.get("value"))
        elif kind == "mod_aminoacid_mass":
            whole_masses.append((int(part.get("position", "")), part.get("mass", "")))
        elif kind == "modification_info":
            if part.get("mod_nterm_mass"):
                whole_masses.append((0, part.get("mod_nterm_mass")))
            if part.get("mod_cterm_mass"):
                whole_masses.append((len(sequence) + 1, part.get("mod_cterm_mass")))
        elif kind == "alternative_protein":
            proteins += ";" + part.get("protein", "")
        elif kind == "peptideprophet_result":
            scores.setdefault("pep", 1 - number(part.get("probability")))
        elif kind == "interprophet_result":  # it refines PeptideProphet's, and so replaces it
            scores["pep"] = 1 - number(part.get("probability"))
    engine_mass = number(hit.get("calc_neutral_pep_mass"))
    return _Hit(sequence, tuple(whole_masses), engine_mass, proteins), scores


def _parse_peptide(
    sequence: str, whole_masses: WholeMasses, declared_masses: dict[str, tuple[str, ...]]
) -> Peptide:
    unmodified = build_peptide(sequence)
    if not whole_masses:
        return unmodified
    tags = []
    for position, written in whole_masses:
        residue = sequence[position - 1] if 1 <= position <= len(sequence) else ""
        whole_mass = _most_exact(written, declared_masses.get(residue, ()))
        base_mass = unmodified_mass(sequence, position)
        tag = _tag(whole_mass, base_mass, unmodified.site(position), may_be_sum=position == 1)
        if tag:
            tags.append((position, tag))
    return build_with_summed_masses(sequence, tags)


@cache
def _most_exact(written: str, declared_masses: tuple[str, ...]) -> str:
    """Return the header's spelling of a hit's mass if that has more digits, else the hit's own."""
    digit = unimod.last_digit(written)
    for declared in declared_masses:
        is_same_mass = abs(number(declared) - number(written)) <= digit
        if is_same_mass and unimod.last_digit(declared) < digit:
            return declared
    return written


@cache
def _tag(whole_mass: str, base_mass: float, sites: str, *, may_be_sum: bool) -> str:
    """Return the modification's name, or else its shift, or a blank if there is no modification.

    `base_mass` is that of the unmodified residue. On the first residue the shift `may_be_sum` of
    two usual modifications, which is likelier than a rare one, so it is left as a mass to be split.
    """
    digit = unimod.last_digit(whole_mass)
    shift = number(whole_mass) - base_mass
    if abs(shift) < max(_SMALLEST_SHIFT, digit):
        return ""
    decimals = min(_MOST_DECIMALS, round(-math.log10(digit)))
    shift_as_tag = f"{shift:+.{decimals}f}"
    try:
        modification = unimod.by_rounded_mass(shift, sites, digit)
    except UnknownModification:
        return shift_as_tag
    if may_be_sum and not unimod.is_usual(modification):
        return shift_as_tag
    return modification.name
