"""The charts of a run's quality, drawn by matplotlib as SVG images that a page can embed.

`pepcharge extract` draws them for every run, and a study's report may have hundreds. To keep them
quick, they use matplotlib's Figure without pyplot or seaborn, have fixed margins in place of a
layout engine, and leave the key to their colours to the page.
"""

import base64
import io
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.text import Text

from pepcharge.chemistry.csd import CHARGES
from pepcharge.figures.style import BLUE, INK, POINTS_PER_INCH, RED, SITE_COLOURS

# Starting from the defaults makes a run's page the same whatever its user has set. The backend is
# left out, because setting it would import pyplot.
_DEFAULTS = {name: value for name, value in mpl.rcParamsDefault.items() if name != "backend"}
_RC_PARAMS: dict[Any, Any] = {
    **_DEFAULTS,
    "font.size": 12,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "text.color": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "none",  # text stays text, which is smaller than its outlines
    "svg.hashsalt": "pepcharge",  # the ids in the SVG are otherwise random
}
_JITTER = 0.02  # in charges, as in Figure 2
_MASS_MARGIN_DA = 100
_LIGHT_GREY = "#cccccc"

# matplotlib's settings are global, and users may extract runs on several threads.
_SETTINGS_LOCK = threading.Lock()


class MassErrorChart:
    """The histograms of a run's m/z errors, before and after calibration.

    One chart draws all the runs of a page in turn. Making new axes for each would take several
    times as long as the drawing does.
    """

    def __init__(self) -> None:
        with _chart_settings():
            self._figure = _new_figure(width=400, height=135, left_margin=14)
            self._axes = self._figure.add_subplot(xlabel="m/z error (ppm)")
            self._axes.locator_params("x", nbins=7, steps=[1, 2, 5, 10])
            self._axes.yaxis.set_visible(False)
            self._axes.spines["left"].set_visible(False)
            # `draw` replaces these empty histograms with a run's.
            self._before = self._axes.stairs([0], fill=True, color=_LIGHT_GREY)
            self._after = self._axes.stairs([0], color=BLUE, lw=1.5)
            self._simulated_mark = _mark_simulated(self._figure)

    def draw(self, summary: Mapping[str, Any]) -> str:
        """Draw the `mass_error` of a run's summary.json, and return the image as a data URI."""
        histograms = summary["mass_error"]
        low_ppm, high_ppm = histograms["range_ppm"]
        edges = np.linspace(low_ppm, high_ppm, len(histograms["before"]) + 1)
        highest_count = max(1, *histograms["before"], *histograms["after"])
        with _chart_settings():
            self._before.set_data(histograms["before"], edges)
            self._after.set_data(histograms["after"], edges)
            self._axes.set_xlim(low_ppm, high_ppm)
            self._axes.set_ylim(0, 1.02 * highest_count)
            self._simulated_mark.set_visible(summary["simulated"])
            return _data_uri(self._figure)


def charge_against_mass_chart(csd: pd.DataFrame, simulated: bool) -> str:
    """Draw each peptide's mean charge against its mass, and return the image as a data URI.

    `csd` is the run's csd.tsv, which must not be empty. The dots have the `SITE_COLOURS` of their
    basic site counts, and the last of those colours also stands for any higher count.
    """
    mass = csd["mass"].to_numpy()
    jitter = np.random.default_rng(0).uniform(-_JITTER, _JITTER, len(csd))
    mean_charge = csd["mean_charge"].to_numpy() + jitter
    basic_sites = np.clip(csd["basic_sites"].to_numpy(), min(SITE_COLOURS), max(SITE_COLOURS))
    dot_size = np.clip(150 / np.sqrt(len(csd)), 2, 6)  # the more peptides, the smaller each

    with _chart_settings():
        figure = _new_figure(width=880, height=430, left_margin=46)
        axes = figure.add_subplot(xlabel="Peptide mass (Da)", ylabel="Mean charge (e)")
        for sites, colour in SITE_COLOURS.items():
            chosen = basic_sites == sites
            # `plot` draws dots of one colour much faster than `scatter`. They are rasterized,
            # because tens of thousands of SVG elements would make the page large and slow.
            axes.plot(
                mass[chosen],
                mean_charge[chosen],
                "o",
                color=colour,
                markersize=dot_size,
                markeredgewidth=0,
                alpha=0.7,
                rasterized=True,
            )
        axes.set_xlim(mass.min() - _MASS_MARGIN_DA, mass.max() + _MASS_MARGIN_DA)
        axes.set_ylim(0.85, 5.15)
        axes.set_yticks(CHARGES)
        if simulated:
            _mark_simulated(figure)
        return _data_uri(figure)


@contextmanager
def _chart_settings() -> Iterator[None]:
    """Use our matplotlib settings for a while, and then put the user's back."""
    with _SETTINGS_LOCK, mpl.rc_context(_RC_PARAMS):
        yield


def _new_figure(width: int, height: int, left_margin: int) -> Figure:
    """Make an empty figure. The sizes are in points, each of which a page shows as one pixel."""
    right_margin = 14
    top_margin = 6
    bottom_margin = 40  # for the ticks and the label of the x axis
    size_in_inches = (width / POINTS_PER_INCH, height / POINTS_PER_INCH)
    figure = Figure(figsize=size_in_inches, dpi=POINTS_PER_INCH)
    figure.subplots_adjust(
        left=left_margin / width,
        right=1 - right_margin / width,
        bottom=bottom_margin / height,
        top=1 - top_margin / height,
    )
    return figure


def _mark_simulated(figure: Figure) -> Text:
    """Mark the picture itself, since it may be copied out of its page."""
    return figure.text(0.995, 0.02, "SIMULATED", ha="right", va="bottom", color=RED, weight="bold")


def _data_uri(figure: Figure) -> str:
    """Save the figure as SVG, in the form that the `src` of an HTML image takes."""
    svg = io.BytesIO()
    no_metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    figure.savefig(svg, format="svg", metadata=no_metadata)
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
