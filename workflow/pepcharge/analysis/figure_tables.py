"""The table behind each figure. Whatever a figure shows is computed here."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from pepcharge.analysis.basicity import NON_BASIC, REGIONS
from pepcharge.analysis.dataset import varied_conditions
from pepcharge.analysis.flow import flow_table
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.analysis.trends import SITE_COUNTS
from pepcharge.chemistry.csd import CHARGES, P_COLUMNS, REGIMES
from pepcharge.chemistry.elements import PROTON
from pepcharge.support.errors import TooFew

_EXAMPLES = 19
_SLICES_DA, _SLICE_REACH_DA, _BANDWIDTH = range(1200, 3201, 400), 25, 0.1
_BY_SOURCE = ("S1", "S3", "S4")  # these keep censored runs apart by themselves
_SHOWN_REGIONS = ("3U", "2O")


def _points(study: StudyTables, rank: int = 0) -> pd.DataFrame:
    run = study.representative(rank)
    csds = study.csds_of(run)
    csds = csds[csds["basic_sites"].isin(SITE_COUNTS)]
    if csds.empty:
        raise TooFew(f"{run} has no peptide with 1 to 5 basic sites")
    return csds


def _examples(study: StudyTables) -> pd.DataFrame:
    """Unmodified peptides where there are any, spread over each site count's and regime's range."""
    csds = _points(study)
    chosen = []
    for _, group in csds.groupby(["basic_sites", "regime"], observed=True):
        tidy = group[group["peptide"].str.isalpha() & (group["peptide"].str.len() <= 32)]
        ranked = (tidy if len(tidy) else group).sort_values(["mean_charge", "mass"])
        places = dict.fromkeys(int(share * len(ranked)) for share in (0.5, 0.12, 0.88, 0.3, 0.7))
        turn = np.arange(len(places)) + 0.5 * (group["regime"].iloc[0] == REGIMES[1])
        chosen.append(ranked.iloc[list(places)].assign(turn=turn))
    table = pd.concat(chosen).sort_values("turn", kind="stable").head(_EXAMPLES)
    columns = ["run", "peptide", *P_COLUMNS, "mean_charge", "basic_sites", "regime", "mass"]
    return table.sort_values(["basic_sites", "mean_charge"])[columns]


def _charge_against_mass(rank: int, study: StudyTables) -> pd.DataFrame:
    """Rows of three kinds: peptides, trends, and the masses between which each charge is seen."""
    points = _points(study, rank)[["run", "peptide", "basic_sites", "mass", "mean_charge"]]
    run = study.representative(rank)
    low, high = study.runs.set_index("run").loc[run, ["mz_low", "mz_high"]]
    parts = {
        "peptide": points,
        "trend": study.trends[study.trends["run"] == run].drop(columns="converged"),
        **{
            kind: pd.DataFrame({"run": run, "mean_charge": CHARGES}).assign(
                mass=lambda table, mz=mz: (mz - PROTON) * table["mean_charge"]
            )
            for kind, mz in (("lightest seen", low), ("heaviest seen", high))
            if np.isfinite(mz)
        },
    }
    return _stacked(parts)


def _stacked(parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    filled = [part.assign(kind=kind) for kind, part in parts.items() if len(part)]
    table = pd.concat(filled, ignore_index=True)
    return table[["kind", *table.columns.drop("kind")]]


def _regions(study: StudyTables) -> pd.DataFrame:
    points = _points(study)[["run", "peptide", "basic_sites", "mass", "mean_charge"]]
    points = points[points["basic_sites"].isin([region.basic_sites for region in REGIONS])]
    if points.empty:
        raise TooFew("the representative run has no peptide with 2 to 4 basic sites")
    return _stacked({"peptide": points, "region": pd.DataFrame(REGIONS)})


def _basicity(regions: tuple[str, ...], features: list[str], study: StudyTables) -> pd.DataFrame:
    rows = study.basicity
    rows = rows[rows["region"].isin(regions) & rows["feature"].isin(features)]
    if rows.empty:
        raise study.no_regions(" or ".join(regions))
    return rows.assign(source=rows["run"].map(study.source_of))


def _coefficient_against_mass(study: StudyTables) -> pd.DataFrame:
    rows = _basicity(_SHOWN_REGIONS, NON_BASIC, study)
    regions = rows.groupby("run", sort=False)["region"].nunique()
    fullest = list(regions.index[regions == regions.max()])
    run = study.representative() if study.representative() in fullest else min(fullest)
    rows = rows[rows["run"] == run]
    return rows.assign(mass_trend=rows["coefficient"] - rows["mass_adjusted"])


def _region_correlations(study: StudyTables) -> pd.DataFrame:
    names = tuple(region.name for region in REGIONS)
    rows = _basicity(names, NON_BASIC, study)
    # The most regions that fit together in some run, and of those sets the commonest.
    fitted = rows.groupby("run")["region"].agg(lambda own: tuple(n for n in names if n in set(own)))
    names = max(sorted(set(fitted)), key=lambda own: (len(own), list(fitted).count(own)))
    rows = rows[rows["run"].isin([run for run, own in fitted.items() if own == names])]
    rows = rows[rows["source"] == study.preferring_main_source(rows["run"].drop_duplicates())]
    if len(names) * rows["run"].nunique() < 2:
        raise TooFew("only one region of one run has enough peptides on both its charges")
    order = pd.MultiIndex.from_product([names, rows["run"].unique()])
    matrix = rows.pivot(index="feature", columns=["region", "run"], values="coefficient")[
        order
    ].corr()
    cells = [(*a, *b, matrix.loc[a, b]) for a in order for b in order]
    return pd.DataFrame(cells, columns=["region_a", "run_a", "region_b", "run_b", "r"])


def _error_matrix(study: StudyTables) -> pd.DataFrame:
    if study.run_errors.empty:
        raise study.no_pairs()
    runs = study.runs.loc[study.runs["csds"] > 0, ["run", "source"]]
    return _stacked({"run": runs, "pair": study.run_errors})


def _batch_examples(study: StudyTables) -> pd.DataFrame:
    parts = []
    for rank in range(max(1, min(2, len(study.run_errors)))):
        pair = study.batch_pair(rank)
        for column in ("before", "after"):
            with np.errstate(all="ignore"):
                pair[f"r_{column}"] = pair[column].corr(pair["mean_charge_a"])
            pair[f"rmse_{column}"] = np.sqrt(((pair[column] - pair["mean_charge_a"]) ** 2).mean())
        parts.append(pair.assign(common=len(pair)))
    return pd.concat(parts)


def _densities(study: StudyTables) -> pd.DataFrame:
    csds, grid, parts = _points(study), np.linspace(0.6, 5.4, 241), []
    for mass in _SLICES_DA:
        near = csds[(csds["mass"] - mass).abs() <= _SLICE_REACH_DA]
        for sites, group in near.groupby("basic_sites"):
            distance = (grid[:, None] - group["mean_charge"].to_numpy()) / _BANDWIDTH
            density = np.exp(-(distance**2) / 2).mean(axis=1) / (_BANDWIDTH * np.sqrt(2 * np.pi))
            labels = {"run": study.representative(), "mass": mass, "basic_sites": sites}
            curve = {"peptides": len(group), "mean_charge": grid, "density": density.round(9)}
            parts.append(pd.DataFrame(labels | curve))
    if not parts:
        raise TooFew("the representative run has no peptide within 25 Da of a slice")
    return pd.concat(parts)


def _excess(study: StudyTables) -> pd.DataFrame:
    excess = study.excess_of_one_source()
    runs = study.runs[study.runs["run"].isin(excess["run"])]
    labels = runs.set_index("run")[varied_conditions(runs)].add_prefix("condition ")
    return labels.reset_index().merge(excess, on="run")


def _fluctuations(study: StudyTables) -> pd.DataFrame:
    run = study.fluctuating_run()["run"]
    traces, pairs = study.fluctuation_traces, study.fluctuation_pairs
    return _stacked(
        {
            "trace": traces[traces["run"] == run],
            "run": study.counting_runs()[["run", "source", "median_r", "median_sd"]],
            "pair": pairs.loc[pairs["run"] == run, ["run", "comparison", "r", "r_shuffled"]],
        }
    )


_N_TERMINAL = [f"n{letter}" for letter in (*NON_BASIC, *"HKR")]
BUILDERS: dict[str, Callable[[StudyTables], pd.DataFrame]] = {
    "1": _examples,
    "2": partial(_charge_against_mass, 0),
    "3a": _regions,
    "3b": _coefficient_against_mass,
    "3c": _region_correlations,
    "3d": partial(_basicity, _SHOWN_REGIONS, NON_BASIC),
    "3e": partial(_basicity, ("3U",), [f"n{letter}" for letter in "PRKHED"]),
    "S1": _error_matrix,
    "S2": _batch_examples,
    "S3": partial(_charge_against_mass, 1),
    "S4": partial(_charge_against_mass, 2),
    "S5": _densities,
    "S6": partial(_basicity, _SHOWN_REGIONS, NON_BASIC + _N_TERMINAL),
    "S7": _excess,
    "S8": _fluctuations,
    "S9": lambda study: flow_table(study.representative_summary()),
}


def figure_table(name: str, study: StudyTables) -> pd.DataFrame:
    """A figure's table; or one cell, `not_drawn`, with the reason why the study cannot fill it.

    It shows the extracted runs if they can fill it, and else the censored ones.
    """
    reasons = []
    for kind in [study] if name in _BY_SOURCE else study.kinds:
        try:
            table = BUILDERS[name](kind)
            shown = table.filter(["run", "run_a"]).to_numpy().ravel()
            censored = study.runs["run"][study.runs["censored"]].isin(shown).any()
            censored |= name == "S9" and kind.censored
            return table.assign(simulated=study.runs["simulated"].any(), censored=censored)
        except TooFew as lack:
            reasons.append(str(lack))
    return pd.DataFrame({"not_drawn": reasons[:1], "simulated": study.runs["simulated"].any()})
