"""The `analyse` step: the trends, uniqueness and sequence effects of measured cross sections."""

import argparse
from pathlib import Path
from typing import Any

from pepcharge import __version__
from pepcharge.companions.ccs import analyses
from pepcharge.companions.ccs.figures import measured as figures
from pepcharge.companions.ccs.measurements import read_cross_sections
from pepcharge.companions.ccs.settings import Q_VALUE, UNIQUENESS_PPM
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import (
    SUMMARY_FORMAT_VERSION,
    json_records,
    write_figures,
    write_tables,
)
from pepcharge.companions.marks import is_simulated
from pepcharge.support.arguments import print_json
from pepcharge.support.files import write_json
from pepcharge.support.own_files import check_outputs

# The summary gives uniqueness at a realistic CCS tolerance, and at one that leaves m/z alone.
_SUMMARY_TOLERANCES_PERCENT = [1.5, 50]


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs analyse`."""
    summary = analyse(args.table, args.output, fixed=args.fixed, ppm=args.ppm, q_value=args.q_value)
    print_json(summary)


def analyse(
    table: Path,
    folder: Path,
    *,
    fixed: str | None = None,
    ppm: float = UNIQUENESS_PPM,
    q_value: float = Q_VALUE,
) -> dict[str, Any]:
    """Write the files of `contents.ANALYSE` to the folder, and return what analysis.json holds."""
    check_outputs([table], folder=folder, contents=contents.ANALYSE)
    peptides, charges, ccs = read_cross_sections(table, fixed, q_value)

    ions = analyses.describe_ions(peptides, charges, ccs)
    trends, deviations = analyses.fit_trends(ions)
    ions["deviation_percent"] = deviations
    uniqueness = analyses.uniqueness(ions, ppm)
    correlations = analyses.property_correlations(ions)
    bins = analyses.property_bins(ions)
    pairs = analyses.lysine_pairs(ions, peptides)
    shifts = analyses.lysine_shifts(pairs)

    tables = {
        "ions": ions,
        "trends": trends,
        "uniqueness": uniqueness,
        "determinants": correlations,
        "determinant_bins": bins,
        "lysine_pairs": pairs,
        "lysine_shifts": shifts,
    }
    drawn = {
        "landscape": figures.landscape(ions, trends, uniqueness),
        "determinants": figures.determinants(ions, trends, bins),
        "lysine_shifts": figures.lysine_shifts(shifts),
    }
    simulated = is_simulated(table)
    in_summary = uniqueness["ccs_tolerance_percent"].isin(_SUMMARY_TOLERANCES_PERCENT)
    median_shifts = shifts[["charge", "pairs", "median_percent"]].drop_duplicates()
    summary = {
        "format_version": SUMMARY_FORMAT_VERSION,
        "pepcharge": __version__,
        "simulated": simulated,
        "ions": len(ions),
        "trends": json_records(trends),
        "uniqueness": json_records(uniqueness[in_summary]),
        "determinants": json_records(correlations),
        "lysc_against_lysn": json_records(median_shifts),
    }
    write_tables(folder, tables, simulated)
    write_figures(folder, drawn, simulated)
    write_json(summary, folder / "analysis.json")
    return summary
