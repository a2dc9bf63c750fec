"""Drawing any figure of the catalogue from its table, and saving it."""

from collections.abc import Callable, Iterable

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import (
    all_coefficients,
    batch_examples,
    charge_against_mass,
    coefficient_against_mass,
    densities,
    error_matrix,
    examples,
    excess_charging,
    flow_chart,
    fluctuations,
    n_terminal_boxes,
    region_correlations,
    regions,
    residue_boxes,
)
from pepcharge.figures.style import mark_censored, placeholder, save_figure

# The names are those of `catalogue.FIGURES`. The catalogue does not name these functions itself,
# because Snakemake reads it, and should not have to load matplotlib to plan its jobs.
DRAWING_FUNCTIONS: dict[str, Callable[[pd.DataFrame], Figure]] = {
    "1": examples.draw,
    "2": charge_against_mass.draw,
    "3a": regions.draw,
    "3b": coefficient_against_mass.draw,
    "3c": region_correlations.draw,
    "3d": residue_boxes.draw,
    "3e": n_terminal_boxes.draw,
    "S1": error_matrix.draw,
    "S2": batch_examples.draw,
    "S3": charge_against_mass.draw,
    "S4": charge_against_mass.draw,
    "S5": densities.draw,
    "S6": all_coefficients.draw,
    "S7": excess_charging.draw,
    "S8": fluctuations.draw,
    "S9": flow_chart.draw,
}


def draw(name: str, table: pd.DataFrame) -> Figure:
    """Draw the figure `name`, or a placeholder if its table says that the study cannot fill it."""
    if "not_drawn" in table:
        return placeholder(table["not_drawn"].iloc[0])
    return DRAWING_FUNCTIONS[name](table)


def draw_to_files(name: str, table: pd.DataFrame, paths: Iterable[str]) -> None:
    """Draw the figure `name`, mark censored or simulated data on it, and save it to each path."""
    figure = draw(name, table)
    if "censored" in table and table["censored"].any():
        mark_censored(figure)
    save_figure(figure, paths, simulated=table["simulated"].any())
