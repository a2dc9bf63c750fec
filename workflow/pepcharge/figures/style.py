"""The one figure style: journal column widths, small sans-serif type, Okabe-Ito colours."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from fontTools import subset
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from pepcharge.figures.pointing import POINTABLE
from pepcharge.support.files import StrPath, atomic
from pepcharge.support.own_files import FIGURE_CREATOR

ONE_COLUMN, TWO_COLUMNS = 3.5, 7.2  # inches
BLUE, ORANGE, GREEN, PINK, RED, SKY, YELLOW = PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#56B4E9",
    "#F0E442",
)
GREY, INK = "#999999", "#222222"

_DPI = 250
_STYLE = {
    "font.size": 7,
    "axes.titlesize": 7.5,
    "axes.labelsize": 7.5,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": f"cycler(color={list(PALETTE)})",
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "lines.linewidth": 1.1,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,  # text stays editable
}


# A PDF places each glyph itself, and cutting a font's layout tables down takes half of its time.
getattr(subset.Options, "_drop_tables_default", []).extend(["GDEF", "GPOS", "GSUB", "MATH", "kern"])


def new_figure(width: float, height: float) -> Figure:
    mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
    return Figure(figsize=(width, height), layout="constrained")


def literal(text: object, most: int = 80) -> str:
    """Users' text as a label: never mathtext, and shortened in the middle past `most`."""
    label = str(text)
    if len(label) > most:
        label = f"{label[: (most - 1) // 2]}\u2026{label[-(most // 2) :]}"
    return label.replace("$", r"\$")


def panel_letter(axes: Axes, letter: str) -> None:
    axes.set_title(letter, loc="left", fontweight="bold", fontsize=9)


def placeholder(reason: str) -> Figure:
    """What stands in for a figure that the data cannot fill."""
    figure = new_figure(TWO_COLUMNS, 0.8)
    figure.text(0.5, 0.5, literal(f"Not drawn: {reason}", 300), ha="center", va="center", wrap=True)
    return figure


def mark_simulated(figure: Figure, *, inside: bool = False) -> None:
    """In the top right corner: above the figure, where a tight crop makes room, or `inside` it."""
    style: Any = {
        "ha": "right",
        "va": "top" if inside else "bottom",
        "color": RED,
        "fontweight": "bold",
    }
    figure.text(1, 1, "SIMULATED DATA", **style)


def mark_censored(figure: Figure) -> None:
    text = "Censored CSDs: a result table has only the identified charges"
    figure.text(0, 1.005, text, va="bottom", color=RED, size=6)


def save_figure(figure: Figure, paths: Iterable[StrPath], *, simulated: bool = False) -> None:
    """Write one file per path, by its suffix."""
    if simulated:
        mark_simulated(figure)
    # Laid out once, where each save would do it twice more.
    figure.set_dpi(_DPI)
    renderer = FigureCanvasAgg(figure).get_renderer()
    if figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)
    figure.set_layout_engine("none")
    box = figure.get_tightbbox(renderer).padded(0.04)
    figure.set_layout_engine(None)
    for path in map(Path, paths):
        # The creator tells a later call that it may replace this file.
        metadata: dict[str, Any] = {"Creator": FIGURE_CREATOR}
        if path.suffix == ".pdf":
            metadata["CreationDate"] = None  # without a date, the same figure is the same bytes
        else:
            metadata |= _pointable(figure, box)
        with atomic(path) as scratch:
            quick: Any = {"pil_kwargs": {"compress_level": 3}} if path.suffix == ".png" else {}
            figure.savefig(scratch, dpi=_DPI, bbox_inches=box, metadata=metadata, **quick)


def _pointable(figure: Figure, box: Any) -> dict[str, str]:
    """For a PNG's metadata: where the data's (0, 0) and (1, 1) lie, in shares of the image."""
    for axes in figure.axes:
        if axes.get_gid() == POINTABLE:
            inches = axes.transData.transform([(0, 0), (1, 1)]) / _DPI
            return {POINTABLE: json.dumps(((inches - box.p0) / box.size).tolist())}
    return {}
