# Sequencing peptide mixtures from 2D MS/MS. docs/msn.md describes the settings and the results.


include: "msn_common.smk"


rule msn:
    """Make everything that the msn section of the configuration asks for."""
    input:
        msn_targets(),


rule simulate_msn_mixture:
    """Simulate the 2D spectrum of a mixture of the named peptides, with low noise."""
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
    """Share a 2D spectrum's ions among its peptides, and sequence each of them."""
    input:
        spectrum=msn_spectrum_table,
    output:
        signals="results/msn/spectra/{spectrum}/signals.tsv",
        members="results/msn/spectra/{spectrum}/members.tsv",
        trees="results/msn/spectra/{spectrum}/trees.tsv",
        paths="results/msn/spectra/{spectrum}/paths.tsv",
        stairsteps="results/msn/spectra/{spectrum}/stairsteps.tsv",
        sequences="results/msn/spectra/{spectrum}/sequences.tsv",
        summary="results/msn/spectra/{spectrum}/summary.json",
    log:
        "results/logs/analyse_msn_spectrum/{spectrum}.log",
    conda:
        "../../../envs/msn.yaml"
    resources:
        mem_mb=2000,
    params:
        ions=lambda wildcards: MSN["spectra"][wildcards.spectrum].get("ions", []),
        min_intensity=MSN["min_intensity"],
        method=MSN["method"],
        t1=MSN.get("t1"),
        t2=MSN.get("t2"),
        paths=MSN["paths"],
        top=MSN["top"],
        modifications=MSN["modifications"],
        shifts=MSN["shifts"],
        given=lambda wildcards: users_inputs(msn_spectrum_table(wildcards)),
        code=script_hash("msn/analyse_msn_spectrum"),
    script:
        "../../scripts/msn/analyse_msn_spectrum.py"


rule plot_msn_spectrum:
    """Draw the best paths on the spectrum, and a fragmentation tree for each molecular ion."""
    input:
        signals="results/msn/spectra/{spectrum}/signals.tsv",
        members="results/msn/spectra/{spectrum}/members.tsv",
        trees="results/msn/spectra/{spectrum}/trees.tsv",
        stairsteps="results/msn/spectra/{spectrum}/stairsteps.tsv",
        summary="results/msn/spectra/{spectrum}/summary.json",
        # These two are not drawn, but belong to the finished analysis.
        paths="results/msn/spectra/{spectrum}/paths.tsv",
        sequences="results/msn/spectra/{spectrum}/sequences.tsv",
    output:
        # A folder, because the molecular ions may be unknown before the analysis.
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
    """Measure the partition's precision and recall on simulated mixtures."""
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
    """Draw the partition's precision against its recall, as in the paper's Figure 3."""
    input:
        curves="results/msn/evaluation/curves.tsv",
        thresholds="results/msn/evaluation/thresholds.tsv",
    output:
        pdf="results/msn/evaluation/precision_recall.pdf",
        png="results/msn/evaluation/precision_recall.png",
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
