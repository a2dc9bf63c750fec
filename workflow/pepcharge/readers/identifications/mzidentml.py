"""mzIdentML, of which each spectrum's top-ranked hits are read."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import unquote

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.unimod import C_TERM, N_TERM, UnknownModification
from pepcharge.readers.identifications.declared import Declared
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.notations import signed, with_tags
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.spectrum_names import scan_number, split_spectrum_name
from pepcharge.readers.xml import elements, local_name, number
from pepcharge.support.files import StrPath

_COLUMNS = (
    *("run", "spectrum", "rt", "per_minute", "scan", "inverse_mobility", "notation", "charge"),
    *("stated_mass", "precursor_mass", "decoy", "proteins", "passed"),
)
_TIME_TERMS = {"MS:1000016", "MS:1000894", "MS:1001114"}
_TIME_NAMES = {"scan start time", "retention time", "retention time(s)"}
_PER_MINUTE = {"UO:0000010": 60, "second": 60, "UO:0000031": 1, "minute": 1}
_TRUE = {"true", "1"}
_TAGS = (
    *("DBSequence", "Peptide", "PeptideEvidence", "SpectraData", "SpectrumIdentificationProtocol"),
    *("SpectrumIdentificationResult", "ProteinAmbiguityGroup"),  # the last only to be let go of
)
Notation = tuple[str, tuple[tuple[int, str], ...]]


def read(path: StrPath) -> Stated:
    accessions: dict[str, str] = {}
    peptides: dict[str, Notation] = {}
    evidence: dict[str, tuple[str, str | None, str]] = {}  # protein, decoy mark and peptide
    runs: dict[str | None, str] = {}
    records, scores, thresholds, declared = [], [], [], Declared()
    with elements(path, "mzIdentML", *_TAGS) as found:
        for index, element in enumerate(found):
            kind, get = local_name(element.tag), element.get
            if kind == "SpectrumIdentificationResult":
                items, spectrum = _result(element)
                for item in items:
                    record, own = _item(item, peptides, evidence)
                    records.append((get("spectraData_ref"), index, *spectrum, *record))
                    scores.append(own)
            elif kind == "PeptideEvidence":
                protein = accessions.get(get("dBSequence_ref"), "")
                evidence[get("id")] = (protein, get("isDecoy"), get("peptide_ref"))
            elif kind == "Peptide":
                peptides[get("id")] = _notation(element)
            elif kind == "DBSequence":
                accessions[get("id")] = get("accession", "")
            elif kind == "SpectraData":
                runs[get("id")] = unquote(get("location") or get("name") or get("id"))
            elif kind == "SpectrumIdentificationProtocol":
                thresholds += _read_protocol(element, declared)
    del peptides, evidence
    rows = pd.DataFrame(records, columns=_COLUMNS)
    if len(runs) == 1:
        runs[None] = next(iter(runs.values()))
    rows["run"] = [runs.get(reference, reference or "") for reference in rows["run"]]
    for name in ("stated_mass", "precursor_mass"):
        rows[name] = ((rows[name] - PROTON) * rows["charge"]).where(rows[name] > 0)
    if (rows["decoy"] > 0).any():  # its writer marks only the decoys
        rows["decoy"] = rows["decoy"].fillna(0)
    # Comet fails every hit when it was given no threshold to pass.
    if rows["passed"].any() or any(name != "no threshold" for name, _ in thresholds):
        rows["rejected"] = rows["passed"].map({True: "", False: "below the engine's threshold"})
    rates = [_rate(name, value) for name, value in thresholds if re.search("fdr|q-?value", name)]
    return Stated(
        rows,
        lambda notation: with_tags(*notation),
        pd.DataFrame(scores),
        filtered_to=min(rates, default=1.0),
        **declared.as_stated(rows),
    )


def _rate(name: str, value: str) -> float:
    """A threshold on proteins says nothing of the matches. Above 1, a rate is in percent."""
    rate = number(value.removesuffix("%"))
    if math.isnan(rate) or "prot" in name:
        return 1.0
    return rate / 100 if rate > 1 or value.endswith("%") else rate


def _terms(element: Any) -> Iterator[Any]:
    return element.iter("{*}cvParam", "{*}userParam")


def _read_protocol(protocol: Any, declared: Declared) -> list[tuple[str, str]]:
    """Note its modifications, and return its thresholds as (name, value)."""
    for entry in protocol.iter("{*}SearchModification"):
        rules = " ".join(term.get("name", "") for term in _terms(entry))
        terminus = N_TERM if "N-term" in rules else C_TERM if "C-term" in rules else ""
        everywhere = entry.get("fixedMod") in ("true", "1") and "protein" not in rules
        for residue in re.findall("[A-Z]", entry.get("residues", "")) or [""]:
            declared.add(_tag(entry, "massDelta"), residue, terminus, fixed=everywhere)
    return [
        (term.get("name", "").lower(), term.get("value", ""))
        for threshold in protocol.iter("{*}Threshold")
        for term in _terms(threshold)
    ]


def _notation(peptide: Any) -> Notation:
    sequence, tags, swaps = "", [], []
    for part in peptide:
        kind = local_name(part.tag)
        if kind == "PeptideSequence":
            sequence = (part.text or "").strip()
        elif kind == "Modification":
            tags.append((int(part.get("location", 0)), _tag(part, "monoisotopicMassDelta")))
        elif kind == "SubstitutionModification":
            swaps.append((int(part.attrib["location"]), part.attrib["replacementResidue"]))
    for place, letter in swaps:
        sequence = sequence[: place - 1] + letter + sequence[place:]
    return sequence, tuple(tags)


def _tag(site: Any, mass_attribute: str) -> str:
    terms = tuple((term.get("accession", ""), term.get("name")) for term in site)
    return _named(site.get(mass_attribute), terms)


@cache
def _named(mass: str | None, terms: tuple[tuple[str, str | None], ...]) -> str:
    """Unimod's name, unless the stated mass is not that modification's."""
    for accession, _ in terms:
        with suppress(UnknownModification):
            entry = unimod.by_name(accession)
            if not abs(entry.mass - number(mass)) > max(0.01, unimod.last_digit(mass or "0")):
                return entry.name
    if mass and not math.isnan(number(mass)):
        return signed(mass)
    return next((name for _, name in terms if name), "without name or mass")


def _result(result: Any) -> tuple[list[Any], tuple[float, ...]]:
    items, title = [], ""
    time = per_minute = listed = mobility = math.nan
    for part in result:
        if local_name(part.tag) == "SpectrumIdentificationItem":
            items.append(part)
            continue
        name, value = part.get("name", ""), part.get("value", "")
        if name in _TIME_NAMES or part.get("accession") in _TIME_TERMS:
            time, per_minute = number(value), _per_minute(part)
        elif name == "scan number(s)":
            listed = number(value)
        elif name == "spectrum title":
            title = value
        elif name == "inverse reduced ion mobility":
            mobility = number(value)
    if len(items) > 1:
        best = min(int(item.get("rank", 1)) for item in items)
        items = [item for item in items if int(item.get("rank", 1)) == best]
    if math.isnan(time) and items:  # some writers put it with the hit
        for term in items[0].iterchildren("{*}cvParam"):
            if term.get("accession") in _TIME_TERMS:
                time, per_minute = number(term.get("value")), _per_minute(term)
    scan = listed if listed > 0 else scan_number(f"{result.get('spectrumID', '')} {title}")
    if title and not scan > 0:
        scan = split_spectrum_name(title.split(" ")[0])[1]
    return items, (time, per_minute, scan, mobility)


def _per_minute(term: Any) -> float:
    return _PER_MINUTE.get(term.get("unitAccession")) or _PER_MINUTE.get(
        term.get("unitName", "").lower().removesuffix("s"), math.nan
    )


def _item(
    item: Any, peptides: dict[str, Notation], evidence: dict[str, tuple[str, str | None, str]]
) -> tuple[tuple[Any, ...], dict[str, float]]:
    found, scores, get = [], {}, item.get
    for part in item:
        if (name := part.get("name")) is None:
            if known := evidence.get(part.get("peptideEvidence_ref")):
                found.append(known)
        elif score_kind(name):
            scores[name] = number(part.get("value"))
    proteins, marks, references = zip(*found, strict=True) if found else ((), (), (None,))
    record = (
        peptides[get("peptide_ref") or references[0]],
        int(get("chargeState") or item.attrib["chargeState"]),
        number(get("calculatedMassToCharge")),
        number(get("experimentalMassToCharge")),
        float(_TRUE.issuperset(marks)) if any(marks) else math.nan,
        ";".join(proteins),
        get("passThreshold") not in ("false", "0"),
    )
    return record, scores
