"""Writing each figure beside its tables, for the commands and the workflow alike."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.companions.hdpr import distributions, figures
from pepcharge.companions.hdpr.fit import Fit
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.figures.style import save_figure
from pepcharge.support.files import StrPath
from pepcharge.support.tables import write_table


def save_fit_figures(fit: Fit, folder: StrPath, *, simulated: bool) -> None:
    """Write the figures `denominators`, `histograms` and `mantissas`, and their four tables."""
    # Figure 1 shows the paper's two masses, whatever the proteome.
    curves = distributions.denominator_curves()
    _write_table(curves, folder, "denominators", simulated=False)
    _write_figure(figures.draw_denominators(curves), folder, "denominators", simulated=False)

    histograms = distributions.histograms(fit)
    _write_table(histograms, folder, "histograms", simulated=simulated)
    _write_figure(figures.draw_histograms(histograms), folder, "histograms", simulated=simulated)

    density = distributions.mantissa_density(fit)
    losses = distributions.losses_by_mass(fit)
    _write_table(density, folder, "mantissas", simulated=simulated)
    _write_table(losses, folder, "losses", simulated=simulated)
    _write_figure(figures.draw_mantissas(density, losses), folder, "mantissas", simulated=simulated)


def save_gain_figure(table: pd.DataFrame, folder: StrPath) -> None:
    """Write an evaluation as gains.tsv, gains.pdf and gains.png."""
    simulated = "simulated" in table.columns
    _write_table(table, folder, "gains", simulated=simulated)
    _write_figure(figures.draw_gains(table), folder, "gains", simulated=simulated)


def save_exclusion_figure(windows: pd.DataFrame, rule: Rule, folder: StrPath) -> None:
    """Write an exclusion list as windows.tsv, windows.pdf and windows.png."""
    _write_table(windows, folder, "windows", simulated=False)
    _write_figure(figures.draw_exclusion(windows, rule), folder, "windows", simulated=False)


def _write_table(table: pd.DataFrame, folder: StrPath, name: str, *, simulated: bool) -> None:
    if simulated:
        table = table.assign(simulated=True)
    write_table(table, Path(folder, f"{name}.tsv"))


def _write_figure(figure: Figure, folder: StrPath, name: str, *, simulated: bool) -> None:
    paths = [Path(folder, f"{name}.pdf"), Path(folder, f"{name}.png")]
    save_figure(figure, paths, simulated=simulated)
