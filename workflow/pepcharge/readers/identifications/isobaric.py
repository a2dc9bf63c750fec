"""Finding the TMT or iTRAQ label that MaxQuant leaves out of both its peptides and their masses.

Such a label sits on the N-terminus and on every lysine. It shows only in the m/z of the precursor
that was selected for MS/MS.
"""

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Fixed
from pepcharge.chemistry.unimod import N_TERM
from pepcharge.readers.identifications.fixed import count_free_sites, sample_masses
from pepcharge.readers.identifications.raw_matches import IsobaricEvidence
from pepcharge.readers.identifications.rows import evenly_sampled
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# The labels of amines, in the order in which they are tried.
_LABELS = ("TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex", "TMT2plex", "TMT", "Dimethyl")
_AMINES = (N_TERM, "K")
_SAMPLE_ROWS = 500

# The selected peak may be an isotope below the monoisotopic one, or a few above it.
_LOWEST_EXCESS = -1.5  # Da
_HIGHEST_EXCESS = 4.5  # Da
_LABELLED_OFFSET = 0.5  # Da, by which that range is moved up when a label is tried
# The share of precursors that must lie in that range for the peptides to count as unlabelled, and
# for a label to be accepted.
_UNLABELLED_SHARE = 0.3
_LABELLED_SHARE = 0.7


def without_hidden_label(declared: Fixed, rows: pd.DataFrame) -> Fixed:
    """Return the declared fixed modifications, less any label that the engine's masses omit.

    `find_label` finds that label later, whether or not it was declared.
    """
    unlabelled = tuple((site, name) for site, name in declared if name not in _LABELS)
    if rows["engine_mass"].notna().any() and sample_masses(rows).fits(unlabelled):
        return unlabelled
    return declared


def find_label(rows: pd.DataFrame, evidence: IsobaricEvidence, path: StrPath) -> Fixed:
    """Return the label that the selected precursors show, as fixed modifications, or none.

    Raises an InputError if the precursors fit neither the bare peptides nor any known label.
    """
    selected_mass = (evidence.selected_mz - PROTON) * rows["charge"]
    excesses = rows[["parsed"]].assign(excess=selected_mass - rows["mass"]).dropna()
    sample = evenly_sampled(excesses, _SAMPLE_ROWS)
    if sample.empty or _share_within_isotopes(sample["excess"]) > _UNLABELLED_SHARE:
        return ()

    amines = count_free_sites(list(sample["parsed"]), _AMINES).sum(axis=1)
    for name in _candidate_labels(evidence.reporter_channels):
        remainder = sample["excess"] - amines * unimod.by_name(name).mass - _LABELLED_OFFSET
        if _share_within_isotopes(remainder) > _LABELLED_SHARE:
            return tuple((site, name) for site in _AMINES)
    raise InputError(
        path,
        "its MS/MS m/z values do not match its peptides, so they carry a label that is not known",
        "List the labelled peptides in a plain table instead.",
    )


def _candidate_labels(reporter_channels: int) -> tuple[str, ...]:
    # iTRAQ8plex is 2 mDa from TMTpro, so only the number of channels tells them apart.
    if reporter_channels == 8:
        return ("iTRAQ8plex", *_LABELS)
    return _LABELS


def _share_within_isotopes(excess: pd.Series) -> float:
    return float(np.mean((excess > _LOWEST_EXCESS) & (excess < _HIGHEST_EXCESS)))
