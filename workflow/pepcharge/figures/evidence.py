"""One peptide's evidence: its elution, its shares scan by scan, its CSD and its mobility."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pepcharge.chemistry.csd import CHARGES, QUANTITIES
from pepcharge.figures.style import GREY, INK, PALETTE, TWO_COLUMNS, literal, new_figure

_COLOURS = dict(zip(CHARGES, PALETTE, strict=False))


def draw(summary: Mapping[str, Any], forms: Sequence[Any]) -> Figure:
    """A row of panels for each modified form."""
    mobility = any(len(form.ions) for form in forms)
    figure = new_figure(TWO_COLUMNS, 0.3 + 2.1 * len(forms))
    widths = [1.25, 1.25, 0.9, 0.8][: 3 + mobility]
    for form, row in zip(forms, figure.subfigures(len(forms), squeeze=False).flat, strict=True):
        title = (
            f"{literal(form.peptide, 70)} in {literal(summary['run'], 40)} ({summary['method']})"
        )
        row.suptitle(title, weight="bold", size=8)
        panels = row.subplots(1, len(widths), width_ratios=widths)
        if len(form.scans):
            _elution(panels[0], form.scans)
            _shares(panels[1], form)
            panels[1].sharex(panels[0])
        else:
            censored = summary["method"] == QUANTITIES
            _say(
                panels[0],
                "A result table has no scans: a charge that was not identified counts as zero."
                if censored
                else "No scan was read.",
            )
            panels[1].set_axis_off()
        _csd(panels[2], form)
        if mobility:
            _mobility(panels[3], form.ions, summary["spectra"].get("mobility_range"))
    marks = [Line2D([], [], color=colour, label=f"{z}+") for z, colour in _COLOURS.items()]
    marks.append(Line2D([], [], color=INK, marker="x", ms=3, ls="", label="ambiguous reading"))
    marks.append(
        Line2D(
            [],
            [],
            color=INK,
            marker="o",
            mfc="none",
            ms=3,
            ls="",
            label="share without the ambiguous charge",
        )
    )
    figure.legend(handles=marks, loc="outside lower center", ncols=len(marks), columnspacing=1.2)
    return figure


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, textwrap.fill(literal(text, 200), 24), ha="center", va="center")
    axes.set_axis_off()


def _elution(axes: Axes, scans: Any) -> None:
    top = max(1.0, *(np.nan_to_num(scans[f"i{z}"].max()) for z in CHARGES))
    lane = 0
    for z, colour in _COLOURS.items():
        intensity = scans[f"i{z}"]
        if (intensity > 0).any():
            axes.plot(scans["rt"], intensity, color=colour, marker=".", ms=2.5, lw=0.9)
        if len(doubtful := scans["rt"][intensity.isna()]):  # each charge in a lane below zero
            lane += 1
            axes.plot(
                doubtful,
                np.full(len(doubtful), -0.06 * lane * top),
                "x",
                color=colour,
                ms=2.5,
                mew=0.7,
            )
    axes.axhline(0, color=GREY, lw=0.4, zorder=0)
    axes.set(xlabel="Time (min)", ylabel="Intensity", ylim=(-0.06 * (lane + 0.7) * top, 1.05 * top))
    axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick <= 1.05 * top])
    axes.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.locator_params("x", nbins=4)


def _shares(axes: Axes, form: Any) -> None:
    scans = form.scans
    for z, colour in _COLOURS.items():
        if (scans[f"i{z}"] > 0).any():
            faces = np.where(scans["complete"], colour, "none")
            axes.scatter(
                scans["rt"], scans[f"p{z}"], 7, facecolors=faces, edgecolors=colour, lw=0.5
            )
            if form.shares is not None:
                axes.axhline(form.shares[z - 1], color=colour, lw=0.6, ls="--")
    axes.set(xlabel="Time (min)", ylabel="Share in the scan", ylim=(-0.04, 1.04))


def _csd(axes: Axes, form: Any) -> None:
    if form.shares is None:
        _say(axes, f"{form.verdict[0].upper()}{form.verdict[1:]}")
        return
    errors = np.nan_to_num(form.errors)
    axes.bar(CHARGES, form.shares, color=list(_COLOURS.values()))
    axes.errorbar(CHARGES, form.shares, errors, ls="", color=INK, lw=0.8)
    for z, share, error in zip(CHARGES, form.shares, errors, strict=True):
        if share > 0:
            label = f"{share:.0%}" if share > 0.005 else "<1%"
            axes.text(z, min(share + error, 1.05) + 0.02, label, ha="center", size=6)
        elif f"{z}+" in form.hidden:
            axes.text(z, 0.03, "out of range", rotation=90, ha="center", size=6, color=GREY)
    axes.set_xticks(CHARGES, [f"{z}+" for z in CHARGES])
    known = " (\u00b1 s.e.)" if np.isfinite(form.errors).any() else ""
    axes.set(xlabel="Charge", ylabel=f"CSD{known}", ylim=(0, 1.14))


def _mobility(axes: Axes, ions: Any, span: Sequence[float] | None) -> None:
    for ion in ions.itertuples():
        axes.plot(ion.charge, ion.inverse_mobility, "o", color=_COLOURS[ion.charge], ms=4)
        label = f"{ion.ccs:.0f} \u00c5\u00b2"
        axes.annotate(
            label, (ion.charge, ion.inverse_mobility), (4, 2), textcoords="offset points", size=6
        )
    axes.set_xticks(CHARGES, [f"{z}+" for z in CHARGES])
    axes.set(xlabel="Charge", ylabel="1/K0 (V s/cm\u00b2)", xlim=(0.5, 5.5), ylim=span)
