"""The files that each `pepcharge msn` command writes, and how each is recognised.

A command may replace a file of one of these names only if it has the columns or keys listed here.
Any other file is the user's.
"""

from pathlib import Path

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

_PRECISION_RECALL_TABLE = Table(
    "setting, peptides, identified, noise, samples, method, t1, t2, precision, recall"
)
EVALUATION_FILES: dict[str, Kind] = {
    "curves.tsv": _PRECISION_RECALL_TABLE,
    "thresholds.tsv": _PRECISION_RECALL_TABLE,
    **figure_files("precision_recall"),
}


def check_analysis_folder(spectrum: Path, folder: Path, *, with_figures: bool) -> None:
    """Raise InputError if an analysis would replace a file of the user's in this folder."""
    contents = dict(_ANALYSIS_FILES)
    if with_figures:
        contents |= _analysis_figures(folder)
    check_outputs([spectrum], folder=folder, contents=contents)


def remove_analysis_figures(folder: Path) -> None:
    """Delete the figures of an earlier analysis, which would pass for those of the next."""
    figures = _analysis_figures(folder)
    for name in own_files(folder, _ANALYSIS_FILES | figures):
        if name in figures:
            (folder / name).unlink()


def _analysis_figures(folder: Path) -> dict[str, Kind]:
    """The overview, and every file that is named like a tree, since any ion may get one."""
    figures = figure_files("figures/stairsteps")
    for name in names_in(folder / "figures", r"tree_\d+\.(pdf|png)"):
        figures[f"figures/{name}"] = Picture()
    return figures
