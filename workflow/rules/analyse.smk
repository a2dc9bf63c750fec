# From the runs to the study's tables.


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
    threads: threads_for_study(4)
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
    """The four regions' logistic regressions, for every merged run."""
    input:
        **study_tables("csds"),
    output:
        **study_tables("regions"),
        coefficients="results/work/coefficients.parquet",
    log:
        "results/logs/regress_regions.log",
    priority: 1  # adjust_for_mass waits for it
    conda:
        "../../envs/analysis.yaml"
    threads: threads_for_study(8)
    resources:
        **needs(2000, 40),
    params:
        recipe=recipe("regress_regions"),
        runs=list(STUDY.merged),
    script:
        "../scripts/regress_regions.py"


rule adjust_for_mass:
    """Take the trend in residue mass out of the coefficients."""
    input:
        coefficients="results/work/coefficients.parquet",
    output:
        **study_tables("basicity"),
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
        **study_tables("runs"),
        scans=run_files("scans.parquet"),
    output:
        **study_tables("fluctuations", "fluctuation_pairs", "fluctuation_traces"),
    log:
        "results/logs/measure_fluctuations.log",
    conda:
        "../../envs/analysis.yaml"
    threads: threads_for_study(8)
    resources:
        **needs(2000, 80, largest=True),
    params:
        recipe=recipe("measure_fluctuations"),
        runs=[run for merged in STUDY.merged.values() for run in merged.members],
    script:
        "../scripts/measure_fluctuations.py"
