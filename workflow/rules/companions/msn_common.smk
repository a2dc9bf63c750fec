# The checked `msn` section of the configuration, and the functions that msn.smk uses.

from pepcharge.companions.msn.section import MsnSection

MSN = companion_config("msn", MsnSection)


def msn_spectrum_table(wildcards):
    """The user's table of this spectrum or, where peptides are named instead, the simulated one."""
    spectrum = MSN["spectra"][wildcards.spectrum]
    if "table" in spectrum:
        return spectrum["table"]
    return f"results/msn/simulations/{wildcards.spectrum}/simulated_spectrum.tsv"


def msn_targets():
    """The figures of every spectrum and, unless it is turned off, that of the evaluation."""
    targets = expand("results/msn/spectra/{spectrum}/figures", spectrum=list(MSN["spectra"]))
    if MSN["evaluation_samples"] > 0:
        targets.append("results/msn/evaluation/precision_recall.pdf")
    return targets
