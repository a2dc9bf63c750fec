"""The files that each `pepcharge hdpr` command writes under names of its own choice.

A command may replace a file of one of these names only if it has the columns or the first lines
that are listed here. Any other file is the user's.
"""

from pepcharge.companions.marks import MARK
from pepcharge.support.own_files import Kind, Table, TextStarting, figure_files

FIT_FILES: dict[str, Kind] = {
    "denominators.tsv": Table(
        "mass, mantissa, ideal_denominator, denominator, predicted_mantissa, distance_da"
    ),
    "histograms.tsv": Table("quantity, low, high, peptides, mark, coverage"),
    "mantissas.tsv": Table("mass_low, mass_high, mantissa_low, mantissa_high, peptides"),
    "losses.tsv": Table(
        "mass_low, mass_high, peptides, beyond_da, beyond_ppm, denominator, tolerance_da, "
        "tolerance_ppm"
    ),
    **figure_files("denominators", "histograms", "mantissas"),
}

EVALUATION_FILES: dict[str, Kind] = {
    "gains.tsv": Table(
        "filter, spectra, psms, psm_rate_percent, rejected_spectra, rejected_spectra_percent, "
        "rejected_psms, rejected_psms_percent, rejected_psm_rate_percent, max_gain, "
        "max_gain_percent",
        optional="proteins, lost_proteins, denominator, psm_denominator, off_line",
    ),
    **figure_files("gains"),
}

EXCLUSION_FILES: dict[str, Kind] = {
    "windows.tsv": Table("mz, charge, tolerance_mz, mz_low, mz_high"),
    **figure_files("windows"),
}

SIMULATION_FILES: dict[str, Kind] = {
    "simulated.fasta": TextStarting(f">SIM1 {MARK}\n"),
    "simulated.mgf": TextStarting(f"COM={MARK}\n"),
    "simulated.pepXML": TextStarting(f"<[^>]*>\n<!-- {MARK} -->\n"),
}
