"""Drawing a figure of the catalogue from its table."""

import importlib

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.style import placeholder


def draw(name: str, table: pd.DataFrame) -> Figure:
    if "not_drawn" in table:
        return placeholder(table["not_drawn"].iloc[0])
    return importlib.import_module(f"pepcharge.figures.{FIGURES[name].module}").draw(table)
