"""What a study shows by itself, in plain sentences for the top of its report."""

from typing import NamedTuple

import pandas as pd

from pepcharge.analysis.regions import N_TERMINAL_FEATURES, NON_BASIC
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.chemistry.csd import CHARGES, P_COLUMNS

_RESIDUES_NAMED = 3  # at each end of a ranking
_TREND_MASS_DA = 1800  # the mass at which Xu et al. quote their trends


class Finding(NamedTuple):
    """A sentence about the study, under a heading, with the name of the figure that shows it."""

    topic: str
    finding: str
    figure: str


class _Ranking(NamedTuple):
    """A finding that ranks `features` by the median of one `column` of `basicity.tsv`."""

    topic: str
    region: str
    column: str
    features: list[str]
    figure: str


_RANKINGS = (
    _Ranking("Residues in overcharging", "2O", "mass_adjusted", NON_BASIC, figure="3d"),
    _Ranking("Residues in undercharging", "3U", "mass_adjusted", NON_BASIC, figure="3d"),
    _Ranking("The first residue", "3U", "coefficient", N_TERMINAL_FEATURES, figure="3e"),
)


def findings_table(study: StudyTables) -> pd.DataFrame:
    """Make `findings.tsv`. Extracted and censored runs each get their own `Finding`s."""
    rows = []
    for part in study.split_by_censoring:
        for finding in _findings(part):
            rows.append({**finding._asdict(), "censored": part.censored})
    table = pd.DataFrame(rows, columns=[*Finding._fields, "censored"])
    return table.assign(simulated=study.simulated)


def _findings(study: StudyTables) -> list[Finding]:
    """List the findings that the study is large enough for."""
    if study.csds.empty:
        return []
    findings = [_charges(study.csds), _regimes(study.csds), _mass(study)]
    for ranking in _RANKINGS:
        findings.append(_residues(study.basicity, ranking))
    findings.append(_between_runs(study.errors_in_name_order))
    return [finding for finding in findings if finding is not None]


def _charges(csds: pd.DataFrame) -> Finding:
    shares = csds[P_COLUMNS]
    mean_shares = [f"{share:.0%} at {z}+" for z, share in zip(CHARGES, shares.mean(), strict=True)]
    has_several_charges = (shares > 0).sum(axis=1) > 1
    text = (
        f"Over {len(csds):,} CSDs, the mean shares are {', '.join(mean_shares)}. "
        f"{has_several_charges.mean():.0%} of them show more than one charge."
    )
    return Finding("Charges", text, figure="1")


def _regimes(csds: pd.DataFrame) -> Finding:
    at = (csds["regime"] == "at").mean()
    under = (csds["regime"] == "under").mean()
    over = (csds["regime"] == "over").mean()
    text = (
        f"{at:.0%} of CSDs have as many charges as basic sites, {under:.0%} have fewer "
        f"(undercharging) and {over:.0%} have more (overcharging)."
    )
    return Finding("Basic sites", text, figure="2")


def _mass(study: StudyTables) -> Finding | None:
    run = study.representative_run()
    trends = study.trends
    points = trends[(trends["run"] == run) & (trends["mass"] == _TREND_MASS_DA)]
    if points.empty:
        return None
    sites = ", ".join(str(count) for count in points["basic_sites"])
    charges = ", ".join(f"{charge:.1f}" for charge in points["mean_charge"])
    text = f"At {_TREND_MASS_DA} Da in {run}, {sites} basic sites give mean charges of {charges}."
    return Finding("Mass", text, figure="2")


def _residues(basicity: pd.DataFrame, ranking: _Ranking) -> Finding | None:
    in_region = basicity[basicity["region"] == ranking.region]
    fits = in_region[in_region["feature"].isin(ranking.features)]
    medians = fits.groupby("feature")[ranking.column].median().sort_values()
    ascending = [feature.removeprefix("n") for feature in medians.index]
    if len(ascending) < 2 * _RESIDUES_NAMED:
        return None

    highest = ", ".join(reversed(ascending[-_RESIDUES_NAMED:]))
    lowest = ", ".join(ascending[:_RESIDUES_NAMED])
    qualifier = " for their mass" if ranking.column == "mass_adjusted" else ""
    text = (
        f"In region {ranking.region}, {highest} raise the charge most{qualifier}, "
        f"and {lowest} lower it most (fits: {fits['run'].nunique()})."
    )
    return Finding(ranking.topic, text, ranking.figure)


def _between_runs(errors: pd.DataFrame) -> Finding | None:
    if errors.empty:
        return None
    text = (
        f"A peptide's CSD differs between two runs by {errors['error'].median():.1%}, and by "
        f"{errors['corrected_error'].median():.1%} after one batch factor "
        f"(mean total variation; the median of {len(errors):,} pairs)."
    )
    return Finding("Between runs", text, figure="S1")
