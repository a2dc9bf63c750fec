"""Regression, selection, validation, descriptors and curves, against known answers."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import linregress

from pepcharge.companions.rrf.descriptors import (
    PERCENTILES,
    describe_series,
    parse_term,
    term_names,
)
from pepcharge.companions.rrf.regression import least_squares, predict_from_others, r_squared
from pepcharge.companions.rrf.response import response_factors
from pepcharge.companions.rrf.selection import draw_candidates, prune, r2_of_draws, select_terms
from pepcharge.companions.rrf.validation import (
    always_choose,
    cross_validate,
    leave_one_out,
    penalty_sweep,
    random_folds,
)

seeds = st.integers(0, 10**6)


def noise(seed, rows=20, width=4):
    """Return an x and a y that have nothing to do with each other."""
    rng = np.random.default_rng(seed)
    return rng.normal(size=(rows, width)), rng.normal(size=rows)


@given(seeds)
def test_fit_and_leverage_match_the_textbook_at_any_scale(seed):
    x, y = noise(seed)
    design = np.c_[np.ones(len(y)), x]
    hat = design @ np.linalg.pinv(design)
    scaled = x * [1e-13, 1, 1e6, 1e3]
    fit = least_squares(scaled, y)
    assert fit.predict(scaled) == pytest.approx(hat @ y)
    assert fit.leverage(scaled) == pytest.approx(np.diag(hat))


@given(seeds)
def test_p_values_match_scipy(seed):
    x, y = noise(seed, width=1)
    fit = least_squares(x, y)
    reference = linregress(x[:, 0], y)
    assert fit.p_values[0] == pytest.approx(reference.pvalue)
    assert fit.intercept == pytest.approx(reference.intercept)


def test_constant_and_dependent_terms_are_not_used():
    x, y = noise(0, width=2)
    fit = least_squares(np.c_[np.full(20, 0.1), x, x.sum(axis=1)], y)
    assert fit.is_used.tolist() == [False, True, True, False]
    assert fit.p_values[[0, 3]].tolist() == [1, 1]


@given(seeds)
def test_left_one_out_equals_refitting_even_at_leverage_one(seed):
    x, y = noise(seed, rows=10)
    x[1:, 0] = 0  # so the first row alone decides this coefficient
    refitted = leave_one_out(x, y, always_choose(range(4))).predicted
    assert predict_from_others(x, y) == pytest.approx(refitted)


@given(seeds)
def test_every_draw_scores_as_its_own_fit(seed):
    x, y = noise(seed, width=6)
    draws = np.array([[0, 1, 2], [5, 1, 3], [4, 4, 2]])
    expected = [r_squared(y, least_squares(x[:, draw], y).predict(x[:, draw])) for draw in draws]
    assert r2_of_draws(x, y, draws) == pytest.approx(expected)


def test_collinear_terms_keep_their_shared_effect():
    x, error = noise(3, rows=40, width=3)
    x = x[:, :1] + 0.01 * x
    y = x[:, 0] + 0.3 * error
    assert least_squares(x, y).p_values.min() > 0.1
    assert len(prune(x, y, [0, 1, 2], 0.05)) == 1


def test_only_selection_inside_the_folds_sees_through_noise():
    """Terms that were selected on all compounds seem to predict even pure noise."""
    columns = term_names("proton", PERCENTILES)
    candidates = draw_candidates(columns, ["proton"], properties=[], draw_count=100, seed=1)
    select = partial(select_terms, candidates=candidates)
    q2_selected_once = []
    q2_selected_in_fold = []
    for seed in range(5):
        x, y = noise(seed, rows=40, width=len(columns))
        folds = random_folds(40, 5, seed)
        selected_once = cross_validate(x, y, folds, always_choose(select(x, y)))
        selected_in_fold = cross_validate(x, y, folds, select)
        q2_selected_once.append(r_squared(y, selected_once.predicted))
        q2_selected_in_fold.append(r_squared(y, selected_in_fold.predicted))
    assert np.mean(q2_selected_once) > 0.15
    assert np.mean(q2_selected_in_fold) < 0


def test_penalty_sweep_leaves_small_subsets_blank():
    x, y = noise(0)
    sweep = penalty_sweep(x, y, np.arange(20) * 10.0, range(4), None)
    assert sweep["n"].tolist()[:5] == [5, 10, 15, 20, 20]
    assert sweep["r2"].isna().tolist() == [True] + [False] * 9


def test_descriptors_average_replicates_and_divide_by_n():
    series = pd.DataFrame(
        {"code": "a", "partner": "water", "replicate": list("111222"), "lj_sr": [0, 1, 2, 4, 7, 10]}
    )
    row = describe_series(series, ["w_lj_q50", "w_lj_p3", "w_lj_std", "h_lj_p1"]).loc["a"]
    expected = [4, (1.78 + 9.34) / 2, 2 * np.sqrt(2 / 3), np.nan]
    assert row.tolist() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("name", ["w_lj_p1", "m_lj_p2", "h_lj_q101", "sw", "h_lj_"])
def test_names_without_a_known_percentile_are_not_terms(name):
    assert parse_term(name) is None


def test_responses_average_duplicates_and_subtract_blanks():
    """Each curve is a list of (concentration, area), and all but the first fail in some way."""
    curves = {
        "good": [(0, 90), (0, 110), (1, 1000), (1, 1200), (2, 2100), (4, 4100)],
        "bent": [(1, 10), (2, 40), (4, 20)],
        "falling": [(1, 40), (2, 30), (4, 10)],
        "flat": [(1, 0), (2, 0), (4, 0)],
        "hidden": [(0, 900), (1, 10), (2, 20), (4, 40)],
        "short": [(0, 0), (1, 10), (1, 11), (2, 20)],
    }
    rows = []
    for code, points in curves.items():
        rows += [(code, concentration, area) for concentration, area in points]
    areas = pd.DataFrame(rows, columns=["code", "concentration", "area"])
    table = response_factors(areas, 0.8).set_index("code")
    assert table["log_rrf"].dropna().to_dict() == {"good": pytest.approx(3)}
    assert table["left_out"].to_dict() == {
        "good": "",
        "bent": "R2 under 0.8",
        "falling": "area does not rise with concentration",
        "flat": "R2 under 0.8",
        "hidden": "no signal above the blank",
        "short": "fewer than 3 concentrations",
    }
