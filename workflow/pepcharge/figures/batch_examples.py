"""Figure S2: two pairs of runs, before and after batch correction."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import BLUE, GREY, new_figure, panel_letter


def draw(table: pd.DataFrame) -> Figure:
    pairs = [pair for _, pair in table.groupby(["run_a", "run_b"], sort=False)]
    figure = new_figure(3.1 * len(pairs), 6.0)
    grid = figure.subplots(2, len(pairs), squeeze=False)
    for row, stage in enumerate(("before", "after")):
        for column, pair in enumerate(pairs):
            axes, first = grid[row, column], pair.iloc[0]
            axes.axline((1, 1), slope=1, color=GREY, lw=0.6, zorder=0)
            style = {"s": 2.5, "lw": 0, "alpha": 0.5, "color": BLUE, "rasterized": True}
            axes.scatter(pair["mean_charge_a"], pair[stage], **style)
            text = (
                f"r = {first[f'r_{stage}']:.3f}\nRMSE = {first[f'rmse_{stage}']:.3f}\n"
                f"n = {first['common']:,}"
            )
            axes.text(0.04, 0.97, text, va="top", transform=axes.transAxes)
            names = parts.short_names([first["run_a"], first["run_b"]], 42)
            x_label, y_label = (f"{parts.CHARGE_LABEL}\n{name}" for name in names)
            axes.set(xlabel=x_label, ylabel=y_label, xlim=(0.9, 5.1), ylim=(0.9, 5.1))
            axes.set(xticks=range(1, 6), yticks=range(1, 6))
            beta = f" (\u03b2 = {first['beta']:.2f})" * (stage == "after")
            axes.set_title(f"{stage.capitalize()} correction{beta}")
            panel_letter(axes, "abcd"[row * len(pairs) + column])
    return figure
