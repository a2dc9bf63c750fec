"""pepXML, of which each spectrum's top-ranked hits are read."""

import math
import sys
from functools import cache
from typing import Any

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Peptide, build_peptide
from pepcharge.chemistry.unimod import N_TERM, UnknownModification
from pepcharge.readers.identifications.declared import Declared
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.notations import signed, unmodified_mass, with_tags
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.spectrum_names import scan_number, split_spectrum_name
from pepcharge.readers.xml import elements, local_name, number
from pepcharge.support.files import StrPath

_COLUMNS = (
    *("run", "spectrum", "charge", "rt", "scan", "precursor_mass", "inverse_mobility"),
    *("notation", "stated_mass", "proteins", "rejected"),
)


def read(path: StrPath) -> Stated:
    records: list[tuple[Any, ...]] = []
    scores: list[dict[str, float]] = []
    declared, decoy_prefix = Declared(), ""
    exact: dict[str, tuple[str, ...]] = {}  # by residue, the whole masses that the header declares
    with elements(path, "pepXML", "search_summary", "spectrum_query") as found:
        for index, element in enumerate(found):
            if local_name(element.tag) == "search_summary":
                decoy_prefix = _read_header(element, declared, exact) or decoy_prefix
                continue
            spectrum = _spectrum(element, index)
            hits = [hit for result in element for hit in result if hit.get("peptide") is not None]
            if len(hits) > 1:
                best = min(int(hit.get("hit_rank", 1)) for hit in hits)
                hits = [hit for hit in hits if int(hit.get("hit_rank", 1)) == best]
            for hit in hits:
                record, own = _hit(hit)
                records.append(spectrum + record)
                scores.append(own)
            if not hits:
                records.append((*spectrum, ("", ()), math.nan, "", "no match"))
                scores.append({})
    rows = pd.DataFrame(records, columns=_COLUMNS).assign(per_minute=60)
    return Stated(
        rows if (rows["rejected"] == "").any() else rows[:0],
        lambda notation: _parse(notation[0], notation[1], exact),
        pd.DataFrame(scores),
        decoy_prefix=decoy_prefix,
        **declared.as_stated(rows),
    )


def _read_header(summary: Any, declared: Declared, exact: dict[str, tuple[str, ...]]) -> str:
    """Note its modifications, and return its decoy prefix."""
    for entry in summary.iter("{*}aminoacid_modification", "{*}terminal_modification"):
        residue = entry.get("aminoacid", "")
        ends = entry.get("terminus") or entry.get("peptide_terminus", "")
        if residue and entry.get("protein_terminus", "").lower() == "n":
            ends = "n"
        terminus = {"n": N_TERM, "c": unimod.C_TERM}.get(ends.lower(), "")
        shift = signed(entry.get("massdiff", "0"))
        declared.add(shift, residue, terminus, fixed=entry.get("variable") == "N")
        if entry.get("mass"):
            exact[residue] = (*exact.get(residue, ()), entry.get("mass"))
    named = {entry.get("name"): entry.get("value") for entry in summary.iter("{*}parameter")}
    return named.get("decoy_prefix") or ""


def _spectrum(query: Any, index: int) -> tuple[Any, ...]:
    get = query.get
    title = get("spectrum", "")
    run, numbered = split_spectrum_name(title)
    run = sys.intern(run or query.getparent().get("base_name", ""))
    scan = number(get("start_scan"))
    if not scan > 0:
        scan = numbered if numbered > 0 else scan_number(f"{get('spectrumNativeID', '')} {title}")
    return (
        run,
        index,
        int(get("assumed_charge") or query.attrib["assumed_charge"]),
        number(get("retention_time_sec")),
        scan,
        number(get("precursor_neutral_mass")),
        number(get("ion_mobility") or get("inverse_reduced_ion_mobility")),
    )


def _hit(hit: Any) -> tuple[tuple[Any, ...], dict[str, float]]:
    sequence, proteins, masses, scores = hit.get("peptide"), hit.get("protein", ""), [], {}
    for part in hit.iter():
        kind = local_name(part.tag)
        if kind == "search_score":
            if score_kind(name := part.get("name", "")):
                scores[name] = number(part.get("value"))
        elif kind == "mod_aminoacid_mass":
            masses.append((int(part.get("position", "")), part.get("mass", "")))
        elif kind == "modification_info":
            if mass := part.get("mod_nterm_mass"):
                masses.append((0, mass))
            if mass := part.get("mod_cterm_mass"):
                masses.append((len(sequence) + 1, mass))
        elif kind == "alternative_protein":
            proteins += ";" + part.get("protein", "")
        elif kind == "interprophet_result" or (
            kind == "peptideprophet_result" and "pep" not in scores
        ):
            scores["pep"] = 1 - number(part.get("probability"))
    stated_mass = number(hit.get("calc_neutral_pep_mass"))
    return ((sequence, tuple(masses)), stated_mass, proteins, ""), scores


def _parse(
    sequence: str, masses: tuple[tuple[int, str], ...], exact: dict[str, tuple[str, ...]]
) -> Peptide:
    """pepXML gives the whole mass of a modified residue or terminal group."""
    bare = build_peptide(sequence)
    if not masses:
        return bare
    tags = []
    for place, written in masses:
        residue = sequence[place - 1 : place] if place else ""
        unmodified = unmodified_mass(sequence, place)
        if tag := _tag(written, exact.get(residue, ()), unmodified, bare.site(place), place == 1):
            tags.append((place, tag))
    return with_tags(sequence, tags)


@cache
def _tag(written: str, exact: tuple[str, ...], unmodified: float, site: str, first: bool) -> str:
    """Blank for no modification. On the `first` residue, a mass may be the sum of two."""
    digit, mass = unimod.last_digit(written), number(written)
    for other in exact:  # the header may have more digits than the hits
        if abs(number(other) - mass) <= digit and unimod.last_digit(other) < digit:
            digit, mass = unimod.last_digit(other), number(other)
            break
    if abs(shift := mass - unmodified) < max(0.01, digit):
        return ""
    as_mass = f"{shift:+.{min(4, round(-math.log10(digit)))}f}"
    try:
        entry = unimod.by_rounded_mass(shift, site, digit)
    except UnknownModification:
        return as_mass
    return as_mass if first and not unimod.is_usual(entry) else entry.name
