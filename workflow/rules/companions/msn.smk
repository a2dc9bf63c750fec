from pepcharge.companions.msn.section import MsnSection
from pepcharge.companions.msn.outputs import TABLES as MSN_TABLES

MSN = companion_config("msn", MsnSection)
MSN_TABLE = {
    name: entry.get("table", f"results/msn/simulations/{name}/simulated_spectrum.tsv")
    for name, entry in MSN["spectra"].items()
}
MSN_TARGETS = expand("results/msn/spectra/{spectrum}/figures", spectrum=MSN_TABLE)
if MSN["evaluation_samples"]:
    MSN_TARGETS.append("results/msn/evaluation/precision_recall.pdf")


rule msn:
    input:
        MSN_TARGETS,


rule simulate_msn_mixture:
    output:
        spectrum="results/msn/simulations/{spectrum}/simulated_spectrum.tsv",
        truth="results/msn/simulations/{spectrum}/simulated_truth.tsv",
    log:
        "results/logs/simulate_msn_mixture/{spectrum}.log",
    conda:
        "../../../envs/msn.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        peptides=lambda wildcards: MSN["spectra"][wildcards.spectrum]["simulate"],
        seed=MSN["seed"],
        code=script_hash("msn/simulate_msn_mixture"),
    script:
        "../../scripts/msn/simulate_msn_mixture.py"


rule analyse_msn_spectrum:
    input:
        spectrum=lambda wildcards: MSN_TABLE[wildcards.spectrum],
    output:
        tables=expand("results/msn/spectra/{{spectrum}}/{table}.tsv", table=MSN_TABLES),
        summary="results/msn/spectra/{spectrum}/summary.json",
    log:
        "results/logs/analyse_msn_spectrum/{spectrum}.log",
    conda:
        "../../../envs/msn.yaml"
    resources:
        mem_mb=2000,
    params:
        ions=lambda wildcards: MSN["spectra"][wildcards.spectrum].get("ions", []),
        settings={key: MSN.get(key) for key in ("method", "t1", "t2", "paths", "top")},
        min_intensity=MSN["min_intensity"],
        modifications=MSN["modifications"],
        shifts=MSN["shifts"],
        given=lambda wildcards: users_inputs(MSN_TABLE[wildcards.spectrum]),
        code=script_hash("msn/analyse_msn_spectrum"),
    script:
        "../../scripts/msn/analyse_msn_spectrum.py"


rule plot_msn_spectrum:
    input:
        tables=rules.analyse_msn_spectrum.output.tables,
        summary=rules.analyse_msn_spectrum.output.summary,
    output:
        figures=directory("results/msn/spectra/{spectrum}/figures"),
    log:
        "results/logs/plot_msn_spectrum/{spectrum}.log",
    conda:
        "../../../envs/msn.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        code=script_hash("msn/plot_msn_spectrum"),
    script:
        "../../scripts/msn/plot_msn_spectrum.py"


rule evaluate_msn_partition:
    output:
        curves="results/msn/evaluation/curves.tsv",
        thresholds="results/msn/evaluation/thresholds.tsv",
    log:
        "results/logs/evaluate_msn_partition.log",
    conda:
        "../../../envs/msn.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        samples=MSN["evaluation_samples"],
        seed=MSN["seed"],
        code=script_hash("msn/evaluate_msn_partition"),
    script:
        "../../scripts/msn/evaluate_msn_partition.py"


rule plot_msn_evaluation:
    input:
        curves=rules.evaluate_msn_partition.output.curves,
        thresholds=rules.evaluate_msn_partition.output.thresholds,
    output:
        figure=multiext("results/msn/evaluation/precision_recall", ".pdf", ".png"),
    log:
        "results/logs/plot_msn_evaluation.log",
    conda:
        "../../../envs/msn.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        code=script_hash("msn/plot_msn_evaluation"),
    script:
        "../../scripts/msn/plot_msn_evaluation.py"
