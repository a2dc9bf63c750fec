# The checked `hdpr` section of the configuration, and the functions that hdpr.smk uses.

from pepcharge.companions.hdpr import settings as hdpr_settings
from pepcharge.companions.hdpr.section import HdprSection

HDPR = companion_config("hdpr", HdprSection)
# Refuse a bad tolerance or denominator before any job starts.
or_exit(hdpr_settings.configured_rule, HDPR["tolerance"], HDPR["unit"], HDPR.get("denominator"))

# The user's files or, if the section names none, the outputs of simulate_hdpr.
# An empty list is how Snakemake is told that an input is absent.
HDPR_FILES = or_exit(hdpr_settings.input_files, HDPR)
HDPR_FASTA = HDPR_FILES.get("fasta", [])
HDPR_SPECTRA = HDPR_FILES.get("spectra", [])
HDPR_IDENTIFICATIONS = HDPR_FILES.get("identifications", [])
HDPR_FIT = "results/hdpr/fit.json" if HDPR_FASTA else []


def hdpr_targets():
    """A result for each kind of input that there is, and an exclusion list for each charge."""
    targets = []
    if HDPR_FASTA:
        targets.append("results/hdpr/fit.json")
    if or_exit(hdpr_settings.can_filter, HDPR_FILES):
        targets.append("results/hdpr/kept.mgf")
    if HDPR_IDENTIFICATIONS:
        targets.append("results/hdpr/figures/gains.tsv")
    for charge in HDPR["exclusion"]["charges"]:
        targets.append(f"results/hdpr/charge_{charge}/exclusion.csv")
    return targets
