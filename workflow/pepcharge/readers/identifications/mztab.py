"""Reading the PSM section of mzTab 1.0.

Each line starts with its kind: `MTD` for a key and a value of the metadata, `PSH` for the header of
the spectrum matches, and `PSM` for a match. A missing value is `null`. pyteomics' reader is not
used, because it would turn run names and other cells into numbers.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.cells import flags, integers, numbers
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.formats import ResultFile
from pepcharge.readers.identifications.notations import build_with_summed_masses, mass_tag
from pepcharge.readers.identifications.raw_matches import MINUTES, SECONDS, RawMatches
from pepcharge.readers.identifications.rows import no_identifications
from pepcharge.readers.identifications.search_modifications import (
    SearchModifications,
    terminus_named_in,
)
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.text import text_lines
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

Metadata = Mapping[str, str]

_REQUIRED = ("sequence", "PSM_ID", "modifications", "retention_time", "charge", "spectra_ref")
_COLUMNS_OF_ONE_MATCH = ["PSM_ID", "spectra_ref", "sequence", "modifications"]

# In the column `modifications`, terms in brackets are neutral losses or the scores of sites. They
# do not change the precursor, and may leave an item that has nothing but its position.
_TERM_IN_BRACKETS = re.compile(r"\|?\[[^\]]*\]")
_EMPTY_ITEM = re.compile(r"null|[\d|]*-?")
_MODIFICATION_ITEM = re.compile(
    r"(?P<position>\d+)(?:\|\d+)*"  # of several possible positions, the first is taken
    r"-(?:CHEMMOD:(?P<mass>[-+]?\d+\.?\d*)|(?P<accession>.+))"
)


class _Sections(NamedTuple):
    metadata: Metadata
    psms: pd.DataFrame  # as text, with each row's line number as the index


def read(file: ResultFile) -> RawMatches:
    """Return a row for each spectrum match."""
    path = file.path
    metadata, lines = _read_sections(path)
    psms = _one_row_per_match(lines, path)
    psms["retention_time"] = psms["retention_time"].str.split("|").str[0]  # the first of a list
    charge = integers(psms, "charge", path)
    calculated_mz = numbers(psms, "calc_mass_to_charge", path, blanks=True)
    observed_mz = numbers(psms, "exp_mass_to_charge", path, blanks=True)
    rows = pd.DataFrame(
        {
            "run": _run_locations(psms["spectra_ref"], metadata),
            "spectrum": psms["spectra_ref"].replace("null", ""),
            "notation": psms["sequence"],
            "modifications": psms["modifications"],
            "charge": charge,
            "engine_mass": (calculated_mz - PROTON) * charge,
            "precursor_mass": (observed_mz - PROTON) * charge,
            "rt": numbers(psms, "retention_time", path, blanks=True),
            # The standard says seconds, but MaxQuant writes minutes.
            "units_per_minute": MINUTES if _is_from_maxquant(metadata) else SECONDS,
            "scan": [scan_number(reference) for reference in psms["spectra_ref"]],
            "decoy": psms["decoy"],
            "proteins": psms["accession"],
        }
    )
    searched_for = _search_modifications(metadata)
    return RawMatches(
        rows,
        _parse_peptide,
        scores=_scores(psms, metadata),
        fixed=searched_for.fixed_to_apply(rows),
        searched_for=searched_for,
    )


def _read_sections(path: StrPath) -> _Sections:
    metadata = {}
    header: list[str] = []
    cells_by_line = {}
    for line_number, line in enumerate(text_lines(path), 1):
        kind, *cells = _split_line(line)
        if kind == "MTD" and len(cells) > 1:
            key, value = cells[:2]
            metadata[key] = value
        elif kind == "PSH":
            header = [name for name in cells if name]
        elif kind == "PSM":
            if len(cells) < len(header):
                raise InputError(path, f"line {line_number} is cut off", "Copy or export it again.")
            cells_by_line[line_number] = cells[: len(header)]

    missing = [name for name in _REQUIRED if name not in header]
    if missing:
        cause = f"its PSM section lacks {', '.join(missing)}" if header else "it has no PSM section"
        raise InputError(path, cause, "Export the spectrum matches too.")
    if not cells_by_line:
        raise no_identifications(path)
    psms = pd.DataFrame(list(cells_by_line.values()), index=list(cells_by_line), columns=header)
    return _Sections(metadata, psms)


def _split_line(line: str) -> list[str]:
    cells = line.rstrip("\n").split("\t")
    if '"' in line:  # a spreadsheet quotes the cells that hold commas
        return [_unquoted(cell) for cell in cells]
    return cells


def _unquoted(cell: str) -> str:
    if len(cell) > 1 and cell.startswith('"') and cell.endswith('"'):
        return cell[1:-1].replace('""', '"')
    return cell


def _one_row_per_match(lines: pd.DataFrame, path: StrPath) -> pd.DataFrame:
    """Merge the lines of each match, which has one for each of its proteins.

    In the result, `accession` lists the proteins, and `decoy` is 1 only if all of them are decoys.
    """
    lines["decoy"] = _decoy_marks(lines, path)
    if "accession" not in lines:
        lines["accession"] = ""
    lines["accession"] = lines["accession"].replace("null", "").str.replace(",", ";") + ";"
    matches = lines.groupby(_COLUMNS_OF_ONE_MATCH)
    lines["decoy"] = matches["decoy"].transform("min")
    lines["accession"] = matches["accession"].transform("sum")  # the sum of strings joins them
    return lines.drop_duplicates(_COLUMNS_OF_ONE_MATCH).copy()


def _decoy_marks(lines: pd.DataFrame, path: StrPath) -> np.ndarray:
    """Return 1 for a decoy, 0 for a target, and NaN where the file does not say."""
    for column in lines.columns:
        if column.endswith("decoy_peptide"):
            return np.where(lines[column] == "null", np.nan, flags(lines, column, path))
    return np.full(len(lines), np.nan)


def _run_locations(spectra_references: pd.Series, metadata: Metadata) -> list[str]:
    """Return the file of each reference such as `ms_run[1]:scan=5`."""
    run_ids = [reference.split(":")[0] for reference in spectra_references]
    distinct_ids = set(run_ids)
    locations = {}
    for run_id in distinct_ids:
        location = unquote(metadata.get(f"{run_id}-location", "")).removesuffix("null")
        if not location and len(distinct_ids) > 1:
            location = run_id  # runs without names must still stay apart
        locations[run_id] = location
    return [locations[run_id] for run_id in run_ids]


def _is_from_maxquant(metadata: Metadata) -> bool:
    software = [value for key, value in metadata.items() if key.startswith("software")]
    return any("MaxQuant" in description for description in software)


def _scores(psms: pd.DataFrame, metadata: Metadata) -> pd.DataFrame:
    """Return the columns that are scores, under the names that the metadata gives them."""
    scores: dict[str, pd.Series] = {}
    for column in psms.columns:
        if column.startswith(("search_engine_score", "opt_")):
            name = _score_name(column, metadata)
            if score_kind(name):
                scores.setdefault(name, psms[column])
    return pd.DataFrame(scores)


def _score_name(column: str, metadata: Metadata) -> str:
    """Return the name in a term such as `[MS, MS:1002354, PSM-level q-value, ]`, or the column."""
    fields = metadata.get(f"psm_{column}", "").split(",")
    if len(fields) < 3:
        return column
    _vocabulary, _accession, name = fields[:3]
    return name.strip()


def _search_modifications(metadata: Metadata) -> SearchModifications:
    """Read entries such as `fixed_mod[1]`, whose value is `[UNIMOD, UNIMOD:4, name, ]`."""
    modifications = SearchModifications()
    for key, term in metadata.items():
        if not re.fullmatch(r"(fixed|variable)_mod\[\d+\]", key) or "," not in term:
            continue
        _vocabulary, accession = term.split(",")[:2]
        site = metadata.get(f"{key}-site", "")
        position = metadata.get(f"{key}-position", "")
        is_residue = len(site) == 1 and site != "X"
        modifications.add(
            tag=accession.strip().removeprefix("CHEMMOD:"),
            residue=site if is_residue else "",
            terminus=terminus_named_in(site + position),
            fixed=key.startswith("fixed") and "Protein" not in position,
        )
    return modifications


def _parse_peptide(sequence: str, modifications: str) -> Peptide:
    """Read a bare sequence with modifications like `0-UNIMOD:1,4-CHEMMOD:+57.0215`, or `null`."""
    tags = []
    for item in _TERM_IN_BRACKETS.sub("", modifications).split(","):
        if _EMPTY_ITEM.fullmatch(item.strip()):
            continue
        parts = _MODIFICATION_ITEM.fullmatch(item.strip())
        if not parts:
            raise UnknownModification(item)
        tag = mass_tag(parts["mass"]) if parts["mass"] else parts["accession"]
        tags.append((int(parts["position"]), tag))
    return build_with_summed_masses(sequence, tags)
