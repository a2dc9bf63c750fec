"""What a study shows by itself, in plain sentences for the top of its report."""

from collections.abc import Iterator

import pandas as pd

from pepcharge.analysis.basicity import NON_BASIC
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.chemistry.csd import P_COLUMNS, REGIMES

_NAMED = 3  # residues at each end of a ranking


def findings_table(study: StudyTables) -> pd.DataFrame:
    rows = [
        (topic, finding, figure, kind.censored)
        for kind in study.kinds
        if len(kind.csds)
        for topic, finding, figure in _findings(kind)
    ]
    table = pd.DataFrame(rows, columns=["topic", "finding", "figure", "censored"])
    return table.assign(simulated=study.runs["simulated"].any())


def _findings(study: StudyTables) -> Iterator[tuple[str, str, str]]:
    csds, run = study.csds, study.representative()
    shares = zip(csds[P_COLUMNS].mean(), range(1, 6), strict=True)
    several = (csds[P_COLUMNS].gt(0).sum(axis=1) > 1).mean()
    yield (
        "Charges",
        f"Over {len(csds):,} CSDs, the mean shares are "
        f"{', '.join(f'{share:.0%} at {z}+' for share, z in shares)}. "
        f"{several:.0%} of them show more than one charge.",
        "1",
    )
    under, at, over = ((csds["regime"] == regime).mean() for regime in REGIMES)
    yield (
        "Basic sites",
        f"{at:.0%} of CSDs have as many charges as basic sites, {under:.0%} have fewer "
        f"(undercharging) and {over:.0%} have more (overcharging).",
        "2",
    )
    trend = study.trends[(study.trends["run"] == run) & (study.trends["mass"] == 1800)]
    if len(trend):
        charges = ", ".join(f"{charge:.1f}" for charge in trend["mean_charge"])
        sites = ", ".join(map(str, trend["basic_sites"]))
        yield (
            "Mass",
            f"At 1800 Da in {run}, {sites} basic sites give mean charges of {charges}.",
            "2",
        )
    for topic, region, column, features, figure in (
        ("Residues in overcharging", "2O", "mass_adjusted", NON_BASIC, "3d"),
        ("Residues in undercharging", "3U", "mass_adjusted", NON_BASIC, "3d"),
        ("The first residue", "3U", "coefficient", [f"n{r}" for r in (*NON_BASIC, *"HKR")], "3e"),
    ):
        rows = study.basicity
        rows = rows[(rows["region"] == region) & rows["feature"].isin(features)]
        ranked = [name[-1] for name in rows.groupby("feature")[column].median().sort_values().index]
        if len(ranked) >= 2 * _NAMED:
            yield (
                topic,
                f"In region {region}, {', '.join(ranked[: -_NAMED - 1 : -1])} raise the charge most"
                f"{' for their mass' * (column == 'mass_adjusted')}, and "
                f"{', '.join(ranked[:_NAMED])} lower it most (fits: {rows['run'].nunique()}).",
                figure,
            )
    if len(errors := study.errors_by_name):
        yield (
            "Between runs",
            f"A peptide's CSD differs between two runs by {errors['error'].median():.1%}, and by "
            f"{errors['corrected_error'].median():.1%} after one batch factor "
            f"(mean total variation; the median of {len(errors):,} pairs).",
            "S1",
        )
