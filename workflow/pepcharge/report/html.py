"""A study's report.html: one page that holds all its pictures and data, and needs no network."""

import base64
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
from PIL import Image

from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.figures.catalogue import FIGURES, Entry
from pepcharge.report.finder import finder_data
from pepcharge.report.omissions import omissions
from pepcharge.report.templates import render

# Every figure is shown at the same scale, so that their type is of one size.
_IMAGE_PIXELS_PER_CSS_PIXEL = 2


class _ShownFigure(NamedTuple):
    name: str
    entry: Entry
    data_uri: str
    width: int  # in CSS pixels
    censored: bool


def render_report(
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, tuple[bytes, pd.DataFrame]],
    summaries: Sequence[Mapping[str, Any]],
    provenance: Mapping[str, Any],
    not_available: Sequence[str],
) -> str:
    """Return the report's HTML.

    `tables` holds the study's tables by name, and `figures` each figure's PNG and table.
    `summaries` holds each run's summary.json, and `not_available` names the runs of the sheet
    that the folder of extracted runs lacks.
    """
    shown_figures = []
    why_not_drawn = {}
    for name, (png, table) in figures.items():
        if "not_drawn" in table:
            why_not_drawn[name] = table["not_drawn"].iloc[0]
        else:
            shown_figures.append(_shown_figure(name, png, table))

    figure_2_png, figure_2_table = figures["2"]
    most_warnings_first = sorted(summaries, key=lambda run: len(run["warnings"]), reverse=True)
    return render(
        "report.html.j2",
        simulated=provenance["simulated"],
        runs=most_warnings_first,
        censored_runs=sum(summary["method"] == QUANTITIES for summary in summaries),
        findings=tables["findings"].to_dict("records"),
        dataset=tables["dataset"].to_dict("records"),
        claims=tables["claims"].to_dict("records"),
        figures=shown_figures,
        finder=finder_data(tables["csds"], tables["runs"], figure_2_table, figure_2_png),
        omissions=omissions(tables, why_not_drawn, summaries, not_available),
        versions=provenance["versions"],
        configuration=json.dumps(provenance["configuration"], indent=2, ensure_ascii=False),
    )


def _shown_figure(name: str, png: bytes, table: pd.DataFrame) -> _ShownFigure:
    return _ShownFigure(
        name=name,
        entry=FIGURES[name],
        data_uri="data:image/png;base64," + base64.b64encode(png).decode(),
        width=Image.open(io.BytesIO(png)).width // _IMAGE_PIXELS_PER_CSS_PIXEL,
        censored=table["censored"].any(),
    )
