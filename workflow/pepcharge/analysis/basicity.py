"""Intrinsic basicities: what each residue adds to the log odds of one more charge.

In each region (see `regions.py`), the share of the higher charge, p_high / (p_low + p_high), is
regressed on the peptides' residues. A residue's coefficient is its intrinsic basicity.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.analysis.logistic import fit_residue_effects
from pepcharge.analysis.regions import REGIONS, Region
from pepcharge.analysis.settings import RegionSettings
from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Fixed, Peptide, parse_proforma
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.support.log import log, log_kept

# The CSD tables do not say which modifications the search had as fixed. We take a modification as
# fixed if at least this share of its possible sites in the run carry it.
_FIXED_MODIFICATION_SHARE = 0.9

# Most peptides are in many runs, so each is parsed only once.
_parse_cached = cache(parse_proforma)


class CoefficientRow(NamedTuple):
    """One coefficient of one regression. `residue_mass` (Da) is NaN for an N-terminal feature."""

    run: str
    region: str
    feature: str
    coefficient: float
    residue_mass: float


class RegionRow(NamedTuple):
    """A row of `regions.tsv`, which says whether a region of a run could be fitted."""

    run: str
    region: str
    peptides: int
    on_both_charges: int
    outcome: str


class _RegionFit(NamedTuple):
    peptides: int
    on_both_charges: int
    outcome: str
    coefficients: dict[str, float]  # by feature; empty unless the outcome is "fitted"


def regress_regions(
    run: str, csds: pd.DataFrame, settings: RegionSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Fit the four regions to one merged run's peptides that have no variable modification.

    Returns two tables: the coefficients of the regions that could be fitted (`CoefficientRow`),
    and the outcome of every region (`RegionRow`).
    """
    peptides = [_parse_cached(text) for text in csds["peptide"].tolist()]
    fixed = fixed_modifications(peptides)
    usable = np.array([_has_only_fixed(peptide, fixed) for peptide in peptides], dtype=bool)
    log_kept(f"CSDs of {run}", len(usable), {"a variable modification": int(np.sum(~usable))})
    usable_csds = csds.assign(sequence=[peptide.sequence for peptide in peptides])[usable]
    residue_masses = _residue_masses(fixed)

    coefficient_rows = []
    region_rows = []
    for region in REGIONS:
        fit = _fit_region(usable_csds, region, settings)
        log.info(
            f"{run}, {region.name}: {fit.peptides} peptides, "
            f"{fit.on_both_charges} on both charges: {fit.outcome}."
        )
        region_rows.append(
            RegionRow(run, region.name, fit.peptides, fit.on_both_charges, fit.outcome)
        )
        for feature, coefficient in fit.coefficients.items():
            mass = residue_masses.get(feature, np.nan)
            coefficient_rows.append(CoefficientRow(run, region.name, feature, coefficient, mass))
    return pd.DataFrame(coefficient_rows, columns=CoefficientRow._fields), pd.DataFrame(region_rows)


def fixed_modifications(peptides: Sequence[Peptide]) -> Fixed:
    """Find the modifications that nearly all of their sites carry, as sorted (site, name) pairs."""
    site_counts = Counter("".join(peptide.sequence for peptide in peptides))
    site_counts[N_TERM] = len(peptides)
    site_counts[C_TERM] = len(peptides)

    modified_counts: Counter[tuple[str, str]] = Counter()
    for peptide in peptides:
        for position, name in peptide.modifications:
            sites = f"{N_TERM}{peptide.sequence}{C_TERM}"  # residues count from 1
            modified_counts[sites[position], name] += 1

    fixed = []
    for (site, name), count in modified_counts.items():
        if count >= _FIXED_MODIFICATION_SHARE * site_counts[site]:
            fixed.append((site, name))
    return tuple(sorted(fixed))


@cache
def _has_only_fixed(peptide: Peptide, fixed: Fixed) -> bool:
    """Say whether the peptide carries the fixed modifications at all their sites, and no other."""
    return peptide == Peptide(peptide.sequence).with_fixed(fixed)


def _residue_masses(fixed: Fixed) -> dict[str, float]:
    """Return each residue's mass in Da, with its fixed modification if it has one."""
    masses = dict(RESIDUE_MASS)
    for site, name in fixed:
        if site in masses:
            masses[site] += unimod.by_name(name).mass
    return masses


def _fit_region(csds: pd.DataFrame, region: Region, settings: RegionSettings) -> _RegionFit:
    """Regress one region, on the peptides that show at least one of its two charges."""
    p_low = csds[f"p{region.low_charge}"].to_numpy()
    p_high = csds[f"p{region.low_charge + 1}"].to_numpy()
    p_both = p_low + p_high
    in_region = (csds["basic_sites"].to_numpy() == region.basic_sites) & (p_both > 0)
    peptides = int(in_region.sum())
    on_both_charges = int(np.sum(in_region & (p_low > 0) & (p_high > 0)))
    if on_both_charges <= settings.thin_region_peptides:
        return _RegionFit(peptides, on_both_charges, "too few peptides", {})

    sequences = csds["sequence"][in_region].tolist()
    # pyGAM refuses a share that is above 1 by a rounding error.
    high_share = np.clip(p_high[in_region] / p_both[in_region], 0, 1)
    coefficients = fit_residue_effects(sequences, high_share, settings.region_penalty)
    outcome = "fitted" if coefficients else "did not converge"
    return _RegionFit(peptides, on_both_charges, outcome, coefficients)
