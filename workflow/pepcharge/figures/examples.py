"""Figure 1: example CSDs as strips of five cells."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.chemistry.residues import BASIC_RESIDUES
from pepcharge.figures.style import INK, literal, new_figure

_LETTER = 0.27  # width of a letter, in cells
_COLUMNS = {6.5: "Mean\ncharge", 7.9: "Basic\nsites", 9.3: "Regime", 10.9: "Mass\n(Da)"}


def draw(table: pd.DataFrame) -> Figure:
    peptides = [parse_proforma(text) for text in table["peptide"]]
    left = -_LETTER * max(12, *(len(peptide.sequence) for peptide in peptides))
    figure = new_figure(0.9 + 0.28 * (12 - left), 0.6 + 0.185 * max(len(table), 5))
    axes = figure.subplots()
    extent = (0.5, 5.5, len(table) - 0.5, -0.5)
    image = axes.imshow(
        table[P_COLUMNS], cmap="Blues", vmin=0, vmax=1, extent=extent, aspect="auto"
    )
    for y, (peptide, row) in enumerate(zip(peptides, table.itertuples(), strict=True)):
        modified = {max(position, 1) for position, _ in peptide.modifications}
        for i, letter in enumerate(peptide.sequence, 1):
            x = 0.1 - _LETTER * (len(peptide.sequence) - i)
            basic = letter in BASIC_RESIDUES
            style: Any = {
                "weight": "bold" if basic else "normal",
                "color": "black" if basic else "#555555",
            }
            shown = letter.lower() if i in modified else letter
            axes.text(x, y, shown, ha="center", va="center", family="monospace", **style)
        for x, text in zip(_COLUMNS, _cells(row), strict=True):
            axes.text(x, y, text, ha="center", va="center")
        axes.plot([0.5, 5.5], [y + 0.5] * 2, color="white", lw=1.5)
        axes.plot([row.basic_sites] * 2, [y - 0.33, y + 0.33], color="white", lw=2.4)
        axes.plot([row.basic_sites] * 2, [y - 0.33, y + 0.33], color=INK, lw=1.1)
    for x, heading in ({z: f"{z}+" for z in CHARGES} | _COLUMNS).items():
        axes.text(x, -0.7, heading, ha="center", va="bottom")
    axes.text(0.2, -0.7, "Peptide", ha="right", va="bottom")
    axes.set(xlim=(left, 11.7), ylim=(max(len(table), 5) - 0.5, -2))
    axes.set_title(literal(table["run"].iloc[0]))
    axes.set_axis_off()
    figure.colorbar(image, label="Share of the peptide's ions", shrink=0.6, pad=0.02)
    return figure


def _cells(row: pd.Series) -> list[str]:
    regime = {"under": "U", "over": "O"}.get(row.regime, "")
    return [f"{row.mean_charge:.2f}", f"{row.basic_sites}", regime, f"{row.mass:.0f}"]
