"""A run's quality plots: its mass error, and where its peptides were lost."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pepcharge.figures.style import BLUE, GREY, ORANGE, TWO_COLUMNS, literal, new_figure

_MOST_REASONS = 4


def draw(summary: Mapping[str, Any]) -> Figure:
    figure = new_figure(TWO_COLUMNS, 1.6)
    figure.set_layout_engine("none")  # a study has hundreds of these
    errors, losses = (
        figure.add_axes((0.08, 0.25, 0.33, 0.7)),
        figure.add_axes((0.69, 0.25, 0.29, 0.66)),
    )
    if report := summary["mass_error"]:
        low, high = report["range_ppm"]
        edges = np.linspace(low, high, len(report["before"]) + 1)
        errors.stairs(report["before"], edges, fill=True, color=GREY, alpha=0.6, label="before")
        errors.stairs(report["after"], edges, color=BLUE, lw=1.1, label="after calibration")
        errors.set(xlabel="m/z error (ppm)", ylabel="Readings")
        errors.set_ylim(0, 1.3 * max(1, *report["before"], *report["after"]))
        errors.legend(loc="upper center", ncols=2, handlelength=1, borderaxespad=0, borderpad=0)
    else:
        errors.text(0.5, 0.5, "no mass errors to show", ha="center", color=GREY)
        errors.set_axis_off()
    reasons = sorted(summary["left_out"]["peptides"].items(), key=lambda item: -item[1])
    bars = {"has a CSD": summary["csds"], **dict(reasons[:_MOST_REASONS])}
    if rest := sum(count for _, count in reasons[_MOST_REASONS:]):
        bars["other reasons"] = rest
    drawn = losses.barh(
        range(len(bars)), list(bars.values()), color=[BLUE] + [ORANGE] * (len(bars) - 1)
    )
    losses.bar_label(drawn, fmt="{:,.0f}", padding=2)
    losses.set_yticks(
        range(len(bars)), [textwrap.fill(literal(name, 70), 36) for name in bars], size=6
    )
    losses.set(
        xlabel="Peptides",
        xlim=(0, 1.25 * max(1, *bars.values())),
        ylim=(max(len(bars), 3) - 0.4, -0.6),
    )
    losses.locator_params("x", nbins=4, integer=True)
    return figure
