"""Reading the search results of any engine into one table, with a row per match or feature.

Reading has three steps:

1. `formats.recognise` decides from the file's content which format it is.
2. That format's reader, in `READERS` below, returns what the file says as `RawMatches`.
3. `standardise` applies the same rules to all: for runs, units, modifications, decoys, ranks and
   q-values.

To add an engine whose results are a table, describe its columns in `engines.py`. To add another
format, write a reader like `idxml.read`, enter it in `READERS`, and have `formats.py` recognise it.
docs/architecture.md lists the remaining steps, under "Adding a reader".
"""

from collections.abc import Callable

import pandas as pd

from pepcharge.readers.identifications import (
    idxml,
    maxquant,
    mzidentml,
    mztab,
    pepxml,
    plain,
    result_tables,
)
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.identifications.formats import ResultFile, recognise
from pepcharge.readers.identifications.raw_matches import RawMatches
from pepcharge.readers.identifications.standardise import standardise
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.files import StrPath

READERS: dict[str, Callable[[ResultFile], RawMatches]] = {
    "mzidentml": mzidentml.read,
    "pepxml": pepxml.read,
    "idxml": idxml.read,
    "mztab": mztab.read,
    "maxquant_evidence": maxquant.read_evidence,
    "maxquant_msms": maxquant.read_msms,
    "plain": plain.read,
    # FragPipe, Sage, DIA-NN and the other engines of engines.py share one reader.
    **dict.fromkeys(ENGINES, result_tables.read),
}


def read_identifications(
    path: ResultFile | StrPath, settings: IdentificationSettings | None = None
) -> pd.DataFrame:
    """Return a file's matches or features, including those that are not to be used.

    A caller that has asked `recognise` for the format passes its answer in place of the path.

    | column | meaning |
    |---|---|
    | `run` | the raw file's name without folder and suffix; blank if the file names none |
    | `peptide` | ProForma, or the engine's own text where that could not be read |
    | `parsed` | the Peptide, or None; not kept on disk |
    | `charge`, `mass` | the neutral monoisotopic mass is computed here, labels included |
    | `start`, `finish`, `rt` | minutes; NaN where the format has no such time |
    | `scan` | the instrument's number for the matched spectrum, or NaN |
    | `precursor_mass`, `protein` | the measured neutral mass and the first accession, if stated |
    | `q_value`, `decoy` | as stated, or computed from decoys or error probabilities |
    | `intensity`, `inverse_mobility`, `ccs` | of the precursor in MS1, where stated |
    | `left_out` | why the row is not to be used; blank if it is |

    | key of `attrs` | meaning |
    |---|---|
    | `format` | a key of `READERS` |
    | `fixed_modifications` | those that were applied, as text |
    | `decoys`, `q_values` | where these came from, in words |
    | `timed` | whether the file has times or scan numbers |
    | `dia`, `features`, `no_intensity` | as in `RawMatches`; the last only where it applies |
    | `warnings` | a list of sentences for the user |
    """
    file = recognise(path)
    read = READERS[file.format]
    rows = standardise(read(file), file.path, settings or IdentificationSettings())
    rows.attrs["format"] = file.format
    return rows
