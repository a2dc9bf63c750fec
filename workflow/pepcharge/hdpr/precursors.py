"""What the rule needs from search results beyond the matches: the measured precursor masses.

A match's own mass will not do. A wrong match is still a peptide, so it tends to pass the rule
even where the precursor that it was matched to would not.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from lxml import etree

from pepcharge.chemistry.elements import PROTON
from pepcharge.files import StrPath
from pepcharge.readers.spectrum_names import split_spectrum_name
from pepcharge.readers.tables import numbers, read_table
from pepcharge.readers.xml import open_xml

# By format: a column that is always there, the measured neutral mass, and the proteins.
_COLUMNS = {
    "fragpipe": ("Spectrum", "Observed Mass", "Protein"),
    "sage": ("scannr", "expmass", "proteins"),
    "maxquant_msms": ("Raw file", None, "Proteins"),
    "plain": ("peptide", "precursor_mass", "protein"),
}


def with_precursors(matches: pd.DataFrame, path: StrPath) -> pd.DataFrame:
    """Add `precursor_mass` and `protein` to the rows of `read_identifications`, or NaN.

    Spectra that a pepXML lists without a match become further rows, with no `peptide`.
    """
    name = matches.attrs["format"]
    unmatched = []
    if name == "pepxml":
        queries = pd.DataFrame(_pepxml_queries(path))
        matched = queries.pop("matched")
        extra = queries[matched].drop(columns=["run", "scan"])
        unmatched = [] if matched.all() else [queries[~matched].assign(decoy=False, left_out="")]
    elif name == "mzidentml":
        extra = pd.DataFrame({"precursor_mass": list(_mzidentml_masses(path))})
    elif name in _COLUMNS:
        extra = _table_columns(path, *_COLUMNS[name])
    else:
        extra = pd.DataFrame(index=matches.index)
    # Both are in the file's order; `set_axis` raises if their lengths differ.
    extra = extra.reindex(columns=["precursor_mass", "protein"]).set_axis(matches.index)
    return pd.concat([matches.join(extra), *unmatched], ignore_index=True)


def _table_columns(path: StrPath, key: str, mass: str | None, proteins: str) -> pd.DataFrame:
    table = read_table(path, [key], [name for name in (mass, proteins) if name])
    extra = pd.DataFrame(index=table.index)
    if mass is not None and mass in table:
        extra["precursor_mass"] = numbers(table, mass, path, blanks=True)
    if proteins in table:
        extra["protein"] = table[proteins].map(_first_accession)
    return extra


def _first_accession(text: str) -> str | None:
    return re.split(r"[;\s]", text, maxsplit=1)[0] or None


def _elements(path: StrPath, format_name: str, tag: str) -> Iterator[Any]:
    with open_xml(path, format_name) as stream:
        for _, element in etree.iterparse(stream, tag=f"{{*}}{tag}", resolve_entities=False):
            yield element
            element.clear()


def _best(element: Any, tag: str, rank: str) -> Any:
    return min(element.iter(f"{{*}}{tag}"), key=lambda hit: int(hit.get(rank)), default=None)


def _pepxml_queries(path: StrPath) -> Iterator[dict[str, Any]]:
    for query in _elements(path, "pepXML", "spectrum_query"):
        hit = _best(query, "search_hit", "hit_rank")
        yield {
            "run": split_spectrum_name(query.get("spectrum", ""))[0],
            "scan": float(query.get("start_scan") or np.nan),
            "precursor_mass": float(query.get("precursor_neutral_mass") or np.nan),
            "protein": None if hit is None else _first_accession(hit.get("protein", "")),
            "matched": hit is not None,
        }


def _mzidentml_masses(path: StrPath) -> Iterator[float]:
    for result in _elements(path, "mzIdentML", "SpectrumIdentificationResult"):
        item = _best(result, "SpectrumIdentificationItem", "rank")
        mz, charge = (
            float(item.get("experimentalMassToCharge") or np.nan),
            int(item.get("chargeState")),
        )
        yield mz * abs(charge) - charge * PROTON if charge else np.nan
