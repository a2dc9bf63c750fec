"""Turning the tables of an output folder into figure files, for the commands and the workflow."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from pepcharge.companions.msn.figures import precision_recall_figure, stairstep_figure, tree_figure
from pepcharge.figures.style import save_figure
from pepcharge.support.files import read_json
from pepcharge.support.tables import read_result


def draw_analysis(folder: Path) -> None:
    """Draw the analysis in `folder` into its `figures`: the stairsteps, and each peptide's tree."""
    summary = read_json(folder / "summary.json")
    signals = read_result(folder / "signals.tsv")
    members = read_result(folder / "members.tsv")
    edges = read_result(folder / "trees.tsv")
    stairsteps = read_result(folder / "stairsteps.tsv")
    titles = {peptide["molecular_ion_mz"]: _title(peptide) for peptide in summary["peptides"]}

    overview = stairstep_figure(signals, stairsteps, titles)
    _save(overview, folder / "figures", "stairsteps", simulated=summary["simulated"])
    for ion, title in titles.items():
        tree = tree_figure(
            members[members["molecular_ion_mz"] == ion],
            edges[edges["molecular_ion_mz"] == ion],
            stairsteps[stairsteps["molecular_ion_mz"] == ion],
            title,
        )
        _save(tree, folder / "figures", f"tree_{ion}", simulated=summary["simulated"])


def draw_evaluation(folder: Path) -> None:
    """Draw the precision and recall in the folder's two tables, beside them."""
    curves = read_result(folder / "curves.tsv")
    thresholds = read_result(folder / "thresholds.tsv")
    _save(precision_recall_figure(curves, thresholds), folder, "precision_recall", simulated=True)


def _title(peptide: dict[str, Any]) -> str:
    best = peptide["sequences"][0]["pattern"] if peptide["sequences"] else "not sequenced"
    return f"m/z {peptide['molecular_ion_mz']}: {best}"


def _save(figure: Figure, folder: Path, name: str, *, simulated: bool) -> None:
    save_figure(figure, [folder / f"{name}.pdf", folder / f"{name}.png"], simulated=simulated)
