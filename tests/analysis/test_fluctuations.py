import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.analysis.fluctuations import ACROSS, CURRENT, SAME, measure_fluctuations
from pepcharge.analysis.pairing import Presence, greedy_pairs
from pepcharge.analysis.settings import FluctuationSettings


def presence(seen):
    peptide, scans = np.nonzero(seen)
    return Presence(np.searchsorted(peptide, np.arange(len(seen) + 1)), scans)


def test_peptides_pair_by_most_shared_scans_and_once():
    spans = [(0, 20), (0, 12), (1, 20), (0, 11), (15, 20)]
    seen = presence([[first <= scan < stop for scan in range(20)] for first, stop in spans])
    assert greedy_pairs(seen, seen, 10) == [(0, 2), (1, 3)]


@given(st.integers(0, 10_000))
def test_pairing_equals_trying_every_pair(seed):
    rng = np.random.default_rng(seed)
    inside = np.abs(np.arange(200) - rng.integers(0, 200, (30, 1))) < rng.integers(0, 50, (30, 1))
    first, second = (inside & (rng.random(inside.shape) < share) for share in (1, 0.8))
    shared = first.astype(int) @ second.T
    expected = []
    for count, a, b in sorted((-n, a, b) for (a, b), n in np.ndenumerate(shared) if a != b):
        if count <= -5 and not {a, b} & set(np.ravel(expected)):
            expected.append((a, b))
    assert greedy_pairs(presence(first), presence(second), 5) == expected


def test_pairing_keeps_no_table_of_all_that_elute_together():
    size = 3000  # all in the same scans: nine million candidate pairs
    seen = Presence(np.arange(size + 1) * 12, np.tile(np.arange(12), size))
    tracemalloc.start()
    pairs = greedy_pairs(seen, seen, 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(pairs) == size / 2 and peak < 5e6


def test_each_comparison_takes_its_own_charges():
    """In B, 3+/2+ follows A's and 4+/3+ runs against it. The ion current falls as A's rises."""
    swing = np.sin(np.arange(20.0))
    common = {"scan": np.arange(20), "rt": np.arange(20.0), "i3": 1.0, "tic": np.exp(-swing)}
    a = pd.DataFrame({"peptide": "A", "i2": np.exp(-swing), "i4": 0.0, **common})
    b = pd.DataFrame({"peptide": "B", "i2": np.exp(-3 * swing), "i4": np.exp(-swing), **common})
    pairs, traces = measure_fluctuations(pd.concat([a, b]), FluctuationSettings())
    assert list(pairs["comparison"]) == [SAME, CURRENT, CURRENT, ACROSS]
    assert list(pairs["r"]) == pytest.approx([1, -1, -1, -1])
    assert pairs["sd"][0] == pytest.approx(2 * swing.std(ddof=1))
    assert list(traces["log_odds"]) == pytest.approx([*swing, *(3 * swing)])
