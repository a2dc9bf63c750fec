# From the runs to the study's tables.

MERGED = "results/work/merged/{merged}"


rule merge_fractions:
    """Average each peptide's CSDs over the fractions of a sample."""
    input:
        csds=lambda w: members(w, "csd.tsv"),
        summaries=lambda w: members(w, "summary.json"),
    output:
        csds=f"{MERGED}/csds.parquet",
        description=f"{MERGED}/run.json",
    log:
        "results/logs/merge_fractions/{merged}.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(500, 10),
    params:
        description=lambda w: STUDY.merged[w.merged].description,
        code=code_hash("analysis/dataset.py", "csd.py"),
    script:
        "../scripts/merge_fractions.py"


rule collect_csds:
    """One table of all CSDs, one of the merged runs, and Table 1."""
    input:
        csds=expand(f"{MERGED}/csds.parquet", merged=STUDY.merged),
        descriptions=expand(f"{MERGED}/run.json", merged=STUDY.merged),
    output:
        **study_tables("csds", "runs", "dataset"),
        csds_text="results/tables/csds.tsv",
    log:
        "results/logs/collect_csds.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 30),
    params:
        order=list(STUDY.merged),
        code=code_hash("analysis/dataset.py"),
    script:
        "../scripts/collect_csds.py"


rule compare_runs:
    """The error matrix, with a batch correction for every pair."""
    input:
        **study_tables("csds", "runs"),
    output:
        **study_tables("run_errors"),
    log:
        "results/logs/compare_runs.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 4
    resources:
        mem_mb=memory(1000, 20),
    params:
        min_common=ANALYSIS["min_common_peptides"],
        code=code_hash("analysis/errors.py"),
    script:
        "../scripts/compare_runs.py"


rule fit_trends:
    """Monotonic trends of mean charge in mass, for the representative runs."""
    input:
        **study_tables("csds", "runs"),
    output:
        **study_tables("trends"),
    log:
        "results/logs/fit_trends.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 20),
    params:
        analysis=pick(
            ANALYSIS,
            "trend_splines",
            "trend_smoothing",
            "min_trend_peptides",
            "representative_runs",
        ),
        code=code_hash("analysis/trends.py", "analysis/choices.py"),
    script:
        "../scripts/fit_trends.py"


rule regress_regions:
    """The four regions' logistic regressions."""
    input:
        csds=f"{MERGED}/csds.parquet",
    output:
        coefficients=f"{MERGED}/coefficients.parquet",
        regions=f"{MERGED}/regions.parquet",
    log:
        "results/logs/regress_regions/{merged}.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 50),
    params:
        analysis=pick(ANALYSIS, "region_penalty", "thin_region_peptides"),
        code=code_hash("analysis/basicity.py"),
    script:
        "../scripts/regress_regions.py"


rule adjust_for_mass:
    """Take the trend in residue mass out of the coefficients."""
    input:
        coefficients=expand(f"{MERGED}/coefficients.parquet", merged=STUDY.merged),
        regions=expand(f"{MERGED}/regions.parquet", merged=STUDY.merged),
    output:
        **study_tables("basicity", "regions"),
    log:
        "results/logs/adjust_for_mass.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(800),
    params:
        delta=ANALYSIS["huber_delta"],
        code=code_hash("analysis/basicity.py"),
    script:
        "../scripts/adjust_for_mass.py"


rule measure_excess_charging:
    """Each run's charging against its source's mean."""
    input:
        **study_tables("csds", "runs"),
    output:
        **study_tables("excess_charging"),
    log:
        "results/logs/measure_excess_charging.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 20),
    params:
        code=code_hash("analysis/excess.py"),
    script:
        "../scripts/measure_excess_charging.py"


rule measure_fluctuations:
    """Correlate the charging of co-eluting peptides from scan to scan."""
    input:
        scans=lambda w: members(w, "scans.parquet"),
    output:
        pairs=f"{MERGED}/pairs.parquet",
        traces=f"{MERGED}/traces.parquet",
    log:
        "results/logs/measure_fluctuations/{merged}.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 40, largest=True),
    params:
        runs=lambda w: STUDY.merged[w.merged].members,
        analysis=pick(ANALYSIS, "min_shared_scans", "fluctuation_pair"),
        code=code_hash("analysis/fluctuations.py"),
    script:
        "../scripts/measure_fluctuations.py"


rule collect_fluctuations:
    """Every run's pairs, and their medians."""
    input:
        **study_tables("runs"),
        pairs=expand(f"{MERGED}/pairs.parquet", merged=STUDY.merged),
        traces=expand(f"{MERGED}/traces.parquet", merged=STUDY.merged),
    output:
        **study_tables("fluctuations", "fluctuation_pairs", "fluctuation_traces"),
    log:
        "results/logs/collect_fluctuations.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 20),
    params:
        thin=ANALYSIS["thin_run_pairs"],
        code=code_hash("analysis/fluctuations.py"),
    script:
        "../scripts/collect_fluctuations.py"
