"""The box plots of regression coefficients by residue and source, for Figures 3d, 3e and S6.

The tables are rows of `basicity.tsv` with a column `source`. The functions plot the column `value`.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from pepcharge.figures import parts
from pepcharge.figures.style import INK

_REGIONS = ("3U", "2O")  # from top to bottom
_Y_LABELS = {
    "coefficient": "Intrinsic basicity\n(log odds)",
    "mass_adjusted": "Mass-adjusted basicity\n(log odds)",
}
_GROUP_WIDTH = 0.8  # of all the sources' boxes for one feature; features stand 1 apart
_STRIPE_COLOUR = "#f3f3f3"


def region_panels(
    panels: Sequence[Axes], rows: pd.DataFrame, value: str, colours: dict[str, str], outliers: bool
) -> None:
    """Draw `source_boxes` for region 3U above those for 2O, with the features in one order."""
    features = _features_by_median(rows, value)
    for axes, region in zip(panels, _REGIONS, strict=True):
        rows_of_region = rows[rows["region"] == region]
        if rows_of_region.empty:
            parts.no_fit(axes)
        else:
            source_boxes(axes, rows_of_region, value, features, colours, outliers)
        axes.set(title=parts.region_title(region), ylabel=_Y_LABELS[value])


def source_boxes(
    axes: Axes,
    rows: pd.DataFrame,
    value: str,
    features: Sequence[str],
    colours: dict[str, str],
    outliers: bool,
) -> None:
    """Draw a box for each feature and source, with a point for each run.

    `colours` gives the sources' order and colours. Without `outliers`, the axis ends near the
    whiskers, and points beyond them may lie off it.
    """
    sns.boxplot(
        rows,
        x="feature",
        y=value,
        hue="source",
        order=features,
        hue_order=list(colours),
        palette=colours,
        dodge=True,
        width=_GROUP_WIDTH,
        gap=0.15,
        fill=False,
        linewidth=0.6,
        showfliers=False,
        legend=False,
        ax=axes,
    )
    range_of_whiskers = axes.get_ylim()
    _draw_points(axes, rows, value, features, colours)
    if outliers:
        axes.autoscale(axis="y")
    else:
        axes.set_ylim(range_of_whiskers)

    axes.axhline(0, color=INK, lw=0.5, zorder=0)
    for x in range(1, len(features), 2):
        axes.axvspan(x - 0.5, x + 0.5, color=_STRIPE_COLOUR, lw=0, zorder=-1)
    axes.set_xticks(range(len(features)), [parts.residue_label(feature) for feature in features])
    axes.set(xlabel="", xlim=(-0.5, len(features) - 0.5))


def _draw_points(
    axes: Axes, rows: pd.DataFrame, value: str, features: Sequence[str], colours: dict[str, str]
) -> None:
    """Scatter each run's point over its box.

    seaborn's strip plot takes no seed for its jitter, and would give another file every time.
    """
    box_width = _GROUP_WIDTH / len(colours)
    feature_number = pd.Index(features).get_indexer(rows["feature"])
    source_number = pd.Index(colours).get_indexer(rows["source"])
    box_centre = feature_number - _GROUP_WIDTH / 2 + (source_number + 0.5) * box_width
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, len(rows)) * box_width
    point_colours = list(rows["source"].map(colours))
    axes.scatter(box_centre + jitter, rows[value], c=point_colours, s=2.5, lw=0, alpha=0.8)


def _features_by_median(rows: pd.DataFrame, value: str) -> list[str]:
    """Sort the features from the highest median to the lowest, in region 2O if it was fitted."""
    ranked_rows = rows[rows["region"] == "2O"]
    if ranked_rows.empty:
        ranked_rows = rows
    medians = ranked_rows.groupby("feature")[value].median().reindex(rows["feature"].unique())
    return list(medians.sort_values(ascending=False).index)
