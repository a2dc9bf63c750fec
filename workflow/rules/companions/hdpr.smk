# The half decimal place rule. docs/hdpr.md describes the settings and the results.


include: "hdpr_common.smk"


rule hdpr:
    """Make everything that the hdpr section of the configuration asks for."""
    input:
        hdpr_targets(),


rule simulate_hdpr:
    """Simulate a proteome, a run and a search, to stand in when the user names no file."""
    output:
        fasta="results/hdpr/simulated/simulated.fasta",
        spectra="results/hdpr/simulated/simulated.mgf",
        identifications="results/hdpr/simulated/simulated.pepXML",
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
    """Fit the denominator and the tolerances to a proteome, and draw the paper's Figures 1 to 3."""
    input:
        fasta=HDPR_FASTA,
    output:
        summary="results/hdpr/fit.json",
        denominators=multiext("results/hdpr/figures/denominators", ".pdf", ".png", ".tsv"),
        histograms=multiext("results/hdpr/figures/histograms", ".pdf", ".png", ".tsv"),
        mantissas=multiext("results/hdpr/figures/mantissas", ".pdf", ".png", ".tsv"),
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
        given=users_inputs(HDPR_FASTA),
        code=script_hash("hdpr/fit_hdpr"),
    script:
        "../../scripts/hdpr/fit_hdpr.py"


rule filter_hdpr:
    """Keep the spectra of an MGF whose precursors look like peptides."""
    input:
        fit=HDPR_FIT,
        spectra=HDPR_SPECTRA,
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
        tolerance=HDPR["tolerance"],
        unit=HDPR["unit"],
        denominator=HDPR.get("denominator"),
        given=users_inputs(HDPR_SPECTRA),
        code=script_hash("hdpr/filter_hdpr"),
    script:
        "../../scripts/hdpr/filter_hdpr.py"


rule evaluate_hdpr:
    """Tabulate and draw what each filter would have lost and could have gained in a search."""
    input:
        fit=HDPR_FIT,
        identifications=HDPR_IDENTIFICATIONS,
        spectra=HDPR_SPECTRA,
    output:
        table="results/hdpr/figures/gains.tsv",
        figure=multiext("results/hdpr/figures/gains", ".pdf", ".png"),
    log:
        "results/logs/evaluate_hdpr.log",
    conda:
        "../../../envs/hdpr.yaml"
    resources:
        mem_mb=4000,
    params:
        tolerance=HDPR["tolerance"],
        unit=HDPR["unit"],
        denominator=HDPR.get("denominator"),
        fdr=HDPR["fdr"],
        run=HDPR.get("run"),
        search_fixed=HDPR.get("search_fixed"),
        given=users_inputs(HDPR_IDENTIFICATIONS, HDPR_SPECTRA),
        code=script_hash("hdpr/evaluate_hdpr"),
    script:
        "../../scripts/hdpr/evaluate_hdpr.py"


rule list_hdpr_exclusions:
    """Write the m/z windows that the rule rejects at one charge, and draw the first few."""
    input:
        fit=HDPR_FIT,
    output:
        csv="results/hdpr/charge_{charge}/exclusion.csv",
        table="results/hdpr/charge_{charge}/windows.tsv",
        figure=multiext("results/hdpr/charge_{charge}/windows", ".pdf", ".png"),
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
        tolerance=HDPR["tolerance"],
        unit=HDPR["unit"],
        denominator=HDPR.get("denominator"),
        min_mz=HDPR["exclusion"]["min_mz"],
        max_mz=HDPR["exclusion"]["max_mz"],
        layout=HDPR["exclusion"]["layout"],
        code=script_hash("hdpr/list_hdpr_exclusions"),
    script:
        "../../scripts/hdpr/list_hdpr_exclusions.py"
