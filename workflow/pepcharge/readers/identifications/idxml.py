"""OpenMS idXML, of which each spectrum's best-scoring hits are read."""

import math
from typing import Any

import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.notations import parse_inline
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.xml import elements, local_name, number
from pepcharge.support.files import StrPath

_COLUMNS = (
    *("run", "spectrum", "rt", "scan", "inverse_mobility", "notation", "charge"),
    *("precursor_mass", "decoy", "proteins"),
)
_DECOY = {"decoy": 1.0, "target": 0.0, "target+decoy": 0.0}


def read(path: StrPath) -> Stated:
    records, scores, runs, searches = [], [], [""], 0
    accessions: dict[str, str] = {}
    with elements(path, "idXML", "ProteinIdentification", "PeptideIdentification") as found:
        for index, element in enumerate(found):
            own = _parameters(element)
            if local_name(element.tag) == "ProteinIdentification":
                searches += 1
                listed = own.get("spectra_data", "").strip("[]")
                unnamed = "" if searches == 1 else f"search {searches}"
                runs = [name.strip() for name in listed.split(",")] if listed else [unnamed]
                accessions |= {
                    hit.get("id"): hit.get("accession", "") for hit in element.iter("{*}ProteinHit")
                }
                continue
            if len(runs) > 1:  # merged files must say which each spectrum is from
                run = dict(enumerate(runs))[int(own["id_merge_index"])]
            else:
                run = own.get("file_origin", runs[0])
            spectrum = (
                run,
                index,
                number(element.get("RT")),
                scan_number(element.get("spectrum_reference", "")),
                number(own.get("IM") or own.get("inverse reduced ion mobility")),
            )
            for hit, main_score in _best_hits(element):
                stated, charge = _parameters(hit), int(hit.attrib["charge"])
                references = hit.get("protein_refs", "").split()
                records.append(
                    (
                        *spectrum,
                        hit.attrib["sequence"],
                        charge,
                        (number(element.get("MZ")) - PROTON) * charge,
                        _DECOY.get(stated.get("target_decoy", ""), math.nan),
                        ";".join(accessions.get(reference, "") for reference in references),
                    )
                )
                others = {name: number(text) for name, text in stated.items() if score_kind(name)}
                scores.append(main_score | others | main_score)
    rows = pd.DataFrame(records, columns=_COLUMNS).assign(per_minute=60)
    return Stated(rows, parse_inline, pd.DataFrame(scores))


def _parameters(element: Any) -> dict[str, str]:
    return {p.get("name", ""): p.get("value", "") for p in element.iterchildren("{*}UserParam")}


def _best_hits(identification: Any) -> list[tuple[Any, dict[str, float]]]:
    """Each with its main score, under a name that says what kind it is."""
    name = identification.get("score_type", "")
    sign = 1 if identification.get("higher_score_better") in ("true", "1") else -1
    hits = [(hit, number(hit.get("score"))) for hit in identification.iter("{*}PeptideHit")]
    best = max((sign * score for _, score in hits), default=0)
    if sign > 0 or score_kind(name) not in ("q_value", "pep"):
        name = "main:score" if sign > 0 else "main:expect"
    return [(hit, {name: score}) for hit, score in hits if not sign * score < best]
