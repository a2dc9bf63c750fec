"""The files that the command and the workflow both write."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from pepcharge.support.files import StrPath, read_json, read_result, write_json, write_table
from pepcharge.support.own_files import (
    Json,
    Kind,
    Picture,
    Table,
    check_outputs,
    figure_files,
    names_in,
    own_files,
)

if TYPE_CHECKING:
    import pandas as pd

    from pepcharge.companions.msn.mixture import Analysis

TABLES = ("signals", "members", "trees", "paths", "stairsteps", "sequences")
_FORMATS = ("pdf", "png")

_ANALYSIS_FILES: dict[str, Kind] = {
    "signals.tsv": Table("precursor_mz, product_mz, simulated"),
    "members.tsv": Table("molecular_ion_mz, mz, pagerank, layer, peptides, simulated"),
    "trees.tsv": Table("molecular_ion_mz, precursor_mz, product_mz, reduced, simulated"),
    "paths.tsv": Table(
        "molecular_ion_mz, rank, path_mz, residue_steps, new_ions, links, mean_distance, simulated"
    ),
    "stairsteps.tsv": Table("molecular_ion_mz, rank, precursor_mz, product_mz, simulated"),
    "sequences.tsv": Table(
        "molecular_ion_mz, rank, sequence, pattern, score, unexplained_ions, simulated"
    ),
    "summary.json": Json("format_version, unassigned_ions, molecular_ions, peptides"),
}
SIMULATION_FILES: dict[str, Kind] = {
    "simulated_spectrum.tsv": Table("precursor_mz, product_mz, simulated"),
    "simulated_truth.tsv": Table("peptide, molecular_ion_mz, mz, simulated"),
}
_SCORES = Table("setting, peptides, identified, noise, samples, method, t1, t2, precision, recall")
EVALUATION_FILES: dict[str, Kind] = {
    "curves.tsv": _SCORES,
    "thresholds.tsv": _SCORES,
    **figure_files("precision_recall"),
}


def check_analysis_folder(spectrum: Path, folder: Path, *, with_figures: bool) -> None:
    """Refuse a folder in which an analysis would replace a file of the user's."""
    contents = dict(_ANALYSIS_FILES)
    if with_figures:
        contents |= _figures_of_an_analysis(folder)
    check_outputs([spectrum], folder=folder, contents=contents)


def _figures_of_an_analysis(folder: Path) -> dict[str, Kind]:
    """List the overview, and every file that is named like a tree, since any ion may get one."""
    figures = figure_files("figures/stairsteps")
    for name in names_in(folder / "figures", r"tree_\d+\.(pdf|png)"):
        figures[f"figures/{name}"] = Picture()
    return figures


def write_tables(tables: Mapping[str, "pd.DataFrame"], folder: StrPath, prefix: str = "") -> None:
    for name, table in tables.items():
        write_table(table, Path(folder, f"{prefix}{name}.tsv"), digits=6)


def write_analysis(analysis: "Analysis", folder: StrPath) -> None:
    write_tables(analysis.tables, folder)
    write_json(analysis.summary, Path(folder, "summary.json"))


def remove_figures(folder: Path) -> None:
    """Delete the figures of an earlier analysis, which would pass for this one's."""
    figures = _figures_of_an_analysis(folder)
    for name in own_files(folder, _ANALYSIS_FILES | figures):
        if name in figures:
            (folder / name).unlink()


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
