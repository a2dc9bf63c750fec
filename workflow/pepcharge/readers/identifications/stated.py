"""What a reader hands over: only what its file says, with nothing yet concluded from it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from pepcharge.chemistry.peptide import Fixed, Peptide


@dataclass
class Stated:
    """`rows` has `notation`, for `parse`, and `charge`. It has the others where the file does:

    | column | meaning |
    |---|---|
    | `run` | a name, path or address of the spectra |
    | `stated_mass`, `precursor_mass` | neutral: as the engine computed it, and as measured |
    | `rt`, `start`, `finish`, `scan` | times in the file's unit, and the spectrum's number |
    | `per_minute` | 60 for seconds, 1 (the default) for minutes, NaN where the unit is unsaid |
    | `spectrum`, `rank` | what rival hits share, and their order |
    | `q_value` | only of a typed table, where a blank leaves nothing out |
    | `decoy` | the file's own mark as 1 or 0; NaN for none |
    | `proteins` | all accessions, joined by semicolons |
    | `matched` | whether it was transferred from another run |
    | `rejected` | why the engine itself does not stand by the row |
    | `intensity`, `inverse_mobility`, `ccs` | of the precursor, in MS1 |
    """

    rows: pd.DataFrame
    parse: Callable[[Any], Peptide]
    scores: pd.DataFrame = field(default_factory=pd.DataFrame)  # under the names they have
    filtered_to: float = 1.0  # the q-value that the file is known to be cut at
    fixed: Fixed | dict[str, Fixed] | None = None  # declared for the search, or for each run
    unwritten_fixed: bool = False  # the notation never shows them
    # Modifications declared for the N-terminus, and for side chains as (residue, name).
    terminal: frozenset[str] = frozenset()
    side_chain: frozenset[tuple[str, str]] = frozenset()
    decoy_prefix: str = ""
    dia: bool = False
    features: bool = False  # each row's intensity is of a feature of its own
    no_intensity: str = ""  # why the intensities that it has are not those of precursors
    warnings: list[str] = field(default_factory=list)
    # Adds what the stated masses leave out. Given the rows, once their peptides are settled.
    relabel: Callable[[pd.DataFrame], None] | None = None
