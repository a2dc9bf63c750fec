"""FragPipe's `psm.tsv`."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, build_peptide
from pepcharge.readers.identifications.fdr import DECOY_PROTEIN, q_values_from_scores
from pepcharge.readers.identifications.fixed import settle_fixed
from pepcharge.readers.identifications.rows import is_true, new_rows, proteins
from pepcharge.readers.spectrum_names import split_spectrum_name
from pepcharge.readers.tables import integers, numbers, read_table
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_REQUIRED = ("Spectrum", "Peptide", "Charge", "Retention", "Assigned Modifications")
_PROBABILITIES = ("Probability", "PeptideProphet Probability")
_OPTIONAL = (
    "Calculated Peptide Mass",
    "Qvalue",
    "Expectation",
    "Is Decoy",
    "Protein",
    "Observed Mass",
)


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    table = read_table(path, _REQUIRED, (*_OPTIONAL, *_PROBABILITIES), exported=True)
    names = [split_spectrum_name(name) for name in table["Spectrum"]]
    decoy = is_true(table, "Is Decoy")
    if "Protein" in table:
        decoy |= np.array([bool(DECOY_PROTEIN.search(name)) for name in table["Protein"]], bool)
    probability = np.fmax(*(numbers(table, name, path, blanks=True) for name in _PROBABILITIES))
    scores = {name: numbers(table, name, path, blanks=True) for name in ("Qvalue", "Expectation")}
    rows = new_rows(
        (run for run, _ in names),
        zip(table["Peptide"], table["Assigned Modifications"], strict=True),
        lambda notation: _parse(*notation),
        charge=integers(table, "Charge", path),
        stated_mass=numbers(table, "Calculated Peptide Mass", path, blanks=True),
        rt=numbers(table, "Retention", path) / 60,
        scan=[scan for _, scan in names],
        precursor_mass=numbers(table, "Observed Mass", path, blanks=True),
        protein=proteins(table, "Protein"),
        decoy=decoy,
        q_value=q_values_from_scores(
            pd.DataFrame({**scores, "pep": 1 - probability}), decoy, path, settings.q_value
        ),
    )
    settle_fixed(rows, path, None)
    return rows


def _parse(sequence: str, assigned: str) -> Peptide:
    """`assigned` is like `N-term(42.0106), 4C(57.0214)`."""
    termini = {"n-term": 0, "c-term": len(sequence) + 1}
    tags = []
    for item in filter(None, map(str.strip, assigned.split(","))):
        parts = re.fullmatch(r"(?:(\d+)[A-Z]|([nNcC]-term))\((-?[\d.]+)\)", item)
        if not parts:
            raise InvalidPeptide(sequence)
        position = int(parts[1]) if parts[1] else termini[parts[2].lower()]
        tags.append((position, f"{float(parts[3]):+.4f}"))
    return build_peptide(sequence, tags)
