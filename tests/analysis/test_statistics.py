"""Each statistic against a case worked out another way."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import huber

from pepcharge.analysis.basicity import regress_regions
from pepcharge.analysis.dataset import merge_fractions
from pepcharge.analysis.excess import excess_charging
from pepcharge.analysis.fluctuations import gaps_by_charging
from pepcharge.analysis.mass_adjustment import adjust_for_mass, huber_residuals
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.settings import AnalysisSettings
from pepcharge.analysis.trends import fit_trends
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, csd_table, total_variation
from pepcharge.simulation.charging import N_TERMINAL_UNDERCHARGING, OVERCHARGING
from pepcharge.simulation.peptides import random_digest


def table(rows, run="a", names=None):
    rows = np.array(rows, float)
    names = names or [f"P{i}" for i in range(len(rows))]
    return csd_table(names, rows, np.full(len(rows), 1000.0), np.full(len(rows), 2)).assign(run=run)


def test_fractions_are_averaged_without_weights():
    one, other = table([[0, 1, 0, 0, 0], [0, 1, 0, 0, 0]]), table([[0, 500, 500, 0, 0]])
    merged = merge_fractions([one, other, other.iloc[:0]])
    assert merged[["p2", "p3", "regime"]].values.tolist() == [[0.75, 0.25, "over"], [1, 0, "at"]]


@given(st.integers(0, 10_000), st.floats(-2.5, 2.5))
def test_beta_minimises_the_error(seed, log_beta):
    rng = np.random.default_rng(seed)
    a = rng.dirichlet([0.3] * 5, 40)
    b = batch_corrected(a * rng.lognormal(0, 0.3, a.shape) * (a > 0.03), -log_beta)
    csds = pd.concat([table(a), table(b, "b").iloc[::-1], table(a[:5], "few")])
    (row,) = run_errors(csds, ["a", "b", "few"], 10, threads=2).itertuples()
    grid = [total_variation(a, batch_corrected(b, x)).mean() for x in np.arange(-4, 4, 0.02)]
    assert (row.run_a, row.run_b, row.common) == ("a", "b", 40)
    assert row.error == pytest.approx(total_variation(a, b).mean())
    assert row.corrected_error == pytest.approx(
        total_variation(a, batch_corrected(b, np.log(row.beta))).mean()
    )
    assert row.corrected_error <= min(grid) + 1e-4


def test_beta_is_one_where_it_cannot_matter():
    csds = pd.concat([table([[0, 1, 0, 0, 0]]), table([[0, 0, 1, 0, 0]], "b")])
    assert run_errors(csds, ["a", "b"], 1).iloc[0, 3:].tolist() == [1, 1, 1]


@given(st.integers(0, 10_000))
def test_the_huber_line_is_at_the_minimum(seed):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(57, 186, 17), 0.2 * rng.standard_t(2, 17)
    residual = huber_residuals(x, y, 0.01)
    nudges = rng.normal(0, 1e-3, (200, 2)) @ [np.ones(17), (x - 120) / 40]
    assert huber(0.01, residual).sum() <= huber(0.01, residual + nudges).sum(axis=1).min() + 1e-9


@pytest.fixture(scope="module")
def planted():
    digest = random_digest(5000, 9, cysteine="Nethylmaleimide")
    names, mass, sites = zip(
        *((p.proforma, p.mass, p.basic_sites) for p in digest.peptides), strict=True
    )
    return csd_table(
        names, digest.csd * (digest.csd > 1e-4), np.array(mass), np.array(sites)
    ).assign(run="a")


def test_regressions_recover_the_planted_effects(planted):
    spoiled = planted.copy()  # peptides with a variable modification must not count
    spoiled.loc[planted["peptide"].str.contains("Oxid"), P_COLUMNS] = [0, 0.01, 0.98, 0.01, 0]
    coefficients, regions = regress_regions("a", spoiled, AnalysisSettings())
    assert set(regions["outcome"]) == {"fitted"}
    fits = adjust_for_mass(coefficients, 0.01).set_index(["region", "feature"])
    assert fits.loc[("2O", "C"), "residue_mass"] == pytest.approx(228.057, abs=1e-3)
    for residue, value in fits.loc["2O", "mass_adjusted"].dropna().items():
        assert value == pytest.approx(OVERCHARGING.get(residue, 0), abs=0.06)
    first = fits.loc["3U", "coefficient"]
    for residue, effect in N_TERMINAL_UNDERCHARGING.items():
        assert first[f"n{residue}"] - first["nA"] == pytest.approx(effect, abs=0.25)


def test_trends_rise_and_follow_the_data(planted):
    trends = fit_trends(planted, AnalysisSettings())
    for sites in (2, 3, 4):
        curve = trends[trends["basic_sites"] == sites].set_index("mass")["mean_charge"]
        near = planted[(planted["basic_sites"] == sites) & planted["mass"].between(1700, 1900)]
        assert curve.diff().min() > -1e-6
        assert curve[1800] == pytest.approx(near["mean_charge"].mean(), abs=0.05)


def test_excess_charging_uses_only_ratios_finite_in_every_run():
    csds = pd.concat(
        [table([[0, 1, 1, 0, 0], [0, 1, 1, 0, 0]]), table([[0, 1, 9, 0, 0], [0, 1, 0, 0, 0]], "b")],
        ignore_index=True,
    )
    excess = excess_charging(
        csds, pd.DataFrame({"run": ["a", "b", "empty"], "source": "s", "csds": [2, 2, 0]})
    )
    assert list(excess["peptide"]) == ["P0", "P0"]
    assert list(excess["excess"]) == pytest.approx([-np.log(3), np.log(3)])


def test_the_gap_in_low_and_high_charging_scans():
    share = np.array([0.1, 0.2, 0.2, 0.5])
    trace = pd.DataFrame(
        {"scan": [0, 0, 1, 1], "peptide": list("abab"), "log_odds": np.log(share / (1 - share))}
    )
    assert gaps_by_charging(trace) == pytest.approx((0.1, 0.3))


def test_the_quick_start_ends_where_pygam_does():
    from pygam import LogisticGAM, l

    from pepcharge.analysis.logistic import QuickLogisticGAM

    rng = np.random.default_rng(0)
    design = rng.poisson(1.5, (500, 3)).astype(float)
    target = 1 / (1 + np.exp(design @ [1, -2, 0.5] + rng.normal(0, 1, 500)))
    plain, quick = (
        kind(l(0, lam=0.01) + l(1) + l(2)).fit(design, target)
        for kind in (LogisticGAM, QuickLogisticGAM)
    )
    assert quick.coef_ == pytest.approx(plain.coef_, rel=1e-9)
    assert len(quick.logs_["diffs"]) == 1 < len(plain.logs_["diffs"])
