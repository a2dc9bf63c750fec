"""The figure of `explain`, which shows the Shapley values of residues."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.companions.ccs.figures.parts import SQUARE_ANGSTROMS, letter_panels
from pepcharge.figures.style import BLUE, GREY, INK, RED, TWO_COLUMNS, literal, new_figure

_SHAPLEY_LABEL = f"Shapley value ({SQUARE_ANGSTROMS})"
_EXAMPLE_IONS = 3
# These have nearly the mass of L, D and K, so their letters go on the other side of the dot.
_LABELLED_ON_THE_LEFT = ("I", "N", "Q")


def attributions(
    values: pd.DataFrame, residues: pd.DataFrame, correlations: pd.DataFrame
) -> Figure:
    """Draw the first few ions, each residue's spread, and its mean against mass and bulkiness."""
    values = values.dropna(subset="attribution")
    figure = new_figure(TWO_COLUMNS, 6.4)
    top, middle, bottom = figure.subfigures(3, 1, height_ratios=[0.9, 1.2, 1], squeeze=False).flat

    example_rows = values["row"].unique()[:_EXAMPLE_IONS]
    example_panels = top.subplots(1, len(example_rows), sharey=True, squeeze=False).ravel()
    for axes, row in zip(example_panels, example_rows, strict=True):
        _draw_one_ion(axes, values[values["row"] == row])
    example_panels[0].set_ylabel(_SHAPLEY_LABEL)

    box_axes = middle.subplots()
    _draw_boxes(box_axes, values, order=residues["residue"].tolist())

    mass_axes, bulkiness_axes = bottom.subplots(1, 2)
    pearson_r = correlations.set_index("property")["pearson_r"]
    _draw_means(mass_axes, residues, "mass", "Residue mass (Da)", pearson_r["mass"])
    _draw_means(bulkiness_axes, residues, "bulkiness", "Bulkiness", pearson_r["bulkiness"])

    letter_panels([example_panels[0], box_axes, mass_axes, bulkiness_axes])
    return figure


def _draw_one_ion(axes: Axes, ion: pd.DataFrame) -> None:
    """Draw a bar for each residue, under a title that goes from the baseline to the prediction."""
    colours = [RED if value > 0 else BLUE for value in ion["attribution"]]
    axes.bar(ion["position"], ion["attribution"], color=colours)
    axes.axhline(0, color=INK, linewidth=0.5)

    letters = [_letter_with_star(residue) for residue in ion["residue"]]
    font_size = min(7, 170 / len(ion))  # a long peptide needs smaller letters
    axes.set_xticks(ion["position"].tolist(), letters, fontsize=font_size)
    axes.tick_params(axis="x", length=0)
    if any("*" in letter for letter in letters):
        axes.set_xlabel("* modified", fontsize=6)

    first = ion.iloc[0]
    change = f"{first['baseline']:.0f} \N{RIGHTWARDS ARROW} {first['ccs']:.0f} {SQUARE_ANGSTROMS}"
    axes.set_title(f"charge {literal(first['charge'])}: {change}")


def _draw_boxes(axes: Axes, values: pd.DataFrame, order: list[str]) -> None:
    """A whisker ends at the last value within its percentile, which residues.tsv interpolates."""
    axes.axhline(0, color=GREY, linewidth=0.5)
    sns.boxplot(
        values,
        x="residue",
        y="attribution",
        order=order,
        ax=axes,
        whis=(5, 95),
        width=0.5,
        fill=False,
        color=INK,
        linewidth=0.6,
        medianprops={"color": RED, "linewidth": 1},
        showfliers=False,
        showcaps=False,
    )
    axes.set_xticks(range(len(order)), [_short_label(residue) for residue in order])
    axes.set(xlabel="", ylabel=_SHAPLEY_LABEL, title="Median, quartiles and 5th to 95th percentile")


def _draw_means(
    axes: Axes, residues: pd.DataFrame, column: str, label: str, pearson_r: float
) -> None:
    """Draw each unmodified residue's mean value against one of its properties."""
    known = residues.dropna(subset=column)
    axes.plot(known[column], known["mean"], "o", markersize=2.5)
    for residue, x, y in zip(known["residue"], known[column], known["mean"], strict=True):
        offset = (-6, 0) if residue in _LABELLED_ON_THE_LEFT else (2.5, -2)
        axes.annotate(residue, (x, y), xytext=offset, textcoords="offset points", fontsize=6)
    axes.set(xlabel=label, ylabel=f"Mean {_SHAPLEY_LABEL}", title=f"$r$ = {pearson_r:.2f}")


def _letter_with_star(residue: str) -> str:
    """Return a residue's letter, above a star if it is modified. A terminus is only a star."""
    site, _, modifications = residue.partition("[")
    if site in ("N-term", "C-term"):
        return "*"
    if modifications:
        return f"{site}\n*"
    return site


def _short_label(residue: str) -> str:
    """Return `M` above `Oxid` for `M[Oxidation]`."""
    site, _, modifications = residue.partition("[")
    abbreviation = modifications.rstrip("]")[:4]
    return f"{site}\n{abbreviation}"
