"""Figure S5: densities of mean charge in slices of mass."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.parts import SITE_COLOURS
from pepcharge.figures.style import literal, new_figure


def draw(table: pd.DataFrame) -> Figure:
    slices = table.groupby("mass")
    figure = new_figure(5.4, 1.1 + 0.8 * len(slices))
    panels = figure.subplots(len(slices), sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, (mass, rows) in zip(panels, slices, strict=True):
        for sites, curve in rows.groupby("basic_sites"):
            shown = curve[curve["density"] > 0.005]
            density = curve["density"].where(curve.index.isin(shown.index))
            axes.fill_between(
                curve["mean_charge"], density, color=SITE_COLOURS[sites], alpha=0.3, lw=0
            )
            axes.plot(curve["mean_charge"], density, color=SITE_COLOURS[sites], lw=0.9)
        count = rows.drop_duplicates("basic_sites")["peptides"].sum()
        label = f"{mass} \u00b1 25 Da\nn = {count}"
        axes.text(1.01, 0.5, label, va="center", transform=axes.transAxes)
    panels[-1].set(xlabel=parts.CHARGE_LABEL, xticks=range(1, 6), xlim=(0.6, 5.4), ylim=(0, 4.2))
    panels[0].set_title(literal(table["run"].iloc[0]))
    figure.supylabel("Density (per charge)", fontsize=7.5)
    labels = {parts.sites_label(sites): colour for sites, colour in SITE_COLOURS.items()}
    parts.colour_legend(figure, labels, loc="outside lower center", ncols=5, columnspacing=0.6)
    return figure
