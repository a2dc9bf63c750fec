"""The files that each `pepcharge ccs` command writes under names of its own choice.

Each is listed with the columns or keys by which it is recognised. A command replaces a file in its
output folder only if that matches, so a column that is added to a table must be added here too.
"""

import re
from pathlib import Path

from pepcharge.support.own_files import (
    Archive,
    Json,
    Kind,
    Table,
    TextStarting,
    figure_files,
    names_in,
)

SIMULATE: dict[str, Kind] = {
    "evidence.txt": Table(
        "Sequence, Modified sequence, Type, Raw file, Charge, m/z, Mass, Retention time, 1/K0, "
        "CCS, Intensity, Reverse, simulated"
    ),
    "true_ions.tsv": Table("peptide, charge, ccs, most_abundant, simulated"),
    "true_offsets.tsv": Table("run, planted_offset, simulated"),
    "peptides.tsv": Table("peptide, charge, simulated"),
    "simulated.fasta": TextStarting(r">simulated_1\n[A-Z]{400}\n"),
}

ALIGN: dict[str, Kind] = {
    "ccs.tsv": Table("peptide, charge, mz, ccs, runs, cv_percent, unaligned_cv_percent"),
    "features.tsv": Table("run, peptide, charge, mz, rt, intensity, ccs, aligned_ccs"),
    "runs.tsv": Table("run, ions, group, offset"),
    "run_correlations.tsv": Table("run_a, run_b, shared, ccs_r, rt_r"),
    "cv_histogram.tsv": Table("cv_from_percent, cv_to_percent, aligned, unaligned"),
    "alignment.json": Json("format_version, pepcharge, runs, groups, repeated_ions"),
    **figure_files("precision"),
}

ANALYSE: dict[str, Kind] = {
    "ions.tsv": Table(
        "peptide, charge, ccs, mz, tryptic, gravy, proline_fraction, histidine_position, "
        "deviation_percent"
    ),
    "trends.tsv": Table("charge, ions, factor, exponent, mz_from, mz_to, band_95_percent"),
    "uniqueness.tsv": Table(
        "charge, ions, mz_tolerance_ppm, ccs_tolerance_percent, unique_percent"
    ),
    "determinants.tsv": Table("property, charge, ions, spearman_r"),
    "determinant_bins.tsv": Table(
        "property, charge, ions, value, q1_percent, median_percent, q3_percent"
    ),
    "lysine_pairs.tsv": Table("lysc, lysn, charge, lysc_ccs, lysn_ccs, shift_percent"),
    "lysine_shifts.tsv": Table(
        "charge, pairs, median_percent, from_percent, to_percent, share_percent"
    ),
    "analysis.json": Json("format_version, pepcharge, trends, uniqueness, lysc_against_lysn"),
    **figure_files("landscape", "determinants", "lysine_shifts"),
}

EVALUATE: dict[str, Kind] = {
    "errors.tsv": Table(
        "peptide, charge, measured, predicted, shift, error_percent, shifted_error_percent, "
        "ccs_flag",
        optional="in_training",
    ),
    "accuracy.tsv": Table(
        "charge, ions, median_error_percent, shift, shifted_median_error_percent, "
        "shifted_90th_error_percent, pearson_r",
        optional="sequences, sequences_in_training, unseen_shifted_median_error_percent",
    ),
    "error_histogram.tsv": Table("charge, from_percent, to_percent, share_percent"),
    **figure_files("accuracy"),
}

EXPLAIN: dict[str, Kind] = {
    "attributions.tsv": Table(
        "row, peptide, charge, position, residue, attribution, baseline, ccs, ccs_flag"
    ),
    "residues.tsv": Table("residue, count, mean, p5, q1, median, q3, p95, mass, bulkiness"),
    "residue_correlations.tsv": Table("property, residues, pearson_r"),
    **figure_files("attributions"),
}

_PROTEOME_COLUMNS = "peptide, proteins, charge, mz, ccs, ccs_flag"
_PROTEOME_OPTIONS = "measured, charge_probability, charge_flag"
PROTEOME: dict[str, Kind] = {"proteome.tsv": Table(_PROTEOME_COLUMNS, _PROTEOME_OPTIONS)}
UMAP: dict[str, Kind] = {
    "umap.tsv": Table(f"{_PROTEOME_COLUMNS}, umap1, umap2", _PROTEOME_OPTIONS),
    **figure_files("umap"),
}


def beside_model(model_path: Path) -> dict[str, Kind]:
    """List what training writes beside a model.

    A checkpoint is named after a number of rows, which is not known before the data are read.
    So every file that has such a name is listed.
    """
    stem = model_path.stem
    scores = "epoch, training_loss, error_percent, baseline_error_percent"
    files: dict[str, Kind] = {
        f"{stem}.epochs.tsv": Table(scores, optional="pearson_r"),
        f"{stem}.sizes.tsv": Table(f"training_rows, {scores}", optional="pearson_r"),
        **figure_files(f"{stem}.training"),
    }
    for name in names_in(model_path.parent, rf"{re.escape(stem)}\.\d+\.checkpoint\.npz"):
        files[name] = Archive("header.json", mark='"kind": "checkpoint"')
    return files
