"""The picture of `pepcharge show`: a peptide's elution, shares scan by scan, CSD and mobility."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D

from pepcharge.chemistry.csd import CHARGES, I_COLUMNS, QUANTITIES
from pepcharge.figures.style import GREY, INK, PALETTE, TWO_COLUMNS, literal, new_figure

_CHARGE_COLOURS = dict(zip(CHARGES, PALETTE, strict=False))
_CHARGE_LABELS = [f"{z}+" for z in CHARGES]
_LANE_HEIGHT = 0.06  # of a row of ambiguous readings, as a share of the highest intensity


class PeptideForm(Protocol):
    """The fields of `analysis.evidence.Evidence`, which explains them.

    They are repeated here because figures may not import the analyses.
    """

    @property
    def peptide(self) -> str: ...
    @property
    def verdict(self) -> str: ...
    @property
    def scans(self) -> pd.DataFrame: ...
    @property
    def shares(self) -> np.ndarray | None: ...
    @property
    def standard_errors(self) -> np.ndarray: ...
    @property
    def outside_window(self) -> str: ...
    @property
    def ions(self) -> pd.DataFrame: ...


def draw(summary: Mapping[str, Any], forms: Sequence[PeptideForm]) -> Figure:
    """Draw a row of panels for each modified form of a peptide, given its run's summary.json."""
    with_mobility = any(len(form.ions) > 0 for form in forms)
    figure = new_figure(TWO_COLUMNS, 0.3 + 2.1 * len(forms))
    rows = figure.subfigures(len(forms), squeeze=False).ravel()
    for row, form in zip(rows, forms, strict=True):
        _draw_form(row, form, summary, with_mobility)
    _add_legend(figure)
    return figure


def _draw_form(
    row: SubFigure, form: PeptideForm, summary: Mapping[str, Any], with_mobility: bool
) -> None:
    title = f"{literal(form.peptide, 70)} in {literal(summary['run'], 40)} ({summary['method']})"
    row.suptitle(title, weight="bold", size=8)
    widths = {"elution": 1.25, "shares": 1.25, "csd": 0.9}
    if with_mobility:
        widths["mobility"] = 0.8
    panels = row.subplot_mosaic([list(widths)], width_ratios=list(widths.values()))

    if form.scans.empty:
        _write_instead(panels["elution"], _why_no_scans(summary["method"]))
        panels["shares"].set_axis_off()
    else:
        _draw_elution(panels["elution"], form.scans)
        _draw_shares(panels["shares"], form)
        panels["shares"].sharex(panels["elution"])
    _draw_csd(panels["csd"], form)
    if with_mobility:
        _draw_mobility(panels["mobility"], form.ions, summary["spectra"].get("mobility_range"))


def _why_no_scans(method: str) -> str:
    if method == QUANTITIES:
        return "A result table has no scans: a charge that was not identified counts as zero."
    return "No scan was read."


def _write_instead(axes: Axes, text: str) -> None:
    """Replace a panel with a few lines of text."""
    axes.text(0.5, 0.5, textwrap.fill(literal(text, 200), 24), ha="center", va="center")
    axes.set_axis_off()


def _draw_elution(axes: Axes, scans: pd.DataFrame) -> None:
    """Draw each charge's intensity over time, and its ambiguous readings in a lane below zero."""
    highest = scans[I_COLUMNS].fillna(0).to_numpy(float).max(initial=1.0)
    lanes = 0
    for z, colour in _CHARGE_COLOURS.items():
        intensity = scans[f"i{z}"]
        if (intensity > 0).any():
            axes.plot(scans["rt"], intensity, color=colour, marker=".", ms=2.5, lw=0.9)
        ambiguous_times = scans.loc[intensity.isna(), "rt"]
        if not ambiguous_times.empty:
            lanes += 1
            lane = np.full(len(ambiguous_times), -_LANE_HEIGHT * lanes * highest)
            axes.plot(ambiguous_times, lane, "x", color=colour, ms=2.5, mew=0.7)

    bottom = -_LANE_HEIGHT * (lanes + 0.7) * highest
    top = 1.05 * highest
    axes.axhline(0, color=GREY, lw=0.4, zorder=0)
    axes.set(xlabel="Time (min)", ylabel="Intensity", ylim=(bottom, top))
    axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick <= top])
    axes.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.locator_params("x", nbins=4)


def _draw_shares(axes: Axes, form: PeptideForm) -> None:
    """Draw each charge's share in every scan, and a dashed line at its share in the CSD."""
    scans = form.scans
    for z, colour in _CHARGE_COLOURS.items():
        if not (scans[f"i{z}"] > 0).any():
            continue
        fills = np.where(scans["complete"], colour, "none")
        axes.scatter(scans["rt"], scans[f"p{z}"], s=7, facecolors=fills, edgecolors=colour, lw=0.5)
        if form.shares is not None:
            axes.axhline(form.shares[z - 1], color=colour, lw=0.6, ls="--")
    axes.set(xlabel="Time (min)", ylabel="Share in the scan", ylim=(-0.04, 1.04))


def _draw_csd(axes: Axes, form: PeptideForm) -> None:
    """Draw the CSD as bars with their standard errors, or give the reason why there is none."""
    if form.shares is None:
        _write_instead(axes, form.verdict[0].upper() + form.verdict[1:])
        return
    errors = np.nan_to_num(form.standard_errors)
    axes.bar(CHARGES, form.shares, color=list(_CHARGE_COLOURS.values()))
    axes.errorbar(CHARGES, form.shares, errors, ls="", color=INK, lw=0.8)
    for z, share, error in zip(CHARGES, form.shares, errors, strict=True):
        if share > 0:
            label = f"{share:.0%}" if share > 0.005 else "<1%"
            top_of_bar = min(share + error, 1.05)
            axes.text(z, top_of_bar + 0.02, label, ha="center", size=6)
        elif f"{z}+" in form.outside_window:
            axes.text(z, 0.03, "out of range", rotation=90, ha="center", size=6, color=GREY)
    has_errors = np.isfinite(form.standard_errors).any()
    axes.set_xticks(CHARGES, _CHARGE_LABELS)
    axes.set(xlabel="Charge", ylabel="CSD (± s.e.)" if has_errors else "CSD", ylim=(0, 1.14))


def _draw_mobility(axes: Axes, ions: pd.DataFrame, scanned_range: Sequence[float] | None) -> None:
    """Draw each ion's inverse mobility, labelled with its collision cross section."""
    for ion in ions.itertuples():
        axes.plot(ion.charge, ion.inverse_mobility, "o", color=_CHARGE_COLOURS[ion.charge], ms=4)
        axes.annotate(
            f"{ion.ccs:.0f} Å²",
            xy=(ion.charge, ion.inverse_mobility),
            xytext=(4, 2),
            textcoords="offset points",
            size=6,
        )
    axes.set_xticks(CHARGES, _CHARGE_LABELS)
    axes.set(xlabel="Charge", ylabel="1/K0 (V s/cm²)", xlim=(0.5, 5.5), ylim=scanned_range)


def _add_legend(figure: Figure) -> None:
    lines = [Line2D([], [], color=colour) for colour in _CHARGE_COLOURS.values()]
    cross = Line2D([], [], color=INK, marker="x", ms=3, ls="")
    open_circle = Line2D([], [], color=INK, marker="o", mfc="none", ms=3, ls="")
    labels = [*_CHARGE_LABELS, "ambiguous reading", "share without the ambiguous charge"]
    figure.legend(
        [*lines, cross, open_circle],
        labels,
        loc="outside lower center",
        ncols=len(labels),
        columnspacing=1.2,
    )
