"""pepXML, of which each spectrum's best hit is read."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pyteomics import pepxml

from pepcharge.chemistry.elements import monoisotopic_mass
from pepcharge.chemistry.peptide import Peptide, build_peptide
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.readers.identifications.fdr import DECOY_PROTEIN
from pepcharge.readers.identifications.matches import match_rows
from pepcharge.readers.identifications.rows import first_accession
from pepcharge.readers.spectrum_names import split_spectrum_name
from pepcharge.readers.text import decode
from pepcharge.readers.xml import open_xml
from pepcharge.support.files import StrPath, first_bytes

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    prefix = re.search(r'name="decoy_prefix" value="([^"]+)"', decode(first_bytes(path)))

    def is_decoy(protein: str) -> bool:
        return bool(DECOY_PROTEIN.search(protein) or (prefix and protein.startswith(prefix[1])))

    records, scores, unmatched = [], [], []
    with open_xml(path, "pepXML") as stream:
        for query in pepxml.PepXML(stream, use_index=False, read_schema=False):
            spectrum = {
                "run": split_spectrum_name(query["spectrum"])[0],
                "charge": query["assumed_charge"],
                "rt": query.get("retention_time_sec", np.nan) / 60,
                "scan": query.get("start_scan", np.nan),
                "precursor_mass": query.get("precursor_neutral_mass", np.nan),
            }
            if not query.get("search_hit"):
                unmatched.append(
                    spectrum | {"notation": "", "decoy": False, "left_out": "no match"}
                )
                continue
            hit = min(query["search_hit"], key=lambda hit: hit["hit_rank"])
            masses = tuple((site["position"], site["mass"]) for site in hit["modifications"])
            records.append(
                spectrum
                | {
                    "notation": (hit["peptide"], masses),
                    "stated_mass": hit["calc_neutral_pep_mass"],
                    "protein": first_accession(hit["proteins"][0]["protein"]),
                    "decoy": all(is_decoy(entry["protein"]) for entry in hit["proteins"]),
                }
            )
            scores.append({**hit.get("search_score", {}), "pep": _error_probability(hit)})
    rows = match_rows(records, scores, lambda notation: _parse(*notation), path, settings.q_value)
    if not (records and unmatched):
        return rows
    every = pd.concat([rows, pd.DataFrame(unmatched)], ignore_index=True)
    every.attrs = rows.attrs
    return every


def _error_probability(hit: Mapping[str, Any]) -> float:
    results = {
        name: result for entry in hit.get("analysis_result", []) for name, result in entry.items()
    }
    prophet = results.get("interprophet_result") or results.get("peptideprophet_result")
    return 1 - float(prophet["probability"]) if prophet else np.nan


def _parse(sequence: str, masses: tuple[tuple[int, float], ...]) -> Peptide:
    """pepXML gives the whole mass of a modified residue or terminal group."""
    build_peptide(sequence)
    bare = [
        monoisotopic_mass({"H": 1}),
        *(RESIDUE_MASS[letter] for letter in sequence),
        monoisotopic_mass({"H": 1, "O": 1}),
    ]
    shifts = [(place, mass - bare[min(place, len(bare) - 1)]) for place, mass in masses]
    return build_peptide(
        sequence, [(p, f"{shift:+.4f}") for p, shift in shifts if abs(shift) > 0.01]
    )
