"""Figure 3b shows each residue's coefficient against its mass, in one run."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import BLUE, GREY, ONE_COLUMN, POINTS_PER_INCH, literal, new_figure

# Where a label may stand, as offsets in points from its dot. The earlier ones are preferred.
_LABEL_ANGLES = np.radians([90, 270, 0, 180, 45, 135, 225, 315])
_LABEL_OFFSETS = 6.5 * np.column_stack([np.cos(_LABEL_ANGLES), np.sin(_LABEL_ANGLES)])
_ENOUGH_CLEARANCE = 12  # points


def draw(table: pd.DataFrame) -> Figure:
    """Draw region 3U above region 2O, each with its trend in mass."""
    figure = new_figure(ONE_COLUMN, 4.4)
    upper, lower = figure.subplots(2, sharex=True)
    panels = {"3U": upper, "2O": lower}
    for region, axes in panels.items():
        rows = table[table["region"] == region].sort_values("residue_mass")
        axes.plot(rows["residue_mass"], rows["mass_trend"], color=GREY, lw=0.8, zorder=0)
        axes.scatter(rows["residue_mass"], rows["coefficient"], s=10, color=BLUE)
        axes.margins(0.08, 0.12)
        axes.set(title=parts.region_title(region), ylabel="Intrinsic basicity (log odds)")
        if rows.empty:
            parts.no_fit(axes)
    lower.set_xlabel("Residue mass (Da)")
    figure.suptitle(literal(table["run"].iloc[0], 55), fontsize=7.5)

    figure.draw_without_rendering()  # the labels need the dots' final places on the page
    for region, axes in panels.items():
        _label_residues(axes, table[table["region"] == region])
    return figure


def _label_residues(axes: Axes, rows: pd.DataFrame) -> None:
    """Put each residue's letter on that side of its dot which is clearest of dots and labels."""
    data_positions = rows[["residue_mass", "coefficient"]].to_numpy()
    dots = axes.transData.transform(data_positions) * POINTS_PER_INCH / axes.figure.dpi
    labels = np.empty((0, 2))
    for i, feature in enumerate(rows["feature"]):
        other_dots = np.delete(dots, i, axis=0)
        obstacles = np.vstack([other_dots, labels])
        clearances = [_clearance(dots[i] + offset, obstacles) for offset in _LABEL_OFFSETS]
        best_offset = _LABEL_OFFSETS[np.argmax(clearances)]
        labels = np.vstack([labels, dots[i] + best_offset])
        axes.annotate(
            parts.residue_label(feature),
            xy=data_positions[i],
            xytext=best_offset,
            textcoords="offset points",
            ha="center",
            va="center",
        )


def _clearance(position: np.ndarray, obstacles: np.ndarray) -> float:
    """Return the distance in points to the nearest obstacle, up to `_ENOUGH_CLEARANCE`."""
    distances = np.linalg.norm(obstacles - position, axis=1)
    return distances.min(initial=_ENOUGH_CLEARANCE)
