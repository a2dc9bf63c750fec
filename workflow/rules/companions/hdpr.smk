from pepcharge.companions.hdpr.section import HdprSection
from pepcharge.companions.hdpr import settings as hdpr_settings

HDPR = companion_config("hdpr", HdprSection)
HDPR_FILES = or_exit(hdpr_settings.input_files, HDPR)
HDPR_RULE = {key: HDPR[key] for key in ("tolerance", "unit", "denominator") if key in HDPR}
HDPR_FIT = {"fit": "results/hdpr/fit.json"} if "fasta" in HDPR_FILES else {}
HDPR_RESULTS = {
    "fasta": "results/hdpr/fit.json",
    "spectra": "results/hdpr/kept.mgf",
    "identifications": "results/hdpr/figures/gains.tsv",
}
if not or_exit(hdpr_settings.can_filter, HDPR_FILES):
    del HDPR_RESULTS["spectra"]
HDPR_TARGETS = [
    *(path for key, path in HDPR_RESULTS.items() if key in HDPR_FILES),
    *expand("results/hdpr/charge_{charge}/exclusion.csv", charge=HDPR["exclusion"]["charges"]),
]


rule hdpr:
    input:
        HDPR_TARGETS,


rule simulate_hdpr:
    output:
        **hdpr_settings.SIMULATED,
    log:
        "results/logs/simulate_hdpr.log",
    conda:
        "../../../envs/hdpr.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        code=script_hash("hdpr/simulate_hdpr"),
    script:
        "../../scripts/hdpr/simulate_hdpr.py"


rule fit_hdpr:
    input:
        fasta=HDPR_FILES.get("fasta", []),
    output:
        summary="results/hdpr/fit.json",
        figures=expand(
            "results/hdpr/figures/{name}.{suffix}",
            name=["denominators", "histograms", "mantissas"],
            suffix=["pdf", "png", "tsv"],
        ),
        losses="results/hdpr/figures/losses.tsv",
    log:
        "results/logs/fit_hdpr.log",
    conda:
        "../../../envs/hdpr.yaml"
    resources:
        mem_mb=2000,
    params:
        digestion=HDPR["digestion"],
        coverage=HDPR["coverage"],
        denominator=HDPR.get("denominator"),
        given=users_inputs(HDPR_FILES.get("fasta", [])),
        code=script_hash("hdpr/fit_hdpr"),
    script:
        "../../scripts/hdpr/fit_hdpr.py"


rule filter_hdpr:
    input:
        **HDPR_FIT,
        spectra=HDPR_FILES.get("spectra", []),
    output:
        kept="results/hdpr/kept.mgf",
        summary="results/hdpr/filter.json",
    log:
        "results/logs/filter_hdpr.log",
    conda:
        "../../../envs/hdpr.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        settings=HDPR_RULE,
        given=users_inputs(HDPR_FILES.get("spectra", [])),
        code=script_hash("hdpr/filter_hdpr"),
    script:
        "../../scripts/hdpr/filter_hdpr.py"


rule evaluate_hdpr:
    input:
        **HDPR_FIT,
        identifications=HDPR_FILES.get("identifications", []),
        spectra=[path for key, path in HDPR_FILES.items() if key == "spectra"],
    output:
        multiext("results/hdpr/figures/gains", ".tsv", ".pdf", ".png"),
    log:
        "results/logs/evaluate_hdpr.log",
    conda:
        "../../../envs/hdpr.yaml"
    resources:
        mem_mb=4000,
    params:
        settings=HDPR_RULE,
        search={"fdr": HDPR["fdr"], "run": HDPR.get("run"), "fixed": HDPR.get("search_fixed")},
        given=users_inputs(HDPR_FILES.get("identifications", []), HDPR_FILES.get("spectra", [])),
        code=script_hash("hdpr/evaluate_hdpr"),
    script:
        "../../scripts/hdpr/evaluate_hdpr.py"


rule list_hdpr_exclusions:
    input:
        **HDPR_FIT,
    output:
        csv="results/hdpr/charge_{charge}/exclusion.csv",
        figure=multiext("results/hdpr/charge_{charge}/windows", ".tsv", ".pdf", ".png"),
    log:
        "results/logs/list_hdpr_exclusions/{charge}.log",
    wildcard_constraints:
        charge=r"\d+",
    conda:
        "../../../envs/hdpr.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        settings=HDPR_RULE,
        exclusion={key: HDPR["exclusion"][key] for key in ("min_mz", "max_mz", "layout")},
        code=script_hash("hdpr/list_hdpr_exclusions"),
    script:
        "../../scripts/hdpr/list_hdpr_exclusions.py"
