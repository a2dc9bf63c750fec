"""`pepcharge msn analyse` writes the trees, paths and sequences of a 2D spectrum's peptides."""

import argparse
from typing import Any

from pepcharge.companions.msn.contents import check_analysis_folder, remove_analysis_figures
from pepcharge.companions.msn.drawing import draw_analysis
from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.modifications import chosen_shifts
from pepcharge.companions.msn.outputs import write_analysis
from pepcharge.companions.msn.spectra import read_spectrum


def run(args: argparse.Namespace) -> None:
    """Write the tables and figures into the output folder, and print a line for each peptide."""
    with_figures = not args.no_figures
    check_analysis_folder(args.spectrum, args.output, with_figures=with_figures)
    spectrum = read_spectrum(args.spectrum, args.min_intensity)
    shifts = chosen_shifts(set(args.modifications) - {"none"}, args.shift)
    settings = Settings(method=args.method, t1=args.t1, t2=args.t2, paths=args.paths, top=args.top)
    analysis = analyse(spectrum, args.ions, shifts, settings)

    remove_analysis_figures(args.output)
    write_analysis(analysis, args.output)
    if with_figures:
        draw_analysis(args.output)

    if spectrum.simulated:
        print("Simulated data")
    for peptide in analysis.summary["peptides"]:
        print(f"m/z {peptide['molecular_ion_mz']}: {_best_sequence_or_reason(peptide)}")


def _best_sequence_or_reason(peptide: dict[str, Any]) -> str:
    if not peptide["sequences"]:
        return peptide["notes"][0]
    pattern = peptide["sequences"][0]["pattern"]
    if peptide["order_fixed"]:
        return pattern
    return f"{pattern}  (order not fixed)"
