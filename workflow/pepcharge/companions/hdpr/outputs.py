"""Writing each figure beside its table, for the command and the workflow alike."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.companions.hdpr import distributions, figures
from pepcharge.companions.hdpr.fit import Fit
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.figures.style import save_figure
from pepcharge.support.files import StrPath, write_table


def _save(
    figure: Figure, folder: StrPath, name: str, simulated: bool, **tables: pd.DataFrame
) -> None:
    """NAME.pdf and NAME.png, and a TSV for each keyword."""
    for stem, table in tables.items():
        write_table(
            table.assign(simulated=True) if simulated else table, Path(folder, f"{stem}.tsv")
        )
    paths = [Path(folder, f"{name}.{suffix}") for suffix in ("pdf", "png")]
    save_figure(figure, paths, simulated=simulated)


def save_gain_figure(table: pd.DataFrame, folder: StrPath) -> None:
    _save(figures.draw_gains(table), folder, "gains", "simulated" in table, gains=table)


def save_exclusion_figure(windows: pd.DataFrame, rule: Rule, folder: StrPath) -> None:
    _save(figures.draw_exclusion(windows, rule), folder, "windows", False, windows=windows)


def save_fit_figures(fit: Fit, folder: StrPath, simulated: bool) -> None:
    curves, histograms = distributions.denominator_curves(), distributions.histograms(fit)
    density, losses = distributions.mantissa_density(fit), distributions.losses_by_mass(fit)
    # Figure 1 shows the paper's two masses, whatever the proteome.
    _save(figures.draw_denominators(curves), folder, "denominators", False, denominators=curves)
    _save(
        figures.draw_histograms(histograms), folder, "histograms", simulated, histograms=histograms
    )
    _save(
        figures.draw_mantissas(density, losses),
        folder,
        "mantissas",
        simulated,
        mantissas=density,
        losses=losses,
    )
