"""Figure 1 shows example CSDs, each as a strip of five cells in a table of peptides.

The whole table is one set of axes. A peptide's y is its row, and the cell of charge z is at x = z.
The sequences stand to the left of the cells, and the columns of text to the right.
"""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.chemistry.peptide import Peptide, parse_proforma
from pepcharge.chemistry.residues import BASIC_RESIDUES
from pepcharge.figures.style import INK, literal, new_figure

# Positions and widths along x, in cells.
_LETTER_WIDTH = 0.27
_LAST_LETTER_X = 0.1
_STRIP_LEFT = 0.5
_STRIP_RIGHT = 5.5
_TEXT_COLUMN_X = {"Mean\ncharge": 6.5, "Basic\nsites": 7.9, "Regime": 9.3, "Mass\n(Da)": 10.9}
_RIGHT_EDGE = 11.7

_HEADING_Y = -0.7
# A table of few or short peptides still gets this much space, for its title and its colour bar.
_FEWEST_ROWS = 5
_FEWEST_LETTERS = 12

_REGIME_LETTERS = {"under": "U", "at": "", "over": "O"}


def draw(table: pd.DataFrame) -> Figure:
    """Draw a row for each peptide of the table."""
    peptides = [parse_proforma(text) for text in table["peptide"]]
    longest_sequence = max(len(peptide.sequence) for peptide in peptides)
    left_edge = -_LETTER_WIDTH * max(longest_sequence, _FEWEST_LETTERS)
    row_count = max(len(table), _FEWEST_ROWS)
    figure = new_figure(0.9 + 0.28 * (12 - left_edge), 0.6 + 0.185 * row_count)
    axes = figure.subplots()

    extent = (_STRIP_LEFT, _STRIP_RIGHT, len(table) - 0.5, -0.5)
    image = axes.imshow(
        table[P_COLUMNS], cmap="Blues", vmin=0, vmax=1, extent=extent, aspect="auto"
    )
    for y, row in enumerate(table.itertuples()):
        _write_sequence(axes, peptides[y], y)
        _write_columns(axes, row, y)
        _mark_strip(axes, row.basic_sites, y)
    _write_headings(axes)

    axes.set(xlim=(left_edge, _RIGHT_EDGE), ylim=(row_count - 0.5, -2))
    axes.set_title(literal(table["run"].iloc[0]))
    axes.set_axis_off()
    figure.colorbar(image, label="Share of the peptide's ions", shrink=0.6, pad=0.02)
    return figure


def _write_sequence(axes: Axes, peptide: Peptide, y: int) -> None:
    """Write a sequence flush right, with basic residues in bold and modified ones in lower case."""
    # Position 0 is the N-terminus, whose modification is shown on the first residue.
    modified_positions = {max(position, 1) for position, _ in peptide.modifications}
    for position, residue in enumerate(peptide.sequence, start=1):
        is_basic = residue in BASIC_RESIDUES
        axes.text(
            _LAST_LETTER_X - _LETTER_WIDTH * (len(peptide.sequence) - position),
            y,
            residue.lower() if position in modified_positions else residue,
            ha="center",
            va="center",
            family="monospace",
            weight="bold" if is_basic else "normal",
            color="black" if is_basic else "#555555",
        )


def _write_columns(axes: Axes, row: Any, y: int) -> None:
    texts = [
        f"{row.mean_charge:.2f}",
        f"{row.basic_sites}",
        _REGIME_LETTERS[row.regime],
        f"{row.mass:.0f}",
    ]
    for x, text in zip(_TEXT_COLUMN_X.values(), texts, strict=True):
        axes.text(x, y, text, ha="center", va="center")


def _mark_strip(axes: Axes, basic_sites: int, y: int) -> None:
    """Part a strip from the next one, and draw a bar at the charge that equals its site count."""
    axes.plot([_STRIP_LEFT, _STRIP_RIGHT], [y + 0.5, y + 0.5], color="white", lw=1.5)
    bar_x = [basic_sites, basic_sites]
    bar_y = [y - 0.33, y + 0.33]
    axes.plot(bar_x, bar_y, color="white", lw=2.4)  # an outline, to show the bar on a dark cell
    axes.plot(bar_x, bar_y, color=INK, lw=1.1)


def _write_headings(axes: Axes) -> None:
    axes.text(0.2, _HEADING_Y, "Peptide", ha="right", va="bottom")
    for z in CHARGES:
        axes.text(z, _HEADING_Y, f"{z}+", ha="center", va="bottom")
    for heading, x in _TEXT_COLUMN_X.items():
        axes.text(x, _HEADING_Y, heading, ha="center", va="bottom")
