# The checked `ccs` section of the configuration, and the functions that ccs.smk uses.

from pepcharge.companions.ccs import plan as ccs_plan
from pepcharge.companions.ccs.section import CcsSection

CCS = companion_config("ccs", CcsSection)
# For each key that names inputs, the list of its files. It is empty if the key is not given.
CCS_FILES = or_exit(ccs_plan.input_files, CCS)
CCS_WANTS_UMAP = CCS["proteome"]["umap"] > 0


def ccs_settings(*keys):
    """Return these keys of the `ccs` section. One that is not given and has no default is None."""
    return {key: CCS.get(key) for key in keys}


def ccs_results():
    """List the final output of each step whose input the configuration names."""
    results = []
    if CCS_FILES.evidence:
        results.append("results/ccs/analysis/analysis.json")
    if CCS_FILES.charge_tables:
        results.append("results/ccs/models/charge.npz")
    if CCS_FILES.predict:
        results.append("results/ccs/predicted.tsv")
    if CCS_FILES.explain:
        results.append("results/ccs/explained/attributions.tsv")
    if CCS_FILES.fasta:
        results.append("results/ccs/proteome/proteome.tsv")
    if CCS["model"] == "train":
        results.append("results/ccs/models/ccs.npz")
    return results


CCS_TARGETS = ccs_results()
