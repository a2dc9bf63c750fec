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
from pepcharge.companions.rrf.regression import least_squares, left_one_out, r_squared
from pepcharge.companions.rrf.response import response_factors
from pepcharge.companions.rrf.selection import draw_candidates, draw_r2, prune, select_terms
from pepcharge.companions.rrf.validation import deal_folds, held_out, penalty_sweep

seeds = st.integers(0, 10**6)


def noise(seed, n=20, width=4):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(n, width)), rng.normal(size=n)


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
    fit, reference = least_squares(x, y), linregress(x[:, 0], y)
    assert (fit.p_values[0], fit.intercept) == pytest.approx(
        (reference.pvalue, reference.intercept)
    )


def test_constant_and_dependent_terms_are_not_used():
    x, y = noise(0, width=2)
    fit = least_squares(np.c_[np.full(20, 0.1), x, x.sum(axis=1)], y)
    assert fit.used.tolist() == [False, True, True, False]
    assert fit.p_values[[0, 3]].tolist() == [1, 1]


@given(seeds)
def test_left_one_out_equals_refitting_even_at_leverage_one(seed):
    x, y = noise(seed, n=10)
    x[1:, 0] = 0
    assert left_one_out(x, y) == pytest.approx(held_out(x, y, np.arange(10), lambda *_: range(4)))


@given(seeds)
def test_every_draw_scores_as_its_own_fit(seed):
    x, y = noise(seed, width=6)
    draws = np.array([[0, 1, 2], [5, 1, 3], [4, 4, 2]])
    expected = [r_squared(y, least_squares(x[:, d], y).predict(x[:, d])) for d in draws]
    assert draw_r2(x, y, draws) == pytest.approx(expected)


def test_collinear_terms_keep_their_shared_effect():
    x, error = noise(3, n=40, width=3)
    x = x[:, :1] + 0.01 * x
    y = x[:, 0] + 0.3 * error
    assert least_squares(x, y).p_values.min() > 0.1
    assert len(prune(x, y, [0, 1, 2], 0.05)) == 1


def test_only_selection_inside_the_folds_sees_through_noise():
    columns = term_names("proton", PERCENTILES)
    select = partial(select_terms, candidates=draw_candidates(columns, ["proton"], [], 100, 1))
    fixed, nested = [], []
    for seed in range(5):
        x, y = noise(seed, n=40, width=len(columns))
        terms, folds = select(x, y), deal_folds(40, 5, seed)
        fixed.append(r_squared(y, held_out(x, y, folds, lambda *_, terms=terms: terms)))
        nested.append(r_squared(y, held_out(x, y, folds, select)))
    assert np.mean(fixed) > 0.15 > 0 > np.mean(nested)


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
    curves = {
        "good": [(0, 90), (0, 110), (1, 1000), (1, 1200), (2, 2100), (4, 4100)],
        "bent": [(1, 10), (2, 40), (4, 20)],
        "falling": [(1, 40), (2, 30), (4, 10)],
        "flat": [(1, 0), (2, 0), (4, 0)],
        "hidden": [(0, 900), (1, 10), (2, 20), (4, 40)],
        "short": [(0, 0), (1, 10), (1, 11), (2, 20)],
    }
    rows = [(code, *point) for code, points in curves.items() for point in points]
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
