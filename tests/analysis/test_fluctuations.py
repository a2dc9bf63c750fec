"""The pairing of co-eluting peptides, and the correlations of their charging."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.analysis.fluctuations import (
    ACROSS_CHARGES,
    ION_CURRENT,
    SAME_CHARGES,
    measure_fluctuations,
)
from pepcharge.analysis.pairing import Presence, greedy_pairs
from pepcharge.analysis.settings import FluctuationSettings


def presence(seen):
    """Make a Presence from a boolean matrix with a row per peptide and a column per scan."""
    peptides, scans = np.nonzero(seen)
    bounds = np.searchsorted(peptides, np.arange(len(seen) + 1))
    return Presence(bounds, scans)


def pairs_by_trying_all(first, second, min_shared):
    """Pair the rows of two boolean matrices greedily, from a table of all their shared scans."""
    shared = first.astype(int) @ second.T
    candidates = [(a, b) for a, b in np.ndindex(shared.shape) if a != b]
    candidates.sort(key=lambda pair: -shared[pair])  # ties stay in the order of their numbers
    pairs = []
    paired = set()
    for a, b in candidates:
        if shared[a, b] >= min_shared and a not in paired and b not in paired:
            pairs.append((a, b))
            paired.update([a, b])
    return pairs


def test_peptides_pair_by_most_shared_scans_and_once():
    elutions = [range(20), range(12), range(1, 20), range(11), range(15, 20)]
    seen = presence([np.isin(np.arange(20), elution) for elution in elutions])
    assert greedy_pairs(seen, seen, min_shared=10) == [(0, 2), (1, 3)]


@given(st.integers(0, 10_000))
def test_pairing_equals_trying_every_pair(seed):
    rng = np.random.default_rng(seed)
    apexes = rng.integers(0, 200, (30, 1))
    half_widths = rng.integers(0, 50, (30, 1))
    eluting = np.abs(np.arange(200) - apexes) < half_widths
    with_gaps = eluting & (rng.random(eluting.shape) < 0.8)
    expected = pairs_by_trying_all(eluting, with_gaps, min_shared=5)
    assert greedy_pairs(presence(eluting), presence(with_gaps), min_shared=5) == expected


def test_pairing_keeps_no_table_of_all_that_elute_together():
    peptides = 3000  # all in the same scans, which makes nine million candidate pairs
    seen = presence(np.ones((peptides, 12), dtype=bool))
    tracemalloc.start()
    pairs = greedy_pairs(seen, seen, min_shared=10)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(pairs) == peptides / 2
    assert peak_bytes < 5e6


def test_each_comparison_takes_its_own_charges():
    """In B, 3+/2+ follows A's and 4+/3+ runs against it. The ion current falls as A's rises."""
    swing = np.sin(np.arange(20.0))
    common = {"scan": np.arange(20), "rt": np.arange(20.0), "i3": 1.0, "tic": np.exp(-swing)}
    a = pd.DataFrame({"peptide": "A", "i2": np.exp(-swing), "i4": 0.0, **common})
    b = pd.DataFrame({"peptide": "B", "i2": np.exp(-3 * swing), "i4": np.exp(-swing), **common})
    pairs, traces = measure_fluctuations(pd.concat([a, b]), FluctuationSettings())
    assert list(pairs["comparison"]) == [SAME_CHARGES, ION_CURRENT, ION_CURRENT, ACROSS_CHARGES]
    assert list(pairs["r"]) == pytest.approx([1, -1, -1, -1])
    assert pairs["sd"][0] == pytest.approx(2 * swing.std(ddof=1))
    assert list(traces["log_odds"]) == pytest.approx([*swing, *(3 * swing)])
