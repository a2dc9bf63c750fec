# From the runs' results to the study's tables. reruns.smk explains their params.


rule collect_csds:
    """Merge fractions, and write one table of all CSDs, one of the merged runs, and Table 1."""
    input:
        csds=of_every_run("csd.tsv"),
        summaries=of_every_run("summary.json"),
    output:
        csds="results/work/csds.parquet",
        csds_text="results/tables/csds.tsv",
        runs="results/tables/runs.tsv",
        dataset="results/tables/dataset.tsv",
    log:
        "results/logs/collect_csds.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, per_input_mb=30),
        runtime=minutes(120),
    params:
        runs=list(STUDY.runs),
        merged={name: merged._asdict() for name, merged in STUDY.merged.items()},
        code=script_hash("collect_csds"),
        upstream=params_of_every_run(),
    script:
        "../scripts/collect_csds.py"


rule compare_runs:
    """Compare each two runs that share enough peptides, and each run with the rest of its source.

    Two runs' error is the mean total variation between their CSDs, before and after a batch
    correction. A run's excess charging is how far its charge ratios lie above its source's mean.
    """
    input:
        csds="results/work/csds.parquet",
        runs="results/tables/runs.tsv",
    output:
        run_errors="results/tables/run_errors.tsv",
        excess_charging="results/tables/excess_charging.tsv",
    log:
        "results/logs/compare_runs.log",
    conda:
        "../../envs/analysis.yaml"
    threads: analysis_threads(most=4)
    resources:
        mem_mb=memory(1000, per_input_mb=20),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("analysis.min_common_peptides"),
        code=script_hash("compare_runs"),
        upstream=after(rules.collect_csds),
    script:
        "../scripts/compare_runs.py"


rule fit_trends:
    """Fit monotonic trends of mean charge in mass, for the representative runs."""
    input:
        csds="results/work/csds.parquet",
        runs="results/tables/runs.tsv",
    output:
        trends="results/tables/trends.tsv",
    log:
        "results/logs/fit_trends.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, per_input_mb=20),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of(
            "analysis.representative_runs",
            "analysis.min_trend_peptides",
            "analysis.trend_splines",
            "analysis.trend_smoothing",
        ),
        code=script_hash("fit_trends"),
        upstream=after(rules.collect_csds),
    script:
        "../scripts/fit_trends.py"


rule regress_regions:
    """Fit the four regions' logistic regressions, for every merged run."""
    input:
        csds="results/work/csds.parquet",
    output:
        regions="results/tables/regions.tsv",
        coefficients="results/work/coefficients.parquet",
    log:
        "results/logs/regress_regions.log",
    priority: 1  # adjust_for_mass waits for it
    conda:
        "../../envs/analysis.yaml"
    threads: analysis_threads(most=8)
    resources:
        mem_mb=memory(2000, per_input_mb=40),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("analysis.region_penalty", "analysis.thin_region_peptides"),
        runs=list(STUDY.merged),
        code=script_hash("regress_regions"),
        upstream=after(rules.collect_csds),
    script:
        "../scripts/regress_regions.py"


rule adjust_for_mass:
    """Take the trend in residue mass out of the coefficients."""
    input:
        coefficients="results/work/coefficients.parquet",
    output:
        basicity="results/tables/basicity.tsv",
    log:
        "results/logs/adjust_for_mass.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(800),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("analysis.huber_delta"),
        code=script_hash("adjust_for_mass"),
        upstream=after(rules.regress_regions),
    script:
        "../scripts/adjust_for_mass.py"


rule measure_fluctuations:
    """Correlate the charging of co-eluting peptides from scan to scan."""
    input:
        runs="results/tables/runs.tsv",
        scans=of_every_run("scans.parquet"),
    output:
        fluctuations="results/tables/fluctuations.tsv",
        pairs="results/tables/fluctuation_pairs.tsv",
        traces="results/tables/fluctuation_traces.tsv",
    log:
        "results/logs/measure_fluctuations.log",
    conda:
        "../../envs/analysis.yaml"
    threads: analysis_threads(most=8)
    resources:
        mem_mb=memory(2000, per_input_mb=80, largest_only=True),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of(
            "analysis.min_shared_scans", "analysis.thin_run_pairs", "analysis.fluctuation_pair"
        ),
        runs=list(STUDY.runs),
        members=[merged.members for merged in STUDY.merged.values()],
        code=script_hash("measure_fluctuations"),
        upstream=after(rules.collect_csds),
    script:
        "../scripts/measure_fluctuations.py"
