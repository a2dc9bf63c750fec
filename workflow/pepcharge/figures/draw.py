"""Drawing a figure of the catalogue from its table."""

import importlib
from collections.abc import Iterable

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.style import mark_censored, placeholder, save_figure


def draw(name: str, table: pd.DataFrame) -> Figure:
    if "not_drawn" in table:
        return placeholder(table["not_drawn"].iloc[0])
    return importlib.import_module(f"pepcharge.figures.{FIGURES[name].module}").draw(table)


def draw_to_files(name: str, table: pd.DataFrame, paths: Iterable[str]) -> None:
    figure = draw(name, table)
    if "censored" in table and table["censored"].any():
        mark_censored(figure)
    save_figure(figure, paths, simulated=table["simulated"].any())
