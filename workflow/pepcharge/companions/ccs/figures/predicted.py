"""Figures of the network: how it learned, how well it predicts, and why."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from pepcharge.companions.ccs.figures.parts import (
    CCS_LABEL,
    charge_colour,
    dots,
    histogram,
    thinned,
)
from pepcharge.figures.style import (
    BLUE,
    GREY,
    INK,
    RED,
    TWO_COLUMNS,
    literal,
    new_figure,
    panel_letter,
)

_SHAPLEY = "Shapley value (\u00c5\u00b2)"


def training(epochs: pd.DataFrame, sizes: pd.DataFrame, target: str) -> Figure:
    figure = new_figure(TWO_COLUMNS, 2.2)
    by_epoch, by_size = figure.subplots(1, 2, sharey=True)
    error, baseline = {
        "ccs": ("Median error on validation (%)", "power law alone"),
        "charge": ("Wrong charges on validation (%)", "always the commonest charge"),
    }[target]
    for axes, table, column in ((by_epoch, epochs, "epoch"), (by_size, sizes, "training_rows")):
        axes.plot(table[column], table["error_percent"], "o-", markersize=3, label="network")
        axes.axhline(table["baseline_error_percent"].iloc[-1], color=GREY, ls="--", label=baseline)
    by_epoch.set(xlabel="Epoch", ylabel=error, ylim=(0, None))
    by_epoch.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    by_epoch.legend(loc="lower left")
    by_size.set(xlabel="Training rows", xscale="log")
    by_size.set_xticks(sizes["training_rows"], [f"{rows:,}" for rows in sizes["training_rows"]])
    by_size.xaxis.set_minor_locator(NullLocator())
    panel_letter(by_epoch, "a")
    panel_letter(by_size, "b")
    return figure


def accuracy(errors: pd.DataFrame, summary: pd.DataFrame, bins: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 2.8)
    cloud, spread = figure.subplots(1, 2, width_ratios=[1, 1.3])
    shown = thinned(errors.dropna(subset="predicted"))
    dots(cloud, shown["measured"], shown["predicted"], color=shown["charge"].map(charge_colour))
    cloud.axline((shown["measured"].min(),) * 2, slope=1, color=INK, linewidth=0.5)
    scores = summary.set_index("charge")
    title = f"n = {scores.loc['all', 'ions']:,}, $r$ = {scores.loc['all', 'pearson_r']:.3f}"
    cloud.set(xlabel=f"Measured {CCS_LABEL}", ylabel=f"Predicted {CCS_LABEL}", title=title)
    for charge, own in bins.groupby("charge"):
        label = f"{charge}+: {scores.loc[str(charge), 'shifted_median_error_percent']:.2f}%"
        histogram(spread, own, color=charge_colour(charge), label=label)
    spread.set(xlabel="Error after one shift per charge (%)", ylabel="Ions of each charge (%)")
    spread.legend(title="Median absolute error")
    panel_letter(cloud, "a")
    panel_letter(spread, "b")
    return figure


def attributions(
    values: pd.DataFrame, residues: pd.DataFrame, correlations: pd.DataFrame
) -> Figure:
    values = values.dropna(subset="attribution")
    examples = values["row"].unique()[:3]
    figure = new_figure(TWO_COLUMNS, 6.4)
    rows = figure.add_gridspec(3, 1, height_ratios=[0.9, 1.2, 1])
    top, middle, bottom = (figure.add_subfigure(rows[index]) for index in range(3))
    panels = top.subplots(1, len(examples), sharey=True, squeeze=False)[0]
    for axes, row in zip(panels, examples, strict=True):
        _example(axes, values[values["row"] == row])
    panels[0].set_ylabel(_SHAPLEY)
    panel_letter(panels[0], "a")

    boxes = middle.subplots()
    names = {"p5": "whislo", "median": "med", "p95": "whishi"}
    boxes.axhline(0, color=GREY, linewidth=0.5)
    boxes.bxp(
        residues.rename(columns=names).to_dict("records"),
        showfliers=False,
        boxprops={"linewidth": 0.6},
        whiskerprops={"linewidth": 0.6},
        medianprops={"color": RED},
        showcaps=False,
    )
    labels = [_short(name) for name in residues["residue"]]
    boxes.set_xticks(range(1, len(labels) + 1), labels)
    boxes.set(ylabel=_SHAPLEY, title="Median, quartiles and 5th to 95th percentile")
    panel_letter(boxes, "b")

    scales = {"mass": "Residue mass (Da)", "bulkiness": "Bulkiness"}
    r = correlations.set_index("property")["pearson_r"]
    for axes, (name, label), letter in zip(
        bottom.subplots(1, 2), scales.items(), "cd", strict=True
    ):
        known = residues.dropna(subset=name)
        axes.plot(known[name], known["mean"], "o", markersize=2.5)
        for residue, x, y in known[["residue", name, "mean"]].itertuples(index=False):
            # These three share their mass with another residue.
            shift = (-6, 0) if residue in "INQ" else (2.5, -2)
            axes.annotate(residue, (x, y), xytext=shift, textcoords="offset points", fontsize=6)
        axes.set(xlabel=label, ylabel=f"Mean {_SHAPLEY}", title=f"$r$ = {r[name]:.2f}")
        panel_letter(axes, letter)
    return figure


def universe(ions: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 2.6)
    panels = figure.subplots(1, 2 + ("measured" in ions), sharex=True, sharey=True)
    shown = thinned(ions)
    x, y = shown["umap1"], shown["umap2"]
    points = dots(panels[0], x, y, c=shown["ccs"])
    figure.colorbar(points, location="bottom", label=f"Predicted {CCS_LABEL}", shrink=0.8)
    keys = [("charge", {z: (f"{z}+", charge_colour(z)) for z in sorted(set(shown["charge"]))})]
    if "measured" in ions:
        keys.append(("measured", {True: ("measured", RED), False: ("predicted only", GREY)}))
    for axes, (column, key) in zip(panels[1:], keys, strict=True):
        dots(axes, x, y, color=[key[value][1] for value in shown[column]])
        for label, colour in key.values():
            axes.plot([], [], "o", markersize=3, color=colour, label=label)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=3, handletextpad=0)
    for axes, letter in zip(panels, "abc", strict=False):
        axes.set(xticks=[], yticks=[], xlabel="UMAP 1")
        panel_letter(axes, letter)
    panels[0].set_ylabel("UMAP 2")
    return figure


def _example(axes: Axes, ion: pd.DataFrame) -> None:
    colours = [RED if value > 0 else BLUE for value in ion["attribution"]]
    axes.bar(ion["position"], ion["attribution"], color=colours)
    axes.axhline(0, color=INK, linewidth=0.5)
    letters = [
        "*" if "-term" in name else name[0] + "\n*" * ("[" in name) for name in ion["residue"]
    ]
    axes.set_xticks(ion["position"].tolist(), letters, fontsize=min(7, 170 / len(ion)))
    axes.tick_params(axis="x", length=0)
    first = ion.iloc[0]
    change = f"{first['baseline']:.0f} \u2192 {first['ccs']:.0f} \u00c5\u00b2"
    axes.set_title(f"charge {literal(first['charge'])}: {change}")
    if "*" in "".join(letters):
        axes.set_xlabel("* modified", fontsize=6)


def _short(label: str) -> str:
    residue, _, modification = label.partition("[")
    return f"{residue}\n{modification.rstrip(']')[:4]}"
