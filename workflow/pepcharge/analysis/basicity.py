"""Intrinsic basicities: what each residue adds to the odds of one more charge, by region."""

from __future__ import annotations

import io
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import redirect_stdout
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Fixed, Peptide, parse_proforma
from pepcharge.chemistry.residues import AMINO_ACIDS, BASIC_RESIDUES, RESIDUE_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.support.log import log, log_kept

if TYPE_CHECKING:
    from pepcharge.analysis.settings import RegionSettings


class Region(NamedTuple):
    name: str
    basic_sites: int
    low_charge: int


REGIONS = (Region("2O", 2, 2), Region("3O", 3, 3), Region("3U", 3, 2), Region("4U", 4, 3))
NON_BASIC = [letter for letter in AMINO_ACIDS if letter not in BASIC_RESIDUES]
FEATURES = [*AMINO_ACIDS, *(f"n{letter}" for letter in AMINO_ACIDS)]
COEFFICIENT_COLUMNS = ["run", "region", "feature", "coefficient", "residue_mass"]


def fixed_modifications(peptides: Sequence[Peptide]) -> Fixed:
    """Those on nine in ten of their sites. The tables do not say which a search had as fixed."""
    sites = Counter("".join(peptide.sequence for peptide in peptides))
    sites[N_TERM] = sites[C_TERM] = len(peptides)
    carried = Counter(
        (f"{N_TERM}{peptide.sequence}{C_TERM}"[position], name)
        for peptide in peptides
        for position, name in peptide.modifications
    )
    return tuple(sorted(pair for pair, count in carried.items() if count >= 0.9 * sites[pair[0]]))


_parsed = cache(parse_proforma)  # most peptides are in many runs


@cache
def _has_only(peptide: Peptide, fixed: Fixed) -> bool:
    return peptide == Peptide(peptide.sequence).with_fixed(fixed)


def regress_regions(
    run: str, csds: pd.DataFrame, settings: RegionSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The coefficients of the regions that count, and the outcome for every region."""
    peptides = list(map(_parsed, csds["peptide"].tolist()))
    fixed = fixed_modifications(peptides)
    plain = np.array([_has_only(p, fixed) for p in peptides], dtype=bool)
    log_kept(f"CSDs of {run}", len(plain), {"a variable modification": int(np.sum(~plain))})
    masses = dict(RESIDUE_MASS)
    for site, name in fixed:
        if site in masses:
            masses[site] += unimod.by_name(name).mass
    coefficients, outcomes = [], []
    for region in REGIONS:
        low, high = (csds[f"p{region.low_charge + up}"].to_numpy() for up in (0, 1))
        used = plain & (csds["basic_sites"].to_numpy() == region.basic_sites) & (low + high > 0)
        both = int(np.sum(used & (low > 0) & (high > 0)))
        outcome = "too few peptides"
        if both > settings.thin_region_peptides:
            sequences = [peptides[row].sequence for row in np.flatnonzero(used)]
            target = np.clip(high[used] / (low + high)[used], 0, 1)
            fitted = logistic_fit(sequences, target, settings.region_penalty)
            outcome = "fitted" if fitted else "did not converge"
            coefficients += [
                (run, region.name, feature, value, masses.get(feature, np.nan))
                for feature, value in fitted.items()
            ]
        log.info(f"{run}, {region.name}: {used.sum()} peptides, {both} on both charges: {outcome}.")
        outcomes.append((run, region.name, int(used.sum()), both, outcome))
    return (
        pd.DataFrame(coefficients, columns=COEFFICIENT_COLUMNS),
        pd.DataFrame(outcomes, columns=["run", "region", "peptides", "on_both_charges", "outcome"]),
    )


def logistic_fit(sequences: list[str], target: np.ndarray, penalty: float) -> dict[str, float]:
    """Coefficients of the features that occur; none if the fit does not converge."""
    from pygam.terms import LinearTerm, TermList
    from pygam.utils import OptimizationError

    from pepcharge.analysis.logistic import QuickLogisticGAM

    texts, letters = np.array(sequences, "S")[:, None], np.array(list(AMINO_ACIDS), "S")
    counts, first = np.strings.count(texts, letters), np.strings.startswith(texts, letters)
    design = np.hstack([counts, first]).astype(float)
    occurring = np.flatnonzero(design.any(axis=0))
    terms = TermList(*(LinearTerm(i, lam=penalty, penalties="l2") for i in range(len(occurring))))
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model = QuickLogisticGAM(terms, fit_intercept=True).fit(design[:, occurring], target)
    except OptimizationError:
        return {}
    # pyGAM returns a model whether or not it converged.
    if not model.logs_["diffs"][-1] < model.tol:
        return {}
    return {FEATURES[column]: float(model.coef_[i]) for i, column in enumerate(occurring)}
