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
| `left_out` | why the row is not to be used; blank if it is |

`attrs` holds the `format`, the `fixed_modifications` applied, and `warnings`.
"""

from __future__ import annotations

import importlib
import re
from typing import TYPE_CHECKING

import pandas as pd

from pepcharge.readers.formats import identification_format, spectra_format
from pepcharge.readers.identifications.rows import finish_rows
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings


def read_identifications(
    path: StrPath, settings: IdentificationSettings | None = None
) -> pd.DataFrame:
    if settings is None:
        from pepcharge.readers.settings import IdentificationSettings

        settings = IdentificationSettings()
    name = identification_format(path)
    if name is None:
        if spectra := spectra_format(path):
            raise InputError(
                path,
                f"these are spectra ({spectra}), not identifications",
                "Give the spectra first and the search results second.",
            )
        if re.match(rb"\W*<", first_bytes(path, 8)):
            raise InputError(
                path, "this XML is neither mzIdentML nor pepXML", "Export the search as either."
            )
        name = "plain"  # whose reader lists the missing columns
    reader = importlib.import_module(f"{__name__}.{name}")
    rows = finish_rows(reader.read(path, settings), path, settings)
    rows.attrs["format"] = name
    return rows
