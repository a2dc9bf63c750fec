"""Search results of any engine as one table, with a row per match or feature.

| column | meaning |
|---|---|
| `run` | the raw file's name without folder and suffix; blank if the file names none |
| `peptide` | ProForma, or the engine's own text where that could not be read |
| `parsed` | the Peptide, or None; not kept on disk |
| `charge`, `mass` | the neutral monoisotopic mass is computed here, labels included |
| `start`, `finish`, `rt` | minutes; NaN where the format has no such time |
| `scan` | the instrument's number for the matched spectrum, or NaN |
| `precursor_mass`, `protein` | the measured neutral mass and the first accession, where stated |
| `q_value`, `decoy` | as stated, or computed from decoys or error probabilities |
| `intensity`, `inverse_mobility`, `ccs` | of the precursor in MS1, where stated |
| `left_out` | why the row is not to be used; blank if it is |

`attrs` holds the `format`, the `fixed_modifications` applied, where `decoys` and `q_values` came
from, and `warnings`. A reader only states what its file says; `settle.py` draws the conclusions.
"""

from __future__ import annotations

import gc
from typing import TYPE_CHECKING

import pandas as pd

from pepcharge.readers.identifications import idxml, maxquant, mzidentml, mztab, pepxml, plain
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.identifications.formats import identification_format
from pepcharge.readers.identifications.result_tables import read as read_result_table
from pepcharge.readers.identifications.settle import settle
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_READERS = {
    "maxquant_evidence": maxquant.read_evidence,
    "maxquant_msms": maxquant.read_msms,
    "mzidentml": mzidentml.read,
    "pepxml": pepxml.read,
    "idxml": idxml.read,
    "mztab": mztab.read,
    "plain": plain.read,
}


def read_identifications(
    path: StrPath, settings: IdentificationSettings | None = None
) -> pd.DataFrame:
    if settings is None:
        from pepcharge.readers.settings import IdentificationSettings

        settings = IdentificationSettings()
    name = identification_format(path)
    collecting = gc.isenabled()
    gc.disable()  # a million new objects without cycles: collecting would take a fifth of the time
    try:
        stated = read_result_table(path, ENGINES[name]) if name in ENGINES else _READERS[name](path)
        rows = settle(stated, path, settings)
    finally:
        if collecting:
            gc.enable()
    rows.attrs["format"] = name
    return rows
