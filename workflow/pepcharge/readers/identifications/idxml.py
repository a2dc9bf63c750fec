"""Reading OpenMS idXML, of which each spectrum's best-scoring hits are kept.

The file has a `ProteinIdentification` for each search, followed by a `PeptideIdentification` for
each of its spectra.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.formats import ResultFile
from pepcharge.readers.identifications.notations import parse_inline
from pepcharge.readers.identifications.raw_matches import SECONDS, RawMatches
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.xml import elements, local_name, number

Element = Any  # of lxml

_DECOY_MARKS = {"decoy": 1.0, "target": 0.0, "target+decoy": 0.0}


class _Row(NamedTuple):
    """The fields are columns of `RawMatches.rows`."""

    run: str
    spectrum: int
    rt: float
    scan: float
    inverse_mobility: float
    notation: str
    charge: int
    precursor_mass: float
    decoy: float
    proteins: str


@dataclass
class _Searches:
    """What the searches that have been read so far say of their runs and proteins."""

    count: int = 0
    runs: dict[int, str] = field(default_factory=lambda: {0: ""})  # of the latest, by their index
    accessions: dict[str, str] = field(default_factory=dict)  # by the protein's id

    def add(self, search: Element) -> None:
        self.count += 1
        listed = _user_parameters(search).get("spectra_data", "").strip("[]")
        if listed:
            names = [name.strip() for name in listed.split(",")]
        elif self.count == 1:
            names = [""]
        else:
            names = [f"search {self.count}"]
        self.runs = dict(enumerate(names))
        for protein in search.iter("{*}ProteinHit"):
            self.accessions[protein.get("id")] = protein.get("accession", "")

    def run_of(self, spectrum_parameters: dict[str, str]) -> str:
        if len(self.runs) > 1:  # a merged file must say which run each spectrum is from
            return self.runs[int(spectrum_parameters["id_merge_index"])]
        return spectrum_parameters.get("file_origin", self.runs[0])

    def proteins_of(self, hit: Element) -> str:
        references = hit.get("protein_refs", "").split()
        return ";".join(self.accessions.get(reference, "") for reference in references)


def read(file: ResultFile) -> RawMatches:
    """Return a row for each spectrum's best hit, or for each of several that tie."""
    searches = _Searches()
    rows = []
    scores = []
    with elements(file.path, "idXML", "ProteinIdentification", "PeptideIdentification") as found:
        for index, element in enumerate(found):
            if local_name(element.tag) == "ProteinIdentification":
                searches.add(element)
                continue
            for row, row_scores in _read_spectrum(element, index, searches):
                rows.append(row)
                scores.append(row_scores)
    table = pd.DataFrame(rows, columns=_Row._fields).assign(units_per_minute=SECONDS)
    return RawMatches(table, parse_inline, scores=pd.DataFrame(scores))


def _read_spectrum(
    spectrum: Element, index: int, searches: _Searches
) -> list[tuple[_Row, dict[str, float]]]:
    """Return the row and the scores of each best hit of a `PeptideIdentification`."""
    parameters = _user_parameters(spectrum)
    run = searches.run_of(parameters)
    mobility = parameters.get("IM") or parameters.get("inverse reduced ion mobility")
    results = []
    for hit in _best_hits(spectrum):
        hit_parameters = _user_parameters(hit)
        charge = int(hit.attrib["charge"])
        row = _Row(
            run=run,
            spectrum=index,
            rt=number(spectrum.get("RT")),
            scan=scan_number(spectrum.get("spectrum_reference", "")),
            inverse_mobility=number(mobility),
            notation=hit.attrib["sequence"],
            charge=charge,
            precursor_mass=(number(spectrum.get("MZ")) - PROTON) * charge,
            decoy=_DECOY_MARKS.get(hit_parameters.get("target_decoy", ""), math.nan),
            proteins=searches.proteins_of(hit),
        )
        scores = {_main_score_name(spectrum): number(hit.get("score"))}
        for name, value in hit_parameters.items():
            if score_kind(name):
                scores.setdefault(name, number(value))
        results.append((row, scores))
    return results


def _user_parameters(element: Element) -> dict[str, str]:
    return {
        parameter.get("name", ""): parameter.get("value", "")
        for parameter in element.iterchildren("{*}UserParam")
    }


def _higher_is_better(spectrum: Element) -> bool:
    return spectrum.get("higher_score_better") in ("true", "1")


def _best_hits(spectrum: Element) -> list[Element]:
    """Return the hits that no other beats. One without a score is never beaten."""
    hits = list(spectrum.iter("{*}PeptideHit"))
    if len(hits) == 1:
        return hits
    sign = 1 if _higher_is_better(spectrum) else -1
    scores = [sign * number(hit.get("score")) for hit in hits]
    best = max(scores, default=0)
    return [hit for hit, score in zip(hits, scores, strict=True) if not score < best]


def _main_score_name(spectrum: Element) -> str:
    """Return a name for the hits' `score` from which `score_kind` can tell its kind."""
    if _higher_is_better(spectrum):
        return "main:score"
    name = spectrum.get("score_type", "")
    if score_kind(name) in ("q_value", "pep"):
        return name
    return "main:expect"
