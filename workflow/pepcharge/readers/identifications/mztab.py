"""The PSM section of mzTab 1.0."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.unimod import C_TERM, N_TERM, UnknownModification
from pepcharge.readers.cells import flags, integers, numbers
from pepcharge.readers.identifications.declared import Declared
from pepcharge.readers.identifications.fdr import score_kind
from pepcharge.readers.identifications.notations import signed, with_tags
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.text import text_lines
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_REQUIRED = ("sequence", "PSM_ID", "modifications", "retention_time", "charge", "spectra_ref")


def read(path: StrPath) -> Stated:
    metadata, table = _sections(path)
    mark = next((name for name in table if name.endswith("decoy_peptide")), None)
    table["decoy"] = np.nan
    if mark:
        table["decoy"] = np.where(table[mark] == "null", np.nan, flags(table, mark, path))
    # A match has a line per protein.
    key = ["PSM_ID", "spectra_ref", "sequence", "modifications"]
    table["accession"] = table.get("accession", pd.Series("", table.index)).replace("null", "")
    table["accession"] = table["accession"].str.replace(",", ";") + ";"
    matches = table.groupby(key)
    table["decoy"] = matches["decoy"].transform("min")
    table["accession"] = matches["accession"].transform("sum")
    table = table.drop_duplicates(key).copy()
    table["retention_time"] = table["retention_time"].str.split("|").str[0]
    # The standard says seconds; MaxQuant writes minutes.
    by_maxquant = any(k.startswith("software") and "MaxQuant" in v for k, v in metadata.items())
    charge = integers(table, "charge", path)
    stated_mz, observed_mz = (
        numbers(table, f"{kind}_mass_to_charge", path, blanks=True) for kind in ("calc", "exp")
    )
    files = [reference.split(":")[0] for reference in table["spectra_ref"]]
    several = len(set(files)) > 1
    locations = {
        file: unquote(metadata.get(f"{file}-location", "null")).removesuffix("null")
        for file in set(files)
    }
    rows = pd.DataFrame(
        {
            "run": [locations[file] or file * several for file in files],
            "spectrum": table["spectra_ref"].replace("null", "").to_numpy(),
            "notation": pd.Series(zip(table["sequence"], table["modifications"], strict=True)),
            "charge": charge,
            "stated_mass": (stated_mz - PROTON) * charge,
            "precursor_mass": (observed_mz - PROTON) * charge,
            "rt": numbers(table, "retention_time", path, blanks=True),
            "per_minute": 1 if by_maxquant else 60,
            "scan": [scan_number(reference) for reference in table["spectra_ref"]],
            "decoy": table["decoy"].to_numpy(),
            "proteins": table["accession"].to_numpy(),
        }
    )
    named = [name for name in table if name.startswith(("search_engine_score", "opt_"))]
    scores = table[named].set_axis([_score_name(name, metadata) for name in named], axis=1)
    return Stated(
        rows,
        lambda notation: _parse(*notation),
        scores.loc[:, ~scores.columns.duplicated()].filter(filter(score_kind, scores.columns)),
        **_declared(metadata).as_stated(rows),
    )


def _sections(path: StrPath) -> tuple[dict[str, str], pd.DataFrame]:
    # Read as text by ourselves: pyteomics' reader would turn run names and cells into numbers.
    metadata, header, rows = {}, [], {}
    for number, line in enumerate(text_lines(path), 1):
        kind, *cells = line.rstrip("\n").split("\t")
        if '"' in line:  # a spreadsheet quotes the cells that hold commas
            kind, *cells = (_unquoted(cell) for cell in (kind, *cells))
        if kind == "MTD" and len(cells) > 1:
            metadata[cells[0]] = cells[1]
        elif kind == "PSH":
            header = list(filter(None, cells))
        elif kind == "PSM":
            if len(cells) < len(header):
                raise InputError(path, f"line {number} is cut off", "Copy or export it again.")
            rows[number] = cells[: len(header)]
    if missing := [name for name in _REQUIRED if name not in header]:
        cause = f"its PSM section lacks {', '.join(missing)}" if header else "it has no PSM section"
        raise InputError(path, cause, "Export the spectrum matches too.")
    if not rows:
        raise InputError(path, "it holds no identification", "Check that the search finished.")
    return metadata, pd.DataFrame(list(rows.values()), index=list(rows), columns=header)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _score_name(column: str, metadata: Mapping[str, str]) -> str:
    term = metadata.get(f"psm_{column}", "").split(",")
    return term[2].strip() if len(term) > 2 else column


def _declared(metadata: Mapping[str, str]) -> Declared:
    declared = Declared()
    for key, term in metadata.items():
        if re.fullmatch(r"(fixed|variable)_mod\[\d+\]", key) and len(parts := term.split(",")) > 1:
            site, position = metadata.get(f"{key}-site", ""), metadata.get(f"{key}-position", "")
            where = site + position
            terminus = N_TERM if "N-term" in where else C_TERM if "C-term" in where else ""
            everywhere = key.startswith("fixed") and "Protein" not in position
            residue = site if len(site) == 1 and site != "X" else ""
            declared.add(
                parts[1].strip().removeprefix("CHEMMOD:"), residue, terminus, fixed=everywhere
            )
    return declared


def _parse(sequence: str, modifications: str) -> Peptide:
    """`modifications` is like `0-UNIMOD:1,4-CHEMMOD:+57.0215`, or `null`. Terms in brackets are
    neutral losses or the scores of sites, and do not change the precursor."""
    tags = []
    for item in re.sub(r"\|?\[[^\]]*\]", "", modifications).split(","):
        if re.fullmatch(r"null|0|[\d|]*-?", item.strip()):
            continue
        parts = re.fullmatch(r"(\d+)(?:\|\d+)*-(?:CHEMMOD:([-+]?\d+\.?\d*)|(.+))", item.strip())
        if not parts:
            raise UnknownModification(item)
        tags.append((int(parts[1]), parts[3] or signed(parts[2])))
    return with_tags(sequence, tags)
