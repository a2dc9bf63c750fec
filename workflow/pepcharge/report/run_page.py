"""The page on a single run's quality, which `pepcharge extract` writes as report.html."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepcharge.report.templates import render


def render_run_page(summary: Mapping[str, Any], csd: pd.DataFrame) -> str:
    """Return the self-contained HTML page, given the run's summary.json and csd.tsv."""
    return render("run.html.j2", run=summary, csd=csd)
