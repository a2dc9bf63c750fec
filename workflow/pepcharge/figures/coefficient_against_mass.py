"""Figure 3b: each residue's coefficient against its mass."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import BLUE, GREY, ONE_COLUMN, literal, new_figure


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure(ONE_COLUMN, 4.4)
    panels = dict(zip(("3U", "2O"), figure.subplots(2, sharex=True), strict=True))
    for region, axes in panels.items():
        rows = table[table["region"] == region].sort_values("residue_mass")
        axes.plot(rows["residue_mass"], rows["mass_trend"], color=GREY, lw=0.8, zorder=0)
        axes.scatter(rows["residue_mass"], rows["coefficient"], s=10, color=BLUE)
        axes.margins(0.08, 0.12)
        axes.set(title=parts.region_title(region), ylabel="Intrinsic basicity (log odds)")
        if rows.empty:
            parts.no_fit(axes)
    panels["2O"].set_xlabel("Residue mass (Da)")
    figure.suptitle(literal(table["run"].iloc[0], 55), fontsize=7.5)
    figure.draw_without_rendering()
    for region, axes in panels.items():
        _label_points(axes, table[table["region"] == region])
    return figure


def _label_points(axes: Axes, rows: pd.DataFrame) -> None:
    """Put each letter on the side of its point that is farthest from all else."""
    data = rows[["residue_mass", "coefficient"]].to_numpy()
    points = axes.transData.transform(data) * 72 / axes.figure.dpi
    angles = np.radians([90, 270, 0, 180, 45, 135, 225, 315])
    sides = 6.5 * np.column_stack([np.cos(angles), np.sin(angles)])
    taken = list(points)
    for i, feature in enumerate(rows["feature"]):
        others = np.array(taken[:i] + taken[i + 1 :] or [(1e3, 1e3)])
        room = [min(np.hypot(*(others - points[i] - side).T).min(), 12) for side in sides]
        side = sides[np.argmax(room)]
        taken.append(points[i] + side)
        label = parts.residue_label(feature)
        axes.annotate(label, data[i], side, textcoords="offset points", ha="center", va="center")
