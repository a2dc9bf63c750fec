"""The table behind each figure of a study.

Whatever a figure shows is computed here and written out as a TSV, and the modules of `figures/`
only draw it. `BUILDERS`, at the end, names the function that makes each figure's table. Such a
function raises `TooFew` if the study cannot fill the figure.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from pepcharge.analysis.dataset import varied_conditions
from pepcharge.analysis.flow_chart import flow_chart_table
from pepcharge.analysis.regions import N_TERMINAL_FEATURES, NON_BASIC, REGIONS, SITE_COUNTS
from pepcharge.analysis.study_tables import StudyTables, mean_charge_rmse
from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.chemistry.elements import PROTON
from pepcharge.support.errors import TooFew

# Figure 1 has about as many peptides as the paper's. They are taken from each group in turn, at
# these quantiles of its mean charges.
_EXAMPLE_COUNT = 19
_EXAMPLE_QUANTILES = (0.5, 0.12, 0.88, 0.3, 0.7)
_LONGEST_EXAMPLE = 32  # residues

# Figure S5 has the paper's slices of mass and its kernel's bandwidth, in charges.
_SLICE_MASSES_DA = (1200, 1600, 2000, 2400, 2800, 3200)
_SLICE_HALF_WIDTH_DA = 25
_DENSITY_BANDWIDTH = 0.1
_DENSITY_GRID = np.linspace(0.6, 5.4, 241)

_CONTRASTED_REGIONS = ("3U", "2O")  # one for each regime, in Figures 3b, 3d and S6
_POINT_COLUMNS = ["run", "peptide", "basic_sites", "mass", "mean_charge"]

# These figures go source by source, which keeps censored runs apart from extracted ones.
_FIGURES_BY_SOURCE = ("S1", "S3", "S4")


def figure_table(name: str, study: StudyTables) -> pd.DataFrame:
    """Make the table of the figure `name`, with the further columns `simulated` and `censored`.

    It holds the extracted runs if they can fill the figure, and otherwise the censored ones. If
    neither can, the table has one row, whose `not_drawn` gives the reason.
    """
    candidates = [study] if name in _FIGURES_BY_SOURCE else study.split_by_censoring
    reasons = []
    for candidate in candidates:
        try:
            table = BUILDERS[name](candidate)
        except TooFew as reason:
            reasons.append(str(reason))
            continue
        censored = _shows_censored_runs(table, candidate)
        return table.assign(simulated=study.simulated, censored=censored)
    return pd.DataFrame({"not_drawn": [reasons[0]], "simulated": study.simulated})


def _shows_censored_runs(table: pd.DataFrame, study: StudyTables) -> bool:
    run_columns = [column for column in ("run", "run_a") if column in table]
    if not run_columns:  # the flow chart names no run
        return study.censored
    censored_runs = study.runs.loc[study.runs["censored"], "run"]
    return any(table[column].isin(censored_runs).any() for column in run_columns)


def _combine(tables_by_kind: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Join tables with different columns into one, whose first column `kind` tells them apart."""
    labelled = [table.assign(kind=kind) for kind, table in tables_by_kind.items() if len(table) > 0]
    combined = pd.concat(labelled, ignore_index=True)
    return combined[["kind", *combined.columns.drop("kind")]]


def _representative_csds(study: StudyTables, rank: int = 0) -> pd.DataFrame:
    """Return a representative run's CSDs, for the basic site counts that the figures show."""
    run = study.representative_run(rank)
    csds = study.csds_of(run)
    csds = csds[csds["basic_sites"].isin(SITE_COUNTS)]
    if csds.empty:
        raise TooFew(f"{run} has no peptide with 1 to 5 basic sites")
    return csds


def _examples(study: StudyTables) -> pd.DataFrame:
    """Figure 1: peptides from every basic site count and regime, spread over its mean charges."""
    csds = _representative_csds(study)
    candidates = []
    for (_, regime), group in csds.groupby(["basic_sites", "regime"], observed=True):
        examples = _spread_over_mean_charge(group)
        turn = np.arange(len(examples), dtype=float)
        if regime == "at":  # these are all alike, so they come last in each round
            turn += 0.5
        candidates.append(examples.assign(turn=turn))
    chosen = pd.concat(candidates).sort_values("turn", kind="stable").head(_EXAMPLE_COUNT)
    columns = ["run", "peptide", *P_COLUMNS, "mean_charge", "basic_sites", "regime", "mass"]
    return chosen.sort_values(["basic_sites", "mean_charge"])[columns]


def _spread_over_mean_charge(csds: pd.DataFrame) -> pd.DataFrame:
    """Pick the CSDs at `_EXAMPLE_QUANTILES`, from short, unmodified peptides if there are any."""
    is_unmodified = csds["peptide"].str.isalpha()
    is_short = csds["peptide"].str.len() <= _LONGEST_EXAMPLE
    if (is_unmodified & is_short).any():
        csds = csds[is_unmodified & is_short]
    ranked = csds.sort_values(["mean_charge", "mass"])
    rows = [int(quantile * len(ranked)) for quantile in _EXAMPLE_QUANTILES]
    distinct_rows = list(dict.fromkeys(rows))
    return ranked.iloc[distinct_rows]


def _charge_against_mass(study: StudyTables, rank: int) -> pd.DataFrame:
    """Figures 2, S3 and S4: a run's peptides, its trends, and the limits of its scan window."""
    run = study.representative_run(rank)
    tables = {
        "peptide": _representative_csds(study, rank)[_POINT_COLUMNS],
        "trend": study.trends[study.trends["run"] == run].drop(columns="converged"),
    }
    described = study.runs.set_index("run").loc[run]
    if np.isfinite(described["mz_low"]):
        tables["lightest seen"] = _masses_at_mz(run, described["mz_low"])
    if np.isfinite(described["mz_high"]):
        tables["heaviest seen"] = _masses_at_mz(run, described["mz_high"])
    return _combine(tables)


def _masses_at_mz(run: str, mz: float) -> pd.DataFrame:
    """Return, for each charge, the mass in Da of a peptide whose ion has this m/z."""
    charges = np.array(CHARGES)
    return pd.DataFrame({"run": run, "mean_charge": charges, "mass": (mz - PROTON) * charges})


def _regions(study: StudyTables) -> pd.DataFrame:
    """Figure 3a: the four regions, and the representative run's peptides with their site counts."""
    points = _representative_csds(study)[_POINT_COLUMNS]
    points = points[points["basic_sites"].isin([region.basic_sites for region in REGIONS])]
    if points.empty:
        raise TooFew("the representative run has no peptide with 2 to 4 basic sites")
    return _combine({"peptide": points, "region": pd.DataFrame(REGIONS)})


def _coefficients(
    study: StudyTables, regions: Sequence[str], features: Sequence[str]
) -> pd.DataFrame:
    """Figures 3d, 3e and S6: some rows of `basicity.tsv`, each with its run's source."""
    basicity = study.basicity
    rows = basicity[basicity["region"].isin(regions) & basicity["feature"].isin(features)]
    if rows.empty:
        raise study.no_fit_error(" or ".join(regions))
    return rows.assign(source=rows["run"].map(study.source_by_run))


def _coefficient_against_mass(study: StudyTables) -> pd.DataFrame:
    """Figure 3b: one run's coefficients, and their trend in residue mass.

    The run is the representative one, unless another has more of the two regions fitted.
    """
    coefficients = _coefficients(study, _CONTRASTED_REGIONS, NON_BASIC)
    regions_fitted = coefficients.groupby("run", sort=False)["region"].nunique()
    most_complete_runs = list(regions_fitted.index[regions_fitted == regions_fitted.max()])
    run = study.representative_run()
    if run not in most_complete_runs:
        run = min(most_complete_runs)
    rows = coefficients[coefficients["run"] == run]
    return rows.assign(mass_trend=rows["coefficient"] - rows["mass_adjusted"])


def _region_correlations(study: StudyTables) -> pd.DataFrame:
    """Figure 3c: Pearson's r between the non-basic coefficients of every two fits of one source."""
    coefficients = _coefficients(study, [region.name for region in REGIONS], NON_BASIC)
    regions, complete_runs = _most_regions_fitted_together(coefficients)
    coefficients = coefficients[coefficients["run"].isin(complete_runs)]
    source = study.source_to_show(coefficients["run"])
    coefficients = coefficients[coefficients["source"] == source]

    fits = pd.MultiIndex.from_product([regions, coefficients["run"].unique()])
    if len(fits) < 2:
        raise TooFew("only one region of one run has enough peptides on both its charges")
    by_fit = coefficients.pivot(index="feature", columns=["region", "run"], values="coefficient")
    correlations = by_fit[fits].corr()

    cells = []
    for region_a, run_a in fits:
        for region_b, run_b in fits:
            r = correlations.loc[(region_a, run_a), (region_b, run_b)]
            cells.append((region_a, run_a, region_b, run_b, r))
    return pd.DataFrame(cells, columns=["region_a", "run_a", "region_b", "run_b", "r"])


def _most_regions_fitted_together(coefficients: pd.DataFrame) -> tuple[tuple[str, ...], list[str]]:
    """Return the largest set of regions that some run has fitted, and the runs that have it.

    Of two sets of one size, the one that more runs have is taken.
    """
    regions_by_run = {}
    for run, rows in coefficients.groupby("run"):
        fitted = set(rows["region"])
        regions_by_run[run] = tuple(region.name for region in REGIONS if region.name in fitted)
    run_counts = Counter(regions_by_run.values())
    best = max(sorted(run_counts), key=lambda regions: (len(regions), run_counts[regions]))
    return best, [run for run, regions in regions_by_run.items() if regions == best]


def _error_matrix(study: StudyTables) -> pd.DataFrame:
    """Figure S1: the runs in the order of the matrix, and the errors between them."""
    if study.run_errors.empty:
        raise study.no_pairs_error()
    return _combine({"run": study.runs_with_csds[["run", "source"]], "pair": study.run_errors})


def _batch_examples(study: StudyTables) -> pd.DataFrame:
    """Figure S2: two pairs of runs, with their agreement before and after batch correction."""
    pairs = [study.batch_pair(0)]
    if len(study.run_errors) > 1:
        pairs.append(study.batch_pair(1))
    for pair in pairs:
        for stage in ("before", "after"):
            with np.errstate(all="ignore"):  # r is NaN if all the mean charges are equal
                pair[f"r_{stage}"] = pair[stage].corr(pair["mean_charge_a"])
            pair[f"rmse_{stage}"] = mean_charge_rmse(pair, stage)
        pair["common"] = len(pair)
    return pd.concat(pairs)


def _densities(study: StudyTables) -> pd.DataFrame:
    """Figure S5: the density of mean charge for each basic site count, in narrow slices of mass."""
    run = study.representative_run()
    csds = _representative_csds(study)
    curves = []
    for mass in _SLICE_MASSES_DA:
        in_slice = csds[(csds["mass"] - mass).abs() <= _SLICE_HALF_WIDTH_DA]
        for basic_sites, group in in_slice.groupby("basic_sites"):
            curve = {
                "run": run,
                "mass": mass,
                "basic_sites": basic_sites,
                "peptides": len(group),
                "mean_charge": _DENSITY_GRID,
                "density": _gaussian_density(group["mean_charge"].to_numpy()).round(9),
            }
            curves.append(pd.DataFrame(curve))
    if not curves:
        raise TooFew("the representative run has no peptide within 25 Da of a slice")
    return pd.concat(curves)


def _gaussian_density(mean_charges: np.ndarray) -> np.ndarray:
    """Return the kernel density estimate, per charge, at each point of `_DENSITY_GRID`."""
    distances = (_DENSITY_GRID[:, np.newaxis] - mean_charges) / _DENSITY_BANDWIDTH
    kernels = np.exp(-(distances**2) / 2)
    return kernels.mean(axis=1) / (_DENSITY_BANDWIDTH * np.sqrt(2 * np.pi))


def _excess_charging(study: StudyTables) -> pd.DataFrame:
    """Figure S7: one source's excess charging, with the conditions in which its runs differ."""
    excess = study.excess_of_one_source()
    runs = study.runs[study.runs["run"].isin(excess["run"])]
    conditions = runs.set_index("run")[varied_conditions(runs)].add_prefix("condition ")
    return conditions.reset_index().merge(excess, on="run")


def _fluctuations(study: StudyTables) -> pd.DataFrame:
    """Figure S8: one run's traces and correlations, and the medians of every run."""
    run = study.fluctuation_example()["run"]
    traces = study.fluctuation_traces
    pairs = study.fluctuation_pairs
    return _combine(
        {
            "trace": traces[traces["run"] == run],
            "run": study.runs_with_fluctuations()[["run", "source", "median_r", "median_sd"]],
            "pair": pairs.loc[pairs["run"] == run, ["run", "comparison", "r", "r_shuffled"]],
        }
    )


def _flow_chart(study: StudyTables) -> pd.DataFrame:
    """Figure S9: the steps that made the representative run's CSDs."""
    return flow_chart_table(study.representative_summary())


# The names, and their order, are those of `figures.catalogue.FIGURES`.
BUILDERS: dict[str, Callable[[StudyTables], pd.DataFrame]] = {
    "1": _examples,
    "2": partial(_charge_against_mass, rank=0),
    "3a": _regions,
    "3b": _coefficient_against_mass,
    "3c": _region_correlations,
    "3d": partial(_coefficients, regions=_CONTRASTED_REGIONS, features=NON_BASIC),
    "3e": partial(_coefficients, regions=["3U"], features=["nP", "nR", "nK", "nH", "nE", "nD"]),
    "S1": _error_matrix,
    "S2": _batch_examples,
    "S3": partial(_charge_against_mass, rank=1),
    "S4": partial(_charge_against_mass, rank=2),
    "S5": _densities,
    "S6": partial(
        _coefficients, regions=_CONTRASTED_REGIONS, features=NON_BASIC + N_TERMINAL_FEATURES
    ),
    "S7": _excess_charging,
    "S8": _fluctuations,
    "S9": _flow_chart,
}
