"""What a reader returns: only what its file says, with nothing yet concluded from it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed, Peptide
from pepcharge.readers.identifications.search_modifications import SearchModifications

NOTATION_COLUMNS = ("notation", "modifications", "sites")

# Values of `units_per_minute`.
MINUTES = 1
SECONDS = 60


class IsobaricEvidence(NamedTuple):
    """What shows a TMT or iTRAQ label that neither the peptides nor their masses include."""

    selected_mz: np.ndarray  # for each row, the m/z that was selected for MS/MS, or NaN
    reporter_channels: int  # how many columns of reporter intensities the file has


@dataclass
class RawMatches:
    """A file's matches or features. `standardise` turns them into the identification table.

    `rows` must have `notation` and `charge`. It has the other columns where the file does:

    | column | meaning |
    |---|---|
    | `notation` | the peptide as the engine writes it |
    | `modifications`, `sites` | for engines that write these apart from the sequence |
    | `run` | a name, path or address of the spectra |
    | `engine_mass`, `precursor_mass` | neutral, in Da: as the engine computed it; as measured |
    | `rt`, `start`, `finish`, `scan` | times in the file's unit, and the spectrum's number |
    | `units_per_minute` | SECONDS, MINUTES (the default), or NaN if the file does not say |
    | `spectrum`, `rank` | what the rival hits of one spectrum share, and their order |
    | `q_value` | only of a typed table, where a blank leaves nothing out; else see `scores` |
    | `decoy` | the file's own mark as 1 or 0; NaN for none |
    | `proteins` | all accessions, joined by semicolons |
    | `matched` | whether it was transferred from another run |
    | `rejected` | why the engine itself does not stand by the row; blank if it does |
    | `intensity`, `inverse_mobility`, `ccs` | of the precursor, in MS1 |
    """

    rows: pd.DataFrame
    # Called with a row's `notation`, and its `modifications` and `sites` if there are such columns.
    parse: Callable[..., Peptide]
    # A row for each of `rows`. The columns have the file's names, which `fdr.score_kind` reads.
    scores: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The q-value that the file is known to be cut at: 0 if it holds only what its engine accepted,
    # and 1 if it may be unfiltered.
    filtered_to: float = 1.0
    # The fixed modifications to apply, for all runs or by run. None leaves it to the masses.
    fixed: Fixed | dict[str, Fixed] | None = None
    omits_fixed: bool = False  # the engine's notation never shows fixed modifications
    searched_for: SearchModifications = field(default_factory=SearchModifications)
    isobaric_evidence: IsobaricEvidence | None = None
    decoy_prefix: str = ""  # of protein names, if the file states one
    dia: bool = False  # the acquisition was data-independent
    features: bool = False  # each row's intensity is of a feature of its own
    no_intensity: str = ""  # why the intensities that the file has are not those of precursors
    warnings: list[str] = field(default_factory=list)
