"""The files that the command and the workflow both write."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from pepcharge.support.files import (
    StrPath,
    keep_inputs,
    read_json,
    read_result,
    write_json,
    write_table,
)

if TYPE_CHECKING:
    import pandas as pd

    from pepcharge.companions.msn.mixture import Analysis

TABLES = ("signals", "members", "trees", "paths", "stairsteps", "sequences")
_FORMATS = ("pdf", "png")


def protect_input(spectrum: Path, folder: Path) -> None:
    keep_inputs([spectrum], [*(folder / f"{name}.tsv" for name in TABLES), folder / "summary.json"])


def write_tables(tables: Mapping[str, "pd.DataFrame"], folder: StrPath, prefix: str = "") -> None:
    for name, table in tables.items():
        write_table(table, Path(folder, f"{prefix}{name}.tsv"), digits=6)


def write_analysis(analysis: "Analysis", folder: StrPath) -> None:
    write_tables(analysis.tables, folder)
    write_json(analysis.summary, Path(folder, "summary.json"))


def remove_figures(folder: Path) -> None:
    """Those of an earlier analysis would pass for this one's."""
    for path in (folder / "figures").glob("*"):
        if re.fullmatch(r"(tree_\d+|stairsteps)\.(pdf|png)", path.name):
            path.unlink()


def draw_analysis(folder: Path) -> None:
    """Draw the tables in `folder` into its `figures`."""
    from pepcharge.companions.msn.figures import stairstep_figure, tree_figure
    from pepcharge.figures.style import save_figure

    summary = read_json(folder / "summary.json")
    tables = {name: read_result(folder / f"{name}.tsv") for name in TABLES}
    titles = {}
    for peptide in summary["peptides"]:
        best = peptide["sequences"][0]["pattern"] if peptide["sequences"] else "not sequenced"
        titles[peptide["molecular_ion_mz"]] = f"m/z {peptide['molecular_ion_mz']}: {best}"

    def paths(name: str) -> list[Path]:
        return [folder / "figures" / f"{name}.{suffix}" for suffix in _FORMATS]

    overview = stairstep_figure(tables["signals"], tables["stairsteps"], titles)
    save_figure(overview, paths("stairsteps"), simulated=summary["simulated"])
    for ion, title in titles.items():
        members, edges, steps = (
            tables[name][tables[name]["molecular_ion_mz"] == ion]
            for name in ("members", "trees", "stairsteps")
        )
        tree = tree_figure(members, edges, steps, title)
        save_figure(tree, paths(f"tree_{ion}"), simulated=summary["simulated"])


def draw_evaluation(folder: Path) -> None:
    from pepcharge.companions.msn.figures import precision_recall_figure
    from pepcharge.figures.style import save_figure

    tables = (read_result(folder / f"{name}.tsv") for name in ("curves", "thresholds"))
    paths = [folder / f"precision_recall.{suffix}" for suffix in _FORMATS]
    save_figure(precision_recall_figure(*tables), paths, simulated=True)
