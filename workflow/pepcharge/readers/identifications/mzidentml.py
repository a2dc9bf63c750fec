"""Reading mzIdentML, of which each spectrum's top-ranked hits are kept.

The file first lists proteins, peptides, the evidence that links the two, and the files of spectra,
each under an id. Then comes a `SpectrumIdentificationResult` for each spectrum, whose hits
(`SpectrumIdentificationItem`) refer to those ids. A "term" is a `cvParam` or a `userParam`.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import unquote

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Tag
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.formats import ResultFile
from pepcharge.readers.identifications.notations import build_with_summed_masses, mass_tag
from pepcharge.readers.identifications.raw_matches import MINUTES, SECONDS, RawMatches
from pepcharge.readers.identifications.rows import BELOW_THRESHOLD
from pepcharge.readers.identifications.search_modifications import (
    SearchModifications,
    terminus_named_in,
)
from pepcharge.readers.spectrum_names import scan_number, split_spectrum_name
from pepcharge.readers.xml import elements, local_name, number
from pepcharge.support.files import StrPath

Element = Any  # of lxml

_ELEMENTS = (
    "DBSequence",
    "Peptide",
    "PeptideEvidence",
    "SpectraData",
    "SpectrumIdentificationProtocol",
    "SpectrumIdentificationResult",
    "ProteinAmbiguityGroup",  # not used, but only the elements listed here are freed after parsing
)
# The terms of the PSI-MS vocabulary that give a spectrum's time, and their units.
_TIME_ACCESSIONS = {"MS:1000016", "MS:1000894", "MS:1001114"}
_TIME_NAMES = {"scan start time", "retention time", "retention time(s)"}
_UNITS_BY_ACCESSION = {"UO:0000010": SECONDS, "UO:0000031": MINUTES}
_UNITS_BY_NAME = {"second": SECONDS, "minute": MINUTES}
_TRUE = {"true", "1"}
_FALSE = {"false", "0"}
_MASS_TOLERANCE = 0.01  # Da, between a modification's stated mass and that of its Unimod term


class _Peptide(NamedTuple):
    sequence: str
    tags: tuple[Tag, ...]


class _Evidence(NamedTuple):
    """One occurrence of a peptide in a protein."""

    protein: str
    decoy_mark: str | None  # as it is written, if it is
    peptide_id: str | None


class _Threshold(NamedTuple):
    """A term for the threshold that the search applied to its hits."""

    name: str  # in lower case
    value: str


class _Spectrum(NamedTuple):
    """The fields of this and of `_Hit` are columns of `RawMatches.rows`, or lead to such."""

    spectra_data_id: str | None
    spectrum: int
    rt: float
    units_per_minute: float
    scan: float
    inverse_mobility: float


class _Hit(NamedTuple):
    notation: str
    modifications: tuple[Tag, ...]
    charge: int
    calculated_mz: float
    observed_mz: float
    decoy: float
    proteins: str
    passed: bool


@dataclass
class _Sequences:
    """The proteins, peptides and evidence that the hits refer to, each by its id."""

    accessions: dict[str, str] = field(default_factory=dict)
    peptides: dict[str | None, _Peptide] = field(default_factory=dict)
    evidence: dict[str, _Evidence] = field(default_factory=dict)


@dataclass
class _Contents:
    """What is kept of the file."""

    records: list[tuple[Any, ...]] = field(default_factory=list)  # each a _Spectrum plus a _Hit
    scores: list[dict[str, float]] = field(default_factory=list)  # for each record
    locations: dict[str, str] = field(default_factory=dict)  # of the files of spectra, by id
    thresholds: list[_Threshold] = field(default_factory=list)
    modifications: SearchModifications = field(default_factory=SearchModifications)


def read(file: ResultFile) -> RawMatches:
    """Return a row for each spectrum's top-ranked hit, or for each of several that tie."""
    contents = _read_contents(file.path)
    rows = pd.DataFrame(contents.records, columns=_Spectrum._fields + _Hit._fields)
    rows["run"] = [_location(name, contents.locations) for name in rows.pop("spectra_data_id")]
    rows["engine_mass"] = _neutral_mass(rows.pop("calculated_mz"), rows["charge"])
    rows["precursor_mass"] = _neutral_mass(rows.pop("observed_mz"), rows["charge"])
    if (rows["decoy"] > 0).any():  # some writers mark only the decoys
        rows["decoy"] = rows["decoy"].fillna(0)
    # Comet fails every hit when it was given no threshold to pass.
    has_threshold = any(threshold.name != "no threshold" for threshold in contents.thresholds)
    if has_threshold or rows["passed"].any():
        rows["rejected"] = rows["passed"].map({True: "", False: BELOW_THRESHOLD})
    return RawMatches(
        rows,
        build_with_summed_masses,
        scores=pd.DataFrame(contents.scores),
        filtered_to=_filtered_to(contents.thresholds),
        fixed=contents.modifications.fixed_to_apply(rows),
        searched_for=contents.modifications,
    )


def _read_contents(path: StrPath) -> _Contents:
    contents = _Contents()
    sequences = _Sequences()
    with elements(path, "mzIdentML", *_ELEMENTS) as found:
        for index, element in enumerate(found):
            kind = local_name(element.tag)
            if kind == "SpectrumIdentificationResult":
                _add_result(contents, element, index, sequences)
            elif kind == "PeptideEvidence":
                sequences.evidence[element.get("id")] = _read_evidence(element, sequences)
            elif kind == "Peptide":
                sequences.peptides[element.get("id")] = _read_peptide(element)
            elif kind == "DBSequence":
                sequences.accessions[element.get("id")] = element.get("accession", "")
            elif kind == "SpectraData":
                location = element.get("location") or element.get("name") or element.get("id")
                contents.locations[element.get("id")] = unquote(location)
            elif kind == "SpectrumIdentificationProtocol":
                _add_search_modifications(contents.modifications, element)
                contents.thresholds += _read_thresholds(element)
    return contents


def _location(spectra_data_id: str | None, locations: dict[str, str]) -> str:
    """Return where a spectrum is from. With a single file of spectra, it need not say."""
    if spectra_data_id is not None:
        return locations.get(spectra_data_id, spectra_data_id)
    if len(locations) == 1:
        return next(iter(locations.values()))
    return ""


def _neutral_mass(mz: pd.Series, charge: pd.Series) -> pd.Series:
    """Return the mass in Da, or NaN where the m/z is 0 or missing."""
    return ((mz - PROTON) * charge).where(mz > 0)


# The search's protocol


def _terms(element: Element) -> Iterator[Element]:
    return element.iter("{*}cvParam", "{*}userParam")


def _add_search_modifications(modifications: SearchModifications, protocol: Element) -> None:
    for entry in protocol.iter("{*}SearchModification"):
        # Among its terms are rules such as `modification specificity protein N-term`.
        rules = " ".join(term.get("name", "") for term in _terms(entry))
        is_fixed = entry.get("fixedMod") in _TRUE and "protein" not in rules
        tag = _modification_tag(entry, "massDelta")
        residues = re.findall("[A-Z]", entry.get("residues", ""))
        for residue in residues or [""]:
            modifications.add(tag, residue, terminus_named_in(rules), fixed=is_fixed)


def _read_thresholds(protocol: Element) -> list[_Threshold]:
    thresholds = []
    for threshold in protocol.iter("{*}Threshold"):
        for term in _terms(threshold):
            thresholds.append(_Threshold(term.get("name", "").lower(), term.get("value", "")))
    return thresholds


def _filtered_to(thresholds: list[_Threshold]) -> float:
    """Return the strictest false discovery rate that the matches are said to have been cut at."""
    rates = [
        _rate_of_matches(threshold)
        for threshold in thresholds
        if re.search("fdr|q-?value", threshold.name)
    ]
    return min(rates, default=1.0)


def _rate_of_matches(threshold: _Threshold) -> float:
    rate = number(threshold.value.removesuffix("%"))
    is_on_proteins = "prot" in threshold.name  # that says nothing of the matches
    if math.isnan(rate) or is_on_proteins:
        return 1.0
    is_percentage = rate > 1 or threshold.value.endswith("%")
    return rate / 100 if is_percentage else rate


# Peptides and their modifications


def _read_evidence(evidence: Element, sequences: _Sequences) -> _Evidence:
    protein = sequences.accessions.get(evidence.get("dBSequence_ref"), "")
    return _Evidence(protein, evidence.get("isDecoy"), evidence.get("peptide_ref"))


def _read_peptide(peptide: Element) -> _Peptide:
    sequence = ""
    tags = []
    substitutions = {}
    for part in peptide:
        kind = local_name(part.tag)
        if kind == "PeptideSequence":
            sequence = (part.text or "").strip()
        elif kind == "Modification":
            position = int(part.get("location", 0))
            tags.append((position, _modification_tag(part, "monoisotopicMassDelta")))
        elif kind == "SubstitutionModification":
            position = int(part.attrib["location"])
            substitutions[position] = part.attrib["replacementResidue"]
    for position, residue in substitutions.items():
        sequence = sequence[: position - 1] + residue + sequence[position:]
    return _Peptide(sequence, tuple(tags))


def _modification_tag(modification: Element, mass_attribute: str) -> str:
    terms = tuple((term.get("accession", ""), term.get("name")) for term in modification)
    return _choose_tag(modification.get(mass_attribute), terms)


@cache
def _choose_tag(mass: str | None, terms: tuple[tuple[str, str | None], ...]) -> str:
    """Return the tag for a modification's written `mass` and its (accession, name) `terms`.

    That is Unimod's name for a term, unless the mass contradicts it; else the mass; else any name.
    """
    shift = number(mass)
    tolerance = max(_MASS_TOLERANCE, unimod.last_digit(mass or "0"))
    for accession, _name in terms:
        try:
            modification = unimod.by_name(accession)
        except UnknownModification:
            continue
        if math.isnan(shift) or abs(modification.mass - shift) <= tolerance:
            return modification.name
    if mass and not math.isnan(shift):
        return mass_tag(mass)
    for _accession, name in terms:
        if name:
            return name
    return "without name or mass"


# Spectra and their hits


def _add_result(contents: _Contents, result: Element, index: int, sequences: _Sequences) -> None:
    """Add a row for each top-ranked hit of a `SpectrumIdentificationResult`."""
    items = []
    terms = []
    for child in result:
        if local_name(child.tag) == "SpectrumIdentificationItem":
            items.append(child)
        else:
            terms.append(child)
    if not items:
        return
    items = _top_ranked(items)
    spectrum = _read_spectrum(result, index, terms, items[0])
    for item in items:
        hit, scores = _read_hit(item, sequences)
        contents.records.append(spectrum + hit)
        contents.scores.append(scores)


def _top_ranked(items: list[Element]) -> list[Element]:
    if len(items) == 1:
        return items
    ranks = [int(item.get("rank", 1)) for item in items]
    best_rank = min(ranks)
    return [item for item, rank in zip(items, ranks, strict=True) if rank == best_rank]


def _read_spectrum(
    result: Element, index: int, terms: list[Element], first_item: Element
) -> _Spectrum:
    time = math.nan
    units_per_minute = math.nan
    listed_scan = math.nan
    mobility = math.nan
    title = ""
    for term in terms:
        name = term.get("name", "")
        value = term.get("value", "")
        if name in _TIME_NAMES or term.get("accession") in _TIME_ACCESSIONS:
            time = number(value)
            units_per_minute = _units_per_minute(term)
        elif name == "scan number(s)":
            listed_scan = number(value)
        elif name == "spectrum title":
            title = value
        elif name == "inverse reduced ion mobility":
            mobility = number(value)
    if math.isnan(time):  # some writers put it with the hit
        for term in first_item.iterchildren("{*}cvParam"):
            if term.get("accession") in _TIME_ACCESSIONS:
                time = number(term.get("value"))
                units_per_minute = _units_per_minute(term)
    scan = listed_scan if listed_scan > 0 else _scan_in_names(result.get("spectrumID", ""), title)
    return _Spectrum(result.get("spectraData_ref"), index, time, units_per_minute, scan, mobility)


def _units_per_minute(time_term: Element) -> float:
    """Return SECONDS or MINUTES, or NaN if the term names no unit."""
    accession = time_term.get("unitAccession")
    if accession in _UNITS_BY_ACCESSION:
        return _UNITS_BY_ACCESSION[accession]
    singular_name = time_term.get("unitName", "").lower().removesuffix("s")
    return _UNITS_BY_NAME.get(singular_name, math.nan)


def _scan_in_names(spectrum_id: str, title: str) -> float:
    """Return the scan from `scan=96` in either name, or from a title like `run.96.96.2 File:`."""
    scan = scan_number(f"{spectrum_id} {title}")
    if scan > 0 or not title:
        return scan
    first_word, _, _ = title.partition(" ")
    return split_spectrum_name(first_word).scan


def _read_hit(item: Element, sequences: _Sequences) -> tuple[_Hit, dict[str, float]]:
    """Return a `SpectrumIdentificationItem`, and its scores by name."""
    occurrences = []
    scores = {}
    for child in item:
        name = child.get("name")
        if name is None:
            evidence = sequences.evidence.get(child.get("peptideEvidence_ref"))
            if evidence is not None:
                occurrences.append(evidence)
        elif score_kind(name):
            scores[name] = number(child.get("value"))

    peptide_id = item.get("peptide_ref") or None
    if peptide_id is None and occurrences:
        peptide_id = occurrences[0].peptide_id
    peptide = sequences.peptides[peptide_id]
    hit = _Hit(
        notation=peptide.sequence,
        modifications=peptide.tags,
        charge=int(item.attrib["chargeState"]),
        calculated_mz=number(item.get("calculatedMassToCharge")),
        observed_mz=number(item.get("experimentalMassToCharge")),
        decoy=_decoy_mark(occurrences),
        proteins=";".join([evidence.protein for evidence in occurrences]),
        passed=item.get("passThreshold") not in _FALSE,
    )
    return hit, scores


def _decoy_mark(occurrences: list[_Evidence]) -> float:
    """Return 1 if the peptide occurs only in decoys, else 0, or NaN if no occurrence is marked."""
    marks = [evidence.decoy_mark for evidence in occurrences]
    if not any(marks):
        return math.nan
    return 1.0 if _TRUE.issuperset(marks) else 0.0
