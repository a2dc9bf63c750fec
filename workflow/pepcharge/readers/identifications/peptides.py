"""Giving each row its peptide: parsing it, placing its modifications, and checking its mass."""

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Fixed, InvalidPeptide, Peptide, checked_fixed, format_fixed
from pepcharge.chemistry.unimod import N_TERM, UnknownModification
from pepcharge.readers.identifications.fixed import add_fixed, apply_fixed, masses_agree
from pepcharge.readers.identifications.isobaric import find_label, without_hidden_label
from pepcharge.readers.identifications.raw_matches import NOTATION_COLUMNS, RawMatches
from pepcharge.readers.identifications.rows import (
    evenly_sampled,
    leave_out,
    peptide_masses,
    per_peptide,
)
from pepcharge.readers.identifications.search_modifications import SearchModifications
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# For the check on whether an engine's masses lack the protons.
_PROTON_SAMPLE_ROWS = 500
_PROTON_TOLERANCE = 0.01  # Da

# For the check against the observed mass. The peak that was picked need not be the monoisotopic.
_ISOTOPE_STEP = 1.00335  # Da
_LOWEST_ISOTOPE = -3
_HIGHEST_ISOTOPE = 5
_HALF_ISOTOPE_STEP = 0.51  # Da, rounded up: no mass between two of those isotopes is further off
_LARGEST_ERROR = 1.5  # Da, however much the file scatters
_LEAST_TOLERANCE = 60e-6  # relative; closed searches accept up to 50 ppm
# The tolerance is five standard deviations. The median of normal errors is 0.675 of one.
_TOLERANCE_PER_MEDIAN_ERROR = 7.4


def add_peptides(
    rows: pd.DataFrame, raw: RawMatches, path: StrPath, users_fixed: str | None
) -> str:
    """Fill in `parsed`, `mass` and `peptide`, and return the fixed modifications used, as text.

    Rows are left out if their peptide cannot be read, or if its mass is not the engine's.
    `users_fixed` overrides whatever the file declares.
    """
    _parse_notations(rows, raw)
    _restore_missing_protons(rows)
    applied = add_fixed(rows, path, _declared_fixed(rows, raw, path, users_fixed))
    description = " | ".join(sorted(format_fixed(fixed) for fixed in applied))

    rows["mass"] = peptide_masses(rows["parsed"])
    agrees = masses_agree(rows["mass"].to_numpy(), rows["engine_mass"].to_numpy())
    leave_out(rows, rows["engine_mass"].notna() & ~agrees, "mass differs from the engine's")

    # This follows the check of the masses, because the engine's do not include such a label.
    if raw.isobaric_evidence is not None:
        label = find_label(rows, raw.isobaric_evidence, path)
        if label:
            rows["parsed"] = apply_fixed(rows["parsed"], label)
            rows["mass"] = peptide_masses(rows["parsed"])
            description += f"; {format_fixed(label)}"

    proforma = per_peptide(rows["parsed"], lambda peptide: peptide.proforma, None)
    rows["peptide"] = np.where(pd.isna(proforma), rows["notation"], proforma)
    return description


def _parse_notations(rows: pd.DataFrame, raw: RawMatches) -> None:
    """Fill in `parsed`, reading each distinct notation once. Leave out what cannot be read."""
    columns = [column for column in NOTATION_COLUMNS if column in rows]
    notation_of_row = rows.groupby(columns, sort=False, dropna=False).ngroup().to_numpy()
    _, first_rows = np.unique(notation_of_row, return_index=True)
    notations = rows[columns].iloc[first_rows].itertuples(index=False, name=None)

    peptides = np.full(len(first_rows), None)
    reasons = np.full(len(first_rows), "", dtype=object)
    for index, notation in enumerate(notations):
        try:
            peptides[index] = _with_true_n_terminus(raw.parse(*notation), raw.searched_for)
        except UnknownModification as error:
            reasons[index] = f"unknown modification {error}"
        except InvalidPeptide:
            reasons[index] = "not a peptide of known residues"
    rows["parsed"] = peptides[notation_of_row]
    rows["left_out"] = rows["left_out"].mask(rows["left_out"] == "", reasons[notation_of_row])


def _with_true_n_terminus(peptide: Peptide, searched_for: SearchModifications) -> Peptide:
    """Undo the two ways in which engines write on residue 1 what happened to the N-terminus."""
    if not peptide.modifications:
        return peptide
    first_position, first_name = peptide.modifications[0]
    if first_position > 1:
        return peptide
    starts_with_methionine = peptide.sequence.startswith("M") and len(peptide.sequence) > 1
    if first_name.startswith("Met-loss") and starts_with_methionine:
        return _without_methionine(peptide)
    if first_position == 1:
        return _with_terminal_group_moved(peptide, searched_for)
    return peptide


def _without_methionine(peptide: Peptide) -> Peptide:
    """Turn `[Met-loss+Acetyl]-MSK` into `[Acetyl]-SK`."""
    _, loss_name = peptide.modifications[0]
    modifications = []
    if loss_name.endswith("Acetyl"):
        modifications.append((0, "Acetyl"))
    for position, name in peptide.modifications[1:]:
        modifications.append((max(position - 1, 0), name))
    return Peptide(peptide.sequence[1:], tuple(modifications))


def _with_terminal_group_moved(peptide: Peptide, searched_for: SearchModifications) -> Peptide:
    """Turn `S[Acetyl]K` into `[Acetyl]-SK`, if the search allowed it there and not on serine."""
    first_residue = peptide.sequence[0]
    names = [name for position, name in peptide.modifications if position == 1]
    for name in names:
        fits_terminus = name in searched_for.n_terminal and N_TERM in unimod.by_name(name).sites
        # Of two copies, only one can be on the side chain.
        fits_side_chain = (first_residue, name) in searched_for.side_chain
        if fits_terminus and (not fits_side_chain or names.count(name) > 1):
            others = list(peptide.modifications)
            others.remove((1, name))
            return Peptide(peptide.sequence, ((0, name), *others))
    return peptide


def _restore_missing_protons(rows: pd.DataFrame) -> None:
    """Correct `engine_mass` for early MS-GF+, whose m/z is the neutral mass over the charge."""
    sample = evenly_sampled(rows, _PROTON_SAMPLE_ROWS)
    shortfall = peptide_masses(sample["parsed"]) - sample["engine_mass"]
    lacks_protons = (shortfall - PROTON * sample["charge"]).abs() < _PROTON_TOLERANCE
    if lacks_protons.mean() > 0.5:
        rows["engine_mass"] += PROTON * rows["charge"]


def _declared_fixed(
    rows: pd.DataFrame, raw: RawMatches, path: StrPath, users_fixed: str | None
) -> Fixed | dict[str, Fixed] | None:
    """Return the user's fixed modifications, else the file's, or None if the masses must tell."""
    declared = raw.fixed if users_fixed is None else checked_fixed(users_fixed)
    if declared is None and raw.omits_fixed and rows["engine_mass"].isna().all():
        raise InputError(
            path,
            "with no Mass column and no summary.txt beside it, its fixed modifications are unknown",
            "Name them with --fixed or identifications.fixed_modifications.",
        )
    if raw.isobaric_evidence is not None and isinstance(declared, tuple):
        return without_hidden_label(declared, rows)
    return declared


def differs_from_observed(rows: pd.DataFrame) -> np.ndarray:
    """Say for each row whether its observed mass is none of its peptide's isotopes.

    This finds the hits of an open search. The tolerance is 60 ppm, or five standard deviations of
    the file's own errors if that is more. A row without an observed mass passes.
    """
    mass = rows["mass"].to_numpy()
    observed = rows["precursor_mass"].where(rows["precursor_mass"] > 0).to_numpy()
    excess = observed - mass
    isotope = np.clip(np.round(excess / _ISOTOPE_STEP), _LOWEST_ISOTOPE, _HIGHEST_ISOTOPE)
    error = np.abs(excess - isotope * _ISOTOPE_STEP)
    relative_error = error / mass

    is_typical = (error < _HALF_ISOTOPE_STEP) & (rows["left_out"].to_numpy() == "")
    median_error = np.median(relative_error[is_typical]) if is_typical.any() else 0.0
    tolerance = max(_LEAST_TOLERANCE, _TOLERANCE_PER_MEDIAN_ERROR * median_error)
    return (relative_error > tolerance) | (error > _LARGEST_ERROR)
