# From the runs to the study's tables.

MERGED = "results/work/merged/{merged}"


rule collect_csds:
    """Merge fractions: one table of all CSDs, one of the merged runs, and Table 1."""
    input:
        run_files("csd.tsv") + run_files("summary.json"),
    output:
        **study_tables("csds", "runs", "dataset"),
        csds_text="results/tables/csds.tsv",
    log:
        "results/logs/collect_csds.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        **needs(1000, 30),
    params:
        recipe=recipe("collect_csds"),
        merged={name: tuple(run) for name, run in STUDY.merged.items()},
    script:
        "../scripts/collect_csds.py"


rule compare_runs:
    """The error matrix with a batch correction for every pair, and each run's excess charging."""
    input:
        **study_tables("csds", "runs"),
    output:
        **study_tables("run_errors", "excess_charging"),
    log:
        "results/logs/compare_runs.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 4
    resources:
        **needs(1000, 20),
    params:
        recipe=recipe("compare_runs"),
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
        **needs(1000, 20),
    params:
        recipe=recipe("fit_trends"),
    script:
        "../scripts/fit_trends.py"


rule regress_regions:
    """The four regions' logistic regressions."""
    input:
        csds=lambda w: run_files("csd.tsv", members(w)),
    output:
        coefficients=f"{MERGED}/coefficients.parquet",
        regions=f"{MERGED}/regions.parquet",
    log:
        "results/logs/regress_regions/{merged}.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        **needs(1000, 50),
    params:
        recipe=recipe("regress_regions"),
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
        **needs(800),
    params:
        recipe=recipe("adjust_for_mass"),
    script:
        "../scripts/adjust_for_mass.py"


rule measure_fluctuations:
    """Correlate the charging of co-eluting peptides from scan to scan."""
    input:
        scans=lambda w: run_files("scans.parquet", members(w)),
    output:
        pairs=f"{MERGED}/pairs.parquet",
        traces=f"{MERGED}/traces.parquet",
    log:
        "results/logs/measure_fluctuations/{merged}.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        **needs(1000, 40, largest=True),
    params:
        recipe=recipe("measure_fluctuations"),
        runs=members,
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
        **needs(1000, 20),
    params:
        recipe=recipe("collect_fluctuations"),
    script:
        "../scripts/collect_fluctuations.py"
