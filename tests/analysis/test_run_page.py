"""The page that `pepcharge extract` writes for one run, and its charts."""

import base64
import html
import re
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest

from pepcharge.extraction.run_files import RUN_FILES
from pepcharge.report.charts import MassErrorChart
from pepcharge.report.outcomes import peptide_outcomes
from pepcharge.report.run_page import render_run_page

SUMMARY = {
    "run": "run1",
    "method": "published",
    "simulated": False,
    "versions": {"pepcharge": "1.0"},
    "spectra": {"file": "run1.mzML"},
    "identifications": {},
    "csds": 10,
    "peptides": 14,
    "fwhm": 0.002,
    "warnings": [],
    "left_out": {"scans": {}, "rows": {}, "peptides": {"no signal": 4}},
    "mass_error": {"range_ppm": [-5, 5], "before": [0, 1, 5, 2], "after": [1, 6, 1, 0]},
}


def random_csds(count):
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "mass": rng.uniform(700, 4000, count),
            "mean_charge": rng.normal(2.7, 0.4, count),
            "basic_sites": rng.integers(0, 8, count),
        }
    )


def charts_in(page):
    """Return the SVG text of each of the page's images."""
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    return [base64.b64decode(image).decode() for image in images]


def test_a_large_runs_page_is_small_self_contained_and_recognised(tmp_path):
    page = render_run_page(SUMMARY, random_csds(30_000))
    assert len(page) < 700_000  # random dots compress worse than a real run's
    assert len(charts_in(page)) == len(re.findall(r'<img [^>]*alt="[^"]', page)) == 2
    for text in [page, *charts_in(page)]:
        assert not re.search(r'(src|href)="(?!#|data:)', text)
    path = tmp_path / "report.html"
    path.write_text(page, "utf-8")
    assert RUN_FILES["report.html"].matches(path)


def test_the_page_neither_depends_on_the_users_matplotlib_settings_nor_changes_them():
    expected = render_run_page(SUMMARY, random_csds(100))
    with mpl.rc_context({"font.size": 30, "axes.facecolor": "black", "savefig.bbox": "tight"}):
        assert render_run_page(SUMMARY, random_csds(100)) == expected
        assert mpl.rcParams["font.size"] == 30


def test_a_runs_mass_errors_are_drawn_alike_after_any_other_runs():
    other_errors = {"range_ppm": [-40, 90], "before": [900, 1], "after": [0, 0]}
    used_chart = MassErrorChart()
    other_image = used_chart.draw(SUMMARY | {"simulated": True, "mass_error": other_errors})
    assert used_chart.draw(SUMMARY) == MassErrorChart().draw(SUMMARY) != other_image


@pytest.mark.parametrize("simulated", [True, False])
def test_the_page_and_each_chart_are_marked_exactly_if_simulated(simulated):
    page = render_run_page(SUMMARY | {"simulated": simulated}, random_csds(10))
    assert ("Simulated data" in page) == simulated
    assert ["SIMULATED" in chart for chart in charts_in(page)] == [simulated, simulated]


def test_a_run_without_csds_gets_no_charts_and_its_name_stays_text():
    name = r"<i>$\a$ & co"
    page = render_run_page(SUMMARY | {"run": name, "csds": 0, "mass_error": {}}, random_csds(0))
    assert charts_in(page) == []
    assert "<i>" not in page
    assert name in html.unescape(page)


def test_the_rarest_reasons_share_a_row():
    reasons = {"a": 1, "b": 20, "c": 2, "d": 5, "e": 4, "f": 3}
    assert peptide_outcomes(SUMMARY | {"left_out": {"peptides": reasons}}) == [
        ("has a CSD", 10, 50),
        ("b", 20, 100),
        ("d", 5, 25),
        ("e", 4, 20),
        ("f", 3, 15),
        ("other reasons", 3, 15),
    ]


def test_the_page_needs_none_of_the_slow_imports():
    code = f"""
import sys
import pandas as pd
from pepcharge.report.run_page import render_run_page

render_run_page({SUMMARY!r}, pd.DataFrame({random_csds(3).to_dict()!r}))
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    slow = {"seaborn", "scipy", "matplotlib.pyplot", "pepcharge.figures.catalogue"}
    assert slow.isdisjoint(loaded)
