"""mzIdentML, of which each spectrum's best hit is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

import numpy as np
import pandas as pd
from pyteomics import mzid

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import build_peptide
from pepcharge.readers.identifications.matches import match_rows
from pepcharge.readers.identifications.rows import leave_out
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.xml import open_xml
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_TIME_TERMS = ("scan start time", "retention time", "retention time(s)")
_LONGEST_RUN_MIN = 400


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    records, scores, units, passed = [], [], [], []
    with open_xml(path, "mzIdentML") as stream:

        def each(element: str) -> Iterator[dict[str, Any]]:
            stream.seek(0)
            reader = mzid.MzIdentML(stream, retrieve_refs=False, use_index=False, read_schema=False)
            yield from reader.iterfind(element)

        peptides = {entry["id"]: _notation(entry) for entry in each("Peptide")}
        decoys = {entry["id"] for entry in each("PeptideEvidence") if entry.get("isDecoy")}
        runs = {entry["id"]: unquote(entry["location"]) for entry in each("SpectraData")}
        filtered = any(
            "fdr" in term.lower() or "q-value" in term.lower()
            for protocol in each("SpectrumIdentificationProtocol")
            for term in map(str, protocol.get("Threshold") or ())
        )
        for result in each("SpectrumIdentificationResult"):
            item = min(result["SpectrumIdentificationItem"], key=lambda item: item["rank"])
            evidence = {
                entry["peptideEvidence_ref"] for entry in item.get("PeptideEvidenceRef", [])
            }
            time = next((result[term] for term in _TIME_TERMS if term in result), np.nan)
            charge = item["chargeState"]
            records.append(
                {
                    "run": runs[result["spectraData_ref"]],
                    "notation": peptides[item["peptide_ref"]],
                    "charge": charge,
                    "stated_mass": (item.get("calculatedMassToCharge", np.nan) - PROTON) * charge,
                    "precursor_mass": (item.get("experimentalMassToCharge", np.nan) - PROTON)
                    * charge
                    or np.nan,
                    "rt": float(time),
                    "scan": _scan(result),
                    "decoy": bool(evidence) and evidence <= decoys,
                }
            )
            units.append(str(getattr(time, "unit_info", None)))
            passed.append(item.get("passThreshold", True))
            scores.append({k: v for k, v in item.items() if isinstance(v, float | int | str)})
    cut = 1.0 if filtered else settings.q_value  # a stated threshold excuses missing q-values
    rows = match_rows(records, scores, lambda notation: build_peptide(*notation), path, cut)
    if len(rows):
        # Some writers omit the unit. A wrong guess fails loudly when the spectra are matched.
        unitless_seconds = rows["rt"].max() > _LONGEST_RUN_MIN
        seconds = [u.startswith("sec") or (u == "None" and unitless_seconds) for u in units]
        rows["rt"] /= np.where(seconds, 60, 1)
        leave_out(rows, ~np.array(passed, dtype=bool), "below the engine's threshold")
    return rows


def _notation(entry: Mapping[str, Any]) -> tuple[str, tuple[tuple[int, str], ...]]:
    tags = [(site.get("location", 0), _tag(site)) for site in entry.get("Modification", [])]
    letters = list(entry["PeptideSequence"])
    for swap in entry.get("SubstitutionModification", []):
        letters[swap["location"] - 1 : swap["location"]] = swap["replacementResidue"]
    return "".join(letters), tuple(tags)


def _tag(site: Mapping[str, Any]) -> str:
    for term in (site.get("name"), *site):
        accession = getattr(term, "accession", None) or ""
        if accession.upper().startswith("UNIMOD:"):
            try:
                return unimod.by_name(accession).name
            except unimod.UnknownModification:
                break
    if "monoisotopicMassDelta" in site:
        return f"{site['monoisotopicMassDelta']:+.4f}"
    return str(site.get("name", "without name or mass"))


def _scan(result: Mapping[str, Any]) -> float:
    number = scan_number(f"{result['spectrumID']} {result.get('spectrum title', '')}")
    listed = str(result.get("scan number(s)", "")).removesuffix(".0")
    return float(listed) if listed.isdecimal() else number
