"""The table of gains, against the paper's and against one small enough to count."""

import numpy as np
import pytest

from pepcharge.companions.hdpr.gain import Counts, gain_table, table_row
from pepcharge.companions.hdpr.rule import Rule

# Table 1 of Koehler et al.: kept spectra and PSMs (part B), then the rates of the kept (B) and
# the rejected (C), and the maximal gain with its percentage (D).
TABLE_1 = {
    "0.10 Da": (29189, 15391, 52.7, 34.3, 1501, 8.3),
    "0.15 Da": (33519, 17535, 52.3, 16.9, 1345, 7.4),
    "0.20 Da": (34768, 17999, 51.8, 6.9, 1142, 6.3),
    "0.25 Da": (35230, 18089, 51.3, 4.2, 984, 5.4),
    "75 ppm": (31339, 16458, 52.5, 28.7, 1421, 7.8),
    "100 ppm": (33763, 17568, 52.0, 17.1, 1241, 6.8),
    "125 ppm": (34972, 17946, 51.3, 9.8, 973, 5.4),
    "150 ppm": (35579, 18078, 50.8, 5.6, 785, 4.3),
}


@pytest.mark.parametrize("name", TABLE_1)
def test_the_papers_gains_follow_from_its_counts(name):
    spectra, psms, kept_rate, rejected_rate, gain, percent = TABLE_1[name]
    row = table_row(total=Counts(spectra=37315, psms=18175), kept=Counts(spectra, psms))
    # The printed counts are rounded means of three runs.
    assert row["max_gain"] == pytest.approx(gain, abs=1)
    assert row["max_gain_percent"] == pytest.approx(percent, abs=0.06)
    assert row["psm_rate_percent"] == pytest.approx(kept_rate, abs=0.06)
    assert row["rejected_psm_rate_percent"] == pytest.approx(rejected_rate, abs=0.08)


def test_a_table_small_enough_to_count():
    spectra = np.array([1000.5, 1000.5, 1000.5, np.nan, 1000.0, 1000.0, 1000.0, 1000.0])
    table = gain_table(spectra, spectra[[0, 1, 4]], [Rule()], np.array(["A", "A", "B"]))
    assert table["filter"].tolist() == ["none", "0.15 Da"]
    assert table[["spectra", "psms", "proteins", "max_gain"]].to_numpy().tolist() == [
        [8, 3, 2, 0],
        [4, 2, 1, 4 * 2 / 4 - 1],
    ]


def test_no_rate_is_invented_where_nothing_is_kept():
    row = table_row(total=Counts(spectra=5, psms=2), kept=Counts(spectra=0, psms=0))
    assert np.isnan([row["psm_rate_percent"], row["max_gain"]]).all()
