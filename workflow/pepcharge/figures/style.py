"""The style that all of pepcharge's figures share, and the way in which they are saved.

Figures have a journal's column widths, small sans-serif type, and the colours of Okabe and Ito,
which colour-blind readers can tell apart.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from pepcharge.figures.pointing import POINTABLE
from pepcharge.support.files import StrPath, atomic
from pepcharge.support.own_files import FIGURE_CREATOR

# Widths in inches.
ONE_COLUMN = 3.5
TWO_COLUMNS = 7.2

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PINK = "#CC79A7"
RED = "#D55E00"
SKY = "#56B4E9"
YELLOW = "#F0E442"
PALETTE = (BLUE, ORANGE, GREEN, PINK, RED, SKY, YELLOW)
GREY = "#999999"
INK = "#222222"

SITE_COLOURS = {1: BLUE, 2: ORANGE, 3: GREEN, 4: PINK, 5: RED}  # by basic site count

POINTS_PER_INCH = 72

_DPI = 250
_MARGIN_INCHES = 0.04
_PNG_COMPRESSION = 3  # of 9; higher levels are much slower and gain little
_RC_PARAMS: dict[Any, Any] = {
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
    "pdf.fonttype": 42,  # TrueType, so that the text stays editable
}


def new_figure(width: float, height: float) -> Figure:
    """Switch matplotlib to our style, and return an empty figure of this size in inches."""
    mpl.rcParams.update(_RC_PARAMS)
    return Figure(figsize=(width, height), layout="constrained")


def literal(text: object, most: int = 80) -> str:
    """Turn a user's text into a label of at most `most` characters, shortened in the middle.

    Dollar signs are escaped, because matplotlib would read the text between two as a formula.
    """
    label = str(text)
    if len(label) > most:
        start = label[: (most - 1) // 2]
        end = label[-(most // 2) :]
        label = f"{start}…{end}"
    return label.replace("$", r"\$")


def panel_letter(axes: Axes, letter: str) -> None:
    """Put a panel's bold letter above its left corner."""
    axes.set_title(letter, loc="left", fontweight="bold", fontsize=9)


def placeholder(reason: str) -> Figure:
    """Return a figure that only gives the reason why the data cannot fill the real one."""
    figure = new_figure(TWO_COLUMNS, 0.8)
    figure.text(0.5, 0.5, literal(f"Not drawn: {reason}", 300), ha="center", va="center", wrap=True)
    return figure


def mark_simulated(figure: Figure, *, inside: bool = False) -> None:
    """Write SIMULATED DATA above the figure's top right corner, or `inside` that corner."""
    alignment = "top" if inside else "bottom"
    figure.text(1, 1, "SIMULATED DATA", ha="right", va=alignment, color=RED, fontweight="bold")


def mark_censored(figure: Figure) -> None:
    """Write above the figure's top left corner that its CSDs are censored."""
    text = "Censored CSDs: a result table has only the identified charges"
    figure.text(0, 1.005, text, va="bottom", color=RED, size=6)


def save_figure(figure: Figure, paths: Iterable[StrPath], *, simulated: bool = False) -> None:
    """Save the figure, cropped to its contents, to each path in the format that its suffix names.

    The metadata names pepcharge as the creator, which tells a later command that it may replace
    the file.
    """
    if simulated:
        mark_simulated(figure)
    crop = _fix_layout(figure)
    for path in map(Path, paths):
        metadata: dict[str, Any] = {"Creator": FIGURE_CREATOR}
        format_options: dict[str, Any] = {}
        if path.suffix == ".pdf":
            metadata["CreationDate"] = None  # without a date, the same figure is the same bytes
        elif path.suffix == ".png":
            metadata.update(_position_of_points(figure, crop))
            format_options["pil_kwargs"] = {"compress_level": _PNG_COMPRESSION}
        with atomic(path) as scratch:
            figure.savefig(scratch, dpi=_DPI, bbox_inches=crop, metadata=metadata, **format_options)


def _fix_layout(figure: Figure) -> Bbox:
    """Lay the figure out once for all formats, and return the box around its contents in inches."""
    figure.set_dpi(_DPI)
    renderer = FigureCanvasAgg(figure).get_renderer()
    layout_engine = figure.get_layout_engine()
    if figure.axes and layout_engine is not None:
        layout_engine.execute(figure)
    # "none" leaves a placeholder engine, for which savefig would still draw everything twice.
    figure.set_layout_engine("none")
    crop = figure.get_tightbbox(renderer).padded(_MARGIN_INCHES)
    figure.set_layout_engine(None)
    return crop


def _position_of_points(figure: Figure, crop: Bbox) -> dict[str, str]:
    """Return the PNG metadata that `pointing.py` describes, if the figure has pointable axes."""
    for axes in figure.axes:
        if axes.get_gid() == POINTABLE:
            inches = axes.transData.transform([(0, 0), (1, 1)]) / _DPI
            shares_of_image = (inches - crop.p0) / crop.size
            return {POINTABLE: json.dumps(shares_of_image.tolist())}
    return {}
