"""The PSM section of mzTab 1.0."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING
from urllib.parse import unquote

import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide, build_peptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.identifications.fdr import DECOY_PROTEIN
from pepcharge.readers.identifications.matches import match_rows
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.tables import integers, numbers
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_REQUIRED = ("sequence", "PSM_ID", "modifications", "retention_time", "charge", "spectra_ref")


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    metadata, table = _sections(path)
    flags = [name for name in table if name.endswith("decoy_peptide")]
    decoy = table[flags].isin(["1", "true"]).any(axis=1)
    if "accession" in table:
        decoy |= table["accession"].map(lambda name: bool(DECOY_PROTEIN.search(name)))
    # A match has a line per protein.
    key = ["PSM_ID", "spectra_ref", "sequence"]
    table["decoy"] = decoy.groupby([table[name] for name in key]).transform("all")
    table = table.drop_duplicates(key).copy()
    table["retention_time"] = table["retention_time"].str.split("|").str[0]
    # The standard says seconds; MaxQuant writes minutes.
    by_maxquant = any(k.startswith("software") and "MaxQuant" in v for k, v in metadata.items())
    charge = integers(table, "charge", path)
    records = pd.DataFrame(
        {
            "run": [
                unquote(metadata.get(f"{reference.split(':')[0]}-location", ""))
                for reference in table["spectra_ref"]
            ],
            "notation": list(zip(table["sequence"], table["modifications"], strict=True)),
            "charge": charge,
            "stated_mass": (numbers(table, "calc_mass_to_charge", path, blanks=True) - PROTON)
            * charge,
            "rt": numbers(table, "retention_time", path, blanks=True) / (1 if by_maxquant else 60),
            "scan": [scan_number(reference) for reference in table["spectra_ref"]],
            "decoy": table["decoy"].to_numpy(),
        }
    )
    named = [name for name in table if name.startswith(("search_engine_score", "opt_"))]
    scores = table[named].set_axis([_score_name(name, metadata) for name in named], axis=1)
    return match_rows(
        records.to_dict("records"),
        scores.loc[:, ~scores.columns.duplicated()].to_dict("records"),
        lambda notation: _parse(*notation),
        path,
        settings.q_value,
    )


def _sections(path: StrPath) -> tuple[dict[str, str], pd.DataFrame]:
    # Read as text by ourselves: pyteomics' reader would turn run names and cells into numbers.
    metadata, header, rows = {}, [], {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
        kind, *cells = line.split("\t")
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
    return metadata, pd.DataFrame(list(rows.values()), index=list(rows), columns=header)


def _score_name(column: str, metadata: Mapping[str, str]) -> str:
    term = metadata.get(f"psm_{column}", "").split(",")
    return term[2].strip() if len(term) > 2 else column


def _parse(sequence: str, modifications: str) -> Peptide:
    """`modifications` is like `0-UNIMOD:1,4-CHEMMOD:+57.0215`, or `null`."""
    tags = []
    for item in re.sub(r"\[[^\]]*\]", "", modifications).split(","):
        if item.strip() in ("", "null", "0"):
            continue
        parts = re.fullmatch(r"(\d+)(?:\|\d+)*-(?:CHEMMOD:([-+]?\d+\.?\d*)|(.+))", item.strip())
        if not parts:
            raise UnknownModification(item)
        tags.append((int(parts[1]), parts[3] or f"{float(parts[2]):+.4f}"))
    return build_peptide(sequence, tags)
