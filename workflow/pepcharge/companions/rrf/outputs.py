"""The files of a fit, for the command line and the workflow alike."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pepcharge.companions.rrf.energies import Energies
from pepcharge.companions.rrf.fitting import Result
from pepcharge.companions.rrf.layout import FIGURE_FORMATS, TABLES
from pepcharge.companions.rrf.summaries import example_series
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath, read_result, write_json, write_table


def write_fit(result: Result, energies: Energies | None, show: str | None, folder: StrPath) -> None:
    """Write the model, its summary and tables. `show` picks the compound of Figure 3."""
    if show and energies and show not in (codes := set(energies.series["code"].unique())):
        raise InputError(
            energies.source, f"there is no series of {show!r}", f"Try {closest_names(show, codes)}."
        )
    tables = result.tables | example_series(energies.series if energies else None, show)
    tables["penalty_sweep"] = result.sweep()
    for name in TABLES:
        table = tables[name].assign(simulated=True) if result.summary["simulated"] else tables[name]
        write_table(table, Path(folder, "tables", f"{name}.tsv"))
    write_json(result.summary, Path(folder, "summary.json"))
    write_json(result.model.stored(), Path(folder, "model.json"))


def write_figures(summary: Mapping[str, Any], folder: StrPath) -> None:
    """Draw the tables that `write_fit` left in `folder`."""
    from pepcharge.companions.rrf.figures import draw_all
    from pepcharge.figures.style import save_figure

    tables = {
        name: read_result(Path(folder, "tables", f"{name}.tsv"), text=("code", "part"))
        for name in TABLES
    }
    for name, figure in draw_all(tables, summary).items():
        paths = [Path(folder, "figures", f"{name}.{end}") for end in FIGURE_FORMATS]
        save_figure(figure, paths, simulated=summary["simulated"])
