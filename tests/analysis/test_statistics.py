"""Each statistic against a case that is worked out in another way."""

import numpy as np
import pandas as pd
import pygam
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import huber

from pepcharge.analysis.basicity import regress_regions
from pepcharge.analysis.dataset import merge_fractions
from pepcharge.analysis.excess import excess_charging
from pepcharge.analysis.fluctuations import gaps_by_charging
from pepcharge.analysis.logistic import fit_residue_effects
from pepcharge.analysis.mass_adjustment import adjust_for_mass, huber_residuals
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.settings import AnalysisSettings
from pepcharge.analysis.trends import fit_trends
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, csd_table, total_variation
from pepcharge.simulation.charging import N_TERMINAL_UNDERCHARGING, OVERCHARGING
from pepcharge.simulation.peptides import random_digest


def csds_of_run(run, weights):
    """Make a run's CSDs from rows of five weights. The peptides P0, P1, ... have 2 basic sites."""
    count = len(weights)
    peptides = [f"P{i}" for i in range(count)]
    table = csd_table(peptides, np.array(weights, float), np.full(count, 1000.0), np.full(count, 2))
    return table.assign(run=run)


@pytest.fixture(scope="module")
def planted():
    """The true CSDs of a simulated digest, whose residues have known effects."""
    digest = random_digest(5000, 9, cysteine="Nethylmaleimide")
    table = csd_table(
        [peptide.proforma for peptide in digest.peptides],
        np.where(digest.csd > 1e-4, digest.csd, 0),
        np.array([peptide.mass for peptide in digest.peptides]),
        np.array([peptide.basic_sites for peptide in digest.peptides]),
    )
    return table.assign(run="a")


def test_fractions_are_averaged_without_weights():
    faint = csds_of_run("a", [[0, 1, 0, 0, 0], [0, 1, 0, 0, 0]])
    intense = csds_of_run("b", [[0, 500, 500, 0, 0]])
    empty = intense.iloc[:0]
    merged = merge_fractions([faint, intense, empty])
    assert merged[["p2", "p3", "regime"]].values.tolist() == [[0.75, 0.25, "over"], [1, 0, "at"]]


@given(st.integers(0, 10_000), st.floats(-2.5, 2.5))
def test_beta_minimises_the_error(seed, log_beta):
    rng = np.random.default_rng(seed)
    a = rng.dirichlet([0.3] * 5, 40)
    noisy = np.where(a > 0.03, a * rng.lognormal(0, 0.3, a.shape), 0)
    b = batch_corrected(noisy, -log_beta)
    in_reverse_order = csds_of_run("b", b).iloc[::-1]
    csds = pd.concat([csds_of_run("a", a), in_reverse_order, csds_of_run("few", a[:5])])

    def error_at(log_beta):
        return total_variation(a, batch_corrected(b, log_beta)).mean()

    (row,) = run_errors(csds, ["a", "b", "few"], min_common=10, threads=2).itertuples()
    assert (row.run_a, row.run_b, row.common) == ("a", "b", 40)
    assert row.error == pytest.approx(total_variation(a, b).mean())
    assert row.corrected_error == pytest.approx(error_at(np.log(row.beta)))
    assert row.corrected_error <= min(error_at(x) for x in np.arange(-4, 4, 0.02)) + 1e-4


def test_beta_is_one_where_it_cannot_matter():
    csds = pd.concat([csds_of_run("a", [[0, 1, 0, 0, 0]]), csds_of_run("b", [[0, 0, 1, 0, 0]])])
    row = run_errors(csds, ["a", "b"], min_common=1).iloc[0]
    assert (row["error"], row["corrected_error"], row["beta"]) == (1, 1, 1)


@given(st.integers(0, 10_000))
def test_the_huber_line_is_at_the_minimum(seed):
    rng = np.random.default_rng(seed)
    masses = rng.uniform(57, 186, 17)
    coefficients = 0.2 * rng.standard_t(2, 17)
    residuals = huber_residuals(masses, coefficients, delta=0.01)

    # No small change of the line's intercept and slope lowers the loss.
    small_lines = rng.normal(0, 1e-3, (200, 2)) @ [np.ones(17), (masses - 120) / 40]
    losses_nearby = huber(0.01, residuals + small_lines).sum(axis=1)
    assert huber(0.01, residuals).sum() <= losses_nearby.min() + 1e-9


def test_regressions_recover_the_planted_effects(planted):
    spoiled = planted.copy()  # peptides with a variable modification must not count
    spoiled.loc[planted["peptide"].str.contains("Oxid"), P_COLUMNS] = [0, 0.01, 0.98, 0.01, 0]
    coefficients, regions = regress_regions("a", spoiled, AnalysisSettings())
    assert set(regions["outcome"]) == {"fitted"}

    fits = adjust_for_mass(coefficients, delta=0.01).set_index(["region", "feature"])
    assert fits.loc[("2O", "C"), "residue_mass"] == pytest.approx(228.057, abs=1e-3)
    for residue, value in fits.loc["2O", "mass_adjusted"].dropna().items():
        assert value == pytest.approx(OVERCHARGING.get(residue, 0), abs=0.06)
    in_3u = fits.loc["3U", "coefficient"]
    for residue, effect in N_TERMINAL_UNDERCHARGING.items():
        assert in_3u[f"n{residue}"] - in_3u["nA"] == pytest.approx(effect, abs=0.25)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # from statistics that pyGAM adds
def test_the_coefficients_are_pygams_for_the_features_that_occur():
    rng = np.random.default_rng(0)
    counts = rng.poisson(1.5, (500, 3)) + 1
    share = 1 / (1 + np.exp(counts @ [1, -2, 0.5] + rng.normal(0, 1, 500)))
    sequences = ["".join(np.repeat(["A", "D", "Q"], row)) for row in counts]
    starts_with_alanine = np.ones(500)
    features = np.column_stack([counts, starts_with_alanine])
    terms = pygam.terms.TermList(*[pygam.l(i, lam=0.01, penalties="l2") for i in range(4)])
    model = pygam.LogisticGAM(terms).fit(features, share)

    expected = dict(zip(["A", "D", "Q", "nA"], model.coef_[:-1], strict=True))
    assert fit_residue_effects(sequences, share, penalty=0.01) == pytest.approx(expected, rel=1e-9)


def test_trends_rise_and_follow_the_data(planted):
    trends = fit_trends(planted, AnalysisSettings())
    for sites in (2, 3, 4):
        curve = trends[trends["basic_sites"] == sites].set_index("mass")["mean_charge"]
        near = planted[(planted["basic_sites"] == sites) & planted["mass"].between(1700, 1900)]
        assert curve.diff().min() > -1e-6
        assert curve[1800] == pytest.approx(near["mean_charge"].mean(), abs=0.05)


def test_excess_charging_uses_only_ratios_finite_in_every_run():
    a = csds_of_run("a", [[0, 1, 1, 0, 0], [0, 1, 1, 0, 0]])
    b = csds_of_run("b", [[0, 1, 9, 0, 0], [0, 1, 0, 0, 0]])
    runs = pd.DataFrame({"run": ["a", "b", "empty"], "source": "s", "csds": [2, 2, 0]})
    excess = excess_charging(pd.concat([a, b], ignore_index=True), runs)
    assert list(excess["peptide"]) == ["P0", "P0"]
    assert list(excess["excess"]) == pytest.approx([-np.log(3), np.log(3)])


def test_the_gap_in_low_and_high_charging_scans():
    shares = np.array([0.1, 0.2, 0.2, 0.5])
    trace = pd.DataFrame(
        {"scan": [0, 0, 1, 1], "peptide": list("abab"), "log_odds": np.log(shares / (1 - shares))}
    )
    assert gaps_by_charging(trace) == pytest.approx((0.1, 0.3))
