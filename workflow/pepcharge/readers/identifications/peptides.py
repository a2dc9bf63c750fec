"""Each row's peptide: parsed once, its modifications placed, and its mass checked."""

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide
from pepcharge.chemistry.unimod import N_TERM, UnknownModification
from pepcharge.readers.identifications.fixed import read_fixed, settle_fixed
from pepcharge.readers.identifications.rows import per_peptide
from pepcharge.readers.identifications.stated import Stated
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_ISOTOPE_STEP = 1.00335
_ISOTOPES = (-3, 5)  # how far the peak that was picked may lie from the monoisotopic one
_LEAST_TOLERANCE = 60e-6  # closed searches accept up to 50 ppm


def settle_peptides(rows: pd.DataFrame, stated: Stated, path: StrPath, fixed: str | None) -> None:
    codes, distinct = pd.factorize(rows["notation"])
    parsed = np.full(len(distinct), None)
    reasons = np.full(len(distinct), "", dtype=object)
    for index, notation in enumerate(distinct):
        try:
            parsed[index] = _as_declared(stated.parse(notation), stated)
        except UnknownModification as error:
            reasons[index] = f"unknown modification {error}"
        except InvalidPeptide:
            reasons[index] = "not a peptide of known residues"
    rows["parsed"] = parsed[codes]
    rows["left_out"] = rows["left_out"].mask(rows["left_out"] == "", reasons[codes])

    # Early MS-GF+ states the mass over the charge, without the protons.
    sample = rows.iloc[:: max(1, len(rows) // 500)]
    short = per_peptide(sample["parsed"], lambda p: p.mass, np.nan) - sample["stated_mass"]
    if ((short - PROTON * sample["charge"]).abs() < 0.01).mean() > 0.5:
        rows["stated_mass"] += PROTON * rows["charge"]
    given = read_fixed(fixed, "fixed modifications")
    declared = stated.fixed if given is None else given
    if stated.unwritten_fixed and declared is None and rows["stated_mass"].isna().all():
        raise InputError(
            path,
            "with no Mass column and no summary.txt beside it, its fixed modifications are unknown",
            "Name them with --fixed or identifications.fixed_modifications.",
        )
    settle_fixed(rows, path, declared, stated.relabel)
    rows["peptide"] = per_peptide(rows["parsed"], lambda peptide: peptide.proforma, None)
    unread = rows["peptide"].isna()
    rows.loc[unread, "peptide"] = rows.loc[unread, "notation"].map(
        lambda notation: notation if isinstance(notation, str) else notation[0]
    )


def _as_declared(peptide: Peptide, stated: Stated) -> Peptide:
    """Many engines write what sits on the N-terminus on the first residue."""
    if not peptide.modifications or peptide.modifications[0][0] > 1:
        return peptide
    sequence, ((position, name), *others) = peptide
    if name.startswith("Met-loss") and sequence[0] == "M" and len(sequence) > 1:
        acetyl = [(0, "Acetyl")] if name.endswith("Acetyl") else []
        return Peptide(sequence[1:], (*acetyl, *((max(p - 1, 0), n) for p, n in others)))
    first = [name for place, name in peptide.modifications if place == 1 and position == 1]
    for name in first:
        on_side_chain = (sequence[0], name) in stated.side_chain and first.count(name) == 1
        if name in stated.terminal and not on_side_chain and N_TERM in unimod.by_name(name).sites:
            rest = list(peptide.modifications)
            rest.remove((1, name))
            return Peptide(sequence, ((0, name), *rest))
    return peptide


def differs_from_observed(rows: pd.DataFrame) -> np.ndarray:
    """As the hits of an open search do. The file's own scatter widens the tolerance."""
    excess = (rows["precursor_mass"].where(rows["precursor_mass"] > 0) - rows["mass"]).to_numpy()
    error = np.abs(excess - np.clip(np.round(excess / _ISOTOPE_STEP), *_ISOTOPES) * _ISOTOPE_STEP)
    relative = error / rows["mass"].to_numpy()
    typical = relative[(error < 0.51) & (rows["left_out"].to_numpy() == "")]
    # Five standard deviations, of which the median error is 0.675.
    tolerance = max(_LEAST_TOLERANCE, 7.4 * np.median(typical) if typical.size else 0)
    return (relative > tolerance) | (error > 1.5)
