"""The arithmetic of the rule, and the exclusion lists that follow from it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr.exclusion import exclusion_csv, exclusion_windows
from pepcharge.companions.hdpr.fit import ideal_denominators
from pepcharge.companions.hdpr.rule import Rule, distance
from pepcharge.support.errors import InputError

MASSES = st.floats(100, 10_000)


def test_distance_goes_the_short_way_round():
    # At 1999.1 the rule predicts .99955: a tenth below the next whole mass's .1, not .9 above.
    assert distance(1999.1, 2000) == pytest.approx(0.10045)
    assert distance(1000.5, 2000) == pytest.approx(0.00025)


@given(MASSES, st.floats(1500, 2500))
def test_distance_is_that_to_the_nearest_peptide_mass(mass, denominator):
    nominal = mass - mass / denominator
    assert distance(mass, denominator) == pytest.approx(abs(nominal - round(nominal)), abs=1e-9)


def test_ideal_denominators_of_the_papers_two_examples():
    assert ideal_denominators(np.array([815.4137, 2442.2763])).astype(int).tolist() == [1971, 1913]


@given(MASSES)
def test_ideal_denominator_is_the_zero_nearest_2000(mass):
    zeros = [mass / (mass % 1 + wraps) for wraps in range(10) if mass % 1 + wraps > 0]
    [found] = ideal_denominators(np.array([mass]))
    assert abs(found - 2000) == pytest.approx(min(abs(zero - 2000) for zero in zeros), abs=1e-6)
    assert distance(mass, found) < 1e-9


def test_ppm_is_of_the_neutral_mass():
    mass = 3000 / (1 - 1 / 2011) + 0.2
    assert Rule(70, "ppm").accepts(mass)
    assert not Rule(60, "ppm").accepts(mass)


@pytest.mark.parametrize(
    "arguments",
    [
        {"tolerance": 0},
        {"tolerance": 0.5},
        {"tolerance": 100},
        {"tolerance": np.nan},
        {"tolerance": 0.15, "unit": "ppm"},
        {"tolerance": 0.15, "denominator": 0},
    ],
)
def test_a_senseless_rule_is_refused(arguments):
    with pytest.raises(InputError, match="is outside"):
        Rule(**arguments)


@given(
    st.builds(Rule, st.floats(0.01, 0.45), st.just("Da"), st.floats(1800, 2300))
    | st.builds(Rule, st.floats(10, 200), st.just("ppm"), st.floats(1800, 2300)),
    st.integers(1, 5),
)
def test_exclusion_windows_hold_exactly_what_the_filter_rejects(rule, charge):
    windows = exclusion_windows(rule, charge, 400, 2000)
    mz = np.append(np.random.default_rng(0).uniform(400, 2000, 2000), [400, 2000])
    starts = windows.mz - windows.tolerance_mz
    ends = windows.mz + windows.tolerance_mz
    edges = np.sort(np.concatenate([starts, ends]))

    def is_excluded(mz):
        """An m/z is inside a window if an odd number of edges lie below it."""
        return np.searchsorted(edges, mz) % 2 == 1

    excluded = is_excluded(mz)
    # The edges are rounded, so a value right beside one may fall on either side.
    clear_of_edges = (is_excluded(mz - 2e-5) == excluded) & (is_excluded(mz + 2e-5) == excluded)
    assert clear_of_edges.mean() > 0.99
    accepted = rule.accepts((mz - PROTON) * charge)
    assert (excluded != accepted)[clear_of_edges].all()


def test_windows_in_da_share_one_width():
    widths = exclusion_windows(Rule(0.2), 2, 400, 2000).tolerance_mz.unique()
    assert widths == pytest.approx([(0.5 - 0.2) / 2], abs=1e-4)


def test_the_instrument_layout_refuses_windows_of_many_widths():
    rule = Rule(100, "ppm")
    with pytest.raises(InputError, match="in Da"):
        exclusion_csv(exclusion_windows(rule, 2, 400, 500), rule, "q-exactive")


@pytest.mark.parametrize(
    ("charge", "min_mz", "max_mz"), [(11, 400, 2000), (2, 900, 400), (2, 400, 1e12)]
)
def test_an_impossible_list_is_refused(charge, min_mz, max_mz):
    with pytest.raises(InputError, match="not allowed"):
        exclusion_windows(Rule(), charge, min_mz, max_mz)
