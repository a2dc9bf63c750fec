"""Turning users' rows of peptide and charge into the distinct ions that a CCS model can take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import Fixed
from pepcharge.companions.ccs.composition import growth_factor, is_phosphorylated
from pepcharge.companions.ccs.encoding import Encoded
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.peptides import Peptides, Replacement, add_flag, encode_peptides
from pepcharge.companions.ccs.tables import NO_CHARGE, parse_charges, parse_peptide

NO_ION = -1  # stands for the ion of a row that the model cannot take
_MASS_ROUNDING = 1e-6  # daltons; the lightest and heaviest peptides of training are not flagged


@dataclass(frozen=True)
class Ions:
    """The distinct ions of a table that the model can take."""

    encoded: Encoded
    charge_indices: np.ndarray
    mz: np.ndarray
    growth: np.ndarray  # the factor on the network's CCS, for the atoms that it did not read
    replacements: dict[int, Sequence[Replacement]]  # by ion, for those that have any
    ion_of_row: np.ndarray  # for each row of the table, its index in the arrays above, or NO_ION
    row_flags: np.ndarray  # for each row of the table

    def __len__(self) -> int:
        return len(self.charge_indices)

    def by_row(self, ion_values: np.ndarray) -> np.ndarray:
        """Give each row of the table its ion's values, or NaN if it has no ion."""
        has_ion = self.ion_of_row != NO_ION
        shape = (len(self.ion_of_row), *ion_values.shape[1:])
        row_values = np.full(shape, np.nan, ion_values.dtype)
        row_values[has_ion] = ion_values[self.ion_of_row[has_ion]]
        return row_values


class Assignment(NamedTuple):
    """The rows of a table that one network is to predict, and their ions."""

    model: Model
    rows: np.ndarray
    ions: Ions


def assign_to_networks(
    model: Model, texts: Sequence[str], charges: Sequence[object], fixed: Fixed = ()
) -> Iterator[Assignment]:
    """Divide the rows between the model's own network and its network for phosphopeptides."""
    text_cells = np.array(texts, object)
    charge_cells = np.array(charges, object)
    if model.phospho is None:
        parts = [(model, np.arange(len(texts)))]
    else:
        for_phospho = _suits_phospho_network(model.phospho, text_cells, charge_cells, fixed)
        parts = [
            (model, np.flatnonzero(~for_phospho)),
            (model.phospho, np.flatnonzero(for_phospho)),
        ]
    for chosen_model, rows in parts:
        if len(rows):
            ions = encode_ions(
                chosen_model, text_cells[rows].tolist(), charge_cells[rows].tolist(), fixed
            )
            yield Assignment(chosen_model, rows, ions)


def encode_ions(
    model: Model, texts: Sequence[str], charges: Sequence[object], fixed: Fixed = ()
) -> Ions:
    """Encode the distinct ions of these rows for the model's own network, and flag each row."""
    peptides = encode_peptides(model, texts, fixed)
    row_charges = parse_charges(charges)
    distinct = _distinct_ions(peptides, row_charges, model)

    replacements = {}
    bulk = np.zeros(len(distinct.peptide_indices))
    for ion, peptide in enumerate(distinct.peptide_indices.tolist()):
        if peptide in peptides.replacements:
            replacements[ion] = peptides.replacements[peptide]
            bulk[ion] = sum(replacement.stand_in.bulk for replacement in replacements[ion])

    true_mass = peptides.mass[distinct.peptide_indices]
    mass_as_read = peptides.encoded.totals(model.token_masses)[distinct.peptide_indices]
    ions = Ions(
        encoded=peptides.encoded.take(distinct.peptide_indices),
        charge_indices=distinct.charge_indices,
        mz=mass_to_mz(true_mass, np.array(model.charges)[distinct.charge_indices]),
        growth=growth_factor(mass_as_read, bulk, model.trend_exponents[distinct.charge_indices]),
        replacements=replacements,
        ion_of_row=distinct.ion_of_row,
        row_flags=peptides.flags[peptides.peptide_of_row],
    )
    _flag_unknown_charges(ions.row_flags, row_charges, model)
    _flag_unusual_masses(ions.row_flags, row_charges, ions.by_row(mass_as_read), model)
    return ions


class _DistinctIons(NamedTuple):
    peptide_indices: np.ndarray
    charge_indices: np.ndarray
    ion_of_row: np.ndarray


def _distinct_ions(peptides: Peptides, row_charges: np.ndarray, model: Model) -> _DistinctIons:
    """Find the distinct pairs of a usable peptide and a charge that the model knows."""
    usable = peptides.usable[peptides.peptide_of_row] & np.isin(row_charges, model.charges)
    row_charge_indices = np.searchsorted(model.charges, row_charges[usable])
    row_pairs = np.column_stack([peptides.peptide_of_row[usable], row_charge_indices])
    ion_pairs, ion_of_usable_row = np.unique(row_pairs, axis=0, return_inverse=True)
    peptide_indices, charge_indices = ion_pairs.T

    ion_of_row = np.full(len(row_charges), NO_ION)
    ion_of_row[usable] = ion_of_usable_row
    return _DistinctIons(peptide_indices, charge_indices, ion_of_row)


def _flag_unknown_charges(flags: np.ndarray, charges: np.ndarray, model: Model) -> None:
    for charge in np.setdiff1d(charges, model.charges):
        if charge == NO_CHARGE:
            add_flag(flags, charges == charge, "charge is not 1, 2, 3, ...")
        else:
            add_flag(flags, charges == charge, f"not trained on charge {charge}")


def _flag_unusual_masses(
    flags: np.ndarray, charges: np.ndarray, mass: np.ndarray, model: Model
) -> None:
    for charge, (lowest, highest) in zip(model.charges, model.mass_ranges, strict=True):
        outside = (mass < lowest - _MASS_ROUNDING) | (mass > highest + _MASS_ROUNDING)
        reason = f"extrapolated: charge {charge} was trained from {lowest:.0f} to {highest:.0f} Da"
        add_flag(flags, (charges == charge) & outside, reason)


def _suits_phospho_network(
    phospho_model: Model, texts: np.ndarray, charges: np.ndarray, fixed: Fixed
) -> np.ndarray:
    """Say for each row whether it is a phosphopeptide at a charge that this model has learned."""
    text_of_row, distinct_texts = pd.factorize(texts, use_na_sentinel=False)
    has_phosphate = np.array([_has_phosphate(text, fixed) for text in distinct_texts], bool)
    phospho_rows = np.flatnonzero(has_phosphate[text_of_row])
    suits = np.zeros(len(texts), bool)
    suits[phospho_rows] = np.isin(parse_charges(charges[phospho_rows]), phospho_model.charges)
    return suits


def _has_phosphate(text: object, fixed: Fixed) -> bool:
    if not isinstance(text, str):
        return False
    peptide = parse_peptide(text, fixed)
    if isinstance(peptide, str):
        return False
    return is_phosphorylated(peptide)
