# The per-run steps.

WORK = "results/work/runs/{run}"


rule convert_spectra:
    """Keep the full, positive, high-resolution MS1 scans, as centroids."""
    input:
        spectra=lambda w: STUDY.spectra[w.run],
    output:
        ms1=f"{WORK}/ms1.arrow",
    log:
        "results/logs/convert_spectra/{run}.log",
    benchmark:
        "results/benchmarks/convert_spectra/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.to_convert),
    priority: 1  # ahead of more downloads, so that raw files can be dropped early
    conda:
        "../../envs/spectra.yaml"
    threads: spare_threads(len(STUDY.to_convert) + len(STUDY.result_files), 2)
    resources:
        **needs(1000, 1.5),
    params:
        recipe=recipe("convert_spectra"),
        in_place_of=lambda w: list(STUDY.stand_ins.get(w.run, [])),
    script:
        "../scripts/convert_spectra.py"


rule select_targets:
    """Give each identified peptide its elution window and isotope envelope."""
    input:
        ms1=f"{WORK}/ms1.arrow",
        rows=lambda w: f"results/work/identifications/{STUDY.identifications[w.run]}.parquet",
    output:
        targets=f"{WORK}/targets.npz",
    log:
        "results/logs/select_targets/{run}.log",
    benchmark:
        "results/benchmarks/select_targets/{run}.tsv"
    conda:
        "../../envs/extraction.yaml"
    threads: spare_threads(len(STUDY.rows), 2)
    resources:
        **needs(1000, 2),
    params:
        recipe=recipe("select_targets"),
        raw_file=lambda w: STUDY.raw_file(w.run),
    script:
        "../scripts/select_targets.py"


rule calibrate_scans:
    """Correct each scan's m/z by the error of the identified ions."""
    input:
        ms1=f"{WORK}/ms1.arrow",
        targets=f"{WORK}/targets.npz",
    output:
        calibration=f"{WORK}/calibration.npz",
    log:
        "results/logs/calibrate_scans/{run}.log",
    benchmark:
        "results/benchmarks/calibrate_scans/{run}.tsv"
    conda:
        "../../envs/extraction.yaml"
    threads: spare_threads(len(STUDY.rows), 2)
    resources:
        **needs(800, 2),
    params:
        recipe=recipe("calibrate_scans"),
    script:
        "../scripts/calibrate_scans.py"


rule trace_mobility:
    """For the adaptive method: each peptide's mobility peaks, from all detector events."""
    input:
        spectra=lambda w: STUDY.spectra[w.run],
        ms1=f"{WORK}/ms1.arrow",
        targets=f"{WORK}/targets.npz",
        calibration=f"{WORK}/calibration.npz",
    output:
        mobility=f"{WORK}/mobility.npz",
    log:
        "results/logs/trace_mobility/{run}.log",
    benchmark:
        "results/benchmarks/trace_mobility/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.to_trace),
    priority: 1
    conda:
        "../../envs/spectra.yaml"
    threads: 2
    resources:
        **needs(3000),
    params:
        recipe=recipe("trace_mobility"),
    script:
        "../scripts/trace_mobility.py"


rule extract_readings:
    """In every scan of a peptide's window, read each charge as present, absent or ambiguous."""
    input:
        ms1=f"{WORK}/ms1.arrow",
        targets=f"{WORK}/targets.npz",
        calibration=f"{WORK}/calibration.npz",
        mobility=lambda w: (
            [f"results/work/runs/{w.run}/mobility.npz"] if w.run in STUDY.traced else []
        ),
    output:
        readings=f"{WORK}/readings.npz",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/extract_readings/{run}.log",
    benchmark:
        "results/benchmarks/extract_readings/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.with_jobs(STUDY.spectra)),
    conda:
        "../../envs/extraction.yaml"
    threads: spare_threads(len(STUDY.rows), 2)
    resources:
        **needs(1000, 2),
    params:
        recipe=recipe("extract_readings"),
    script:
        "../scripts/extract_readings.py"


rule aggregate_csds:
    """Combine each peptide's scans into one charge state distribution."""
    input:
        ms1=f"{WORK}/ms1.arrow",
        targets=f"{WORK}/targets.npz",
        calibration=f"{WORK}/calibration.npz",
        readings=f"{WORK}/readings.npz",
    output:
        csd="results/runs/{run}/csd.tsv",
        left_out="results/runs/{run}/left_out.tsv",
        summary="results/runs/{run}/summary.json",
    log:
        "results/logs/aggregate_csds/{run}.log",
    benchmark:
        "results/benchmarks/aggregate_csds/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.with_jobs(STUDY.spectra)),
    conda:
        "../../envs/extraction.yaml"
    resources:
        **needs(800, 1),
    params:
        recipe=recipe("aggregate_csds"),
        defaults=RunSettings().model_dump(),
    script:
        "../scripts/aggregate_csds.py"


rule import_extracted:
    """Read a run that Xu et al.'s own program has extracted."""
    input:
        files=lambda w: extracted_files(Path(STUDY.extracted[w.run])),
    output:
        csd="results/runs/{run}/csd.tsv",
        left_out="results/runs/{run}/left_out.tsv",
        summary="results/runs/{run}/summary.json",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/import_extracted/{run}.log",
    benchmark:
        "results/benchmarks/import_extracted/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.with_jobs(STUDY.extracted)),
    conda:
        "../../envs/extraction.yaml"
    resources:
        **needs(800, 10),
    params:
        recipe=recipe("import_extracted"),
        folder=lambda w: STUDY.extracted[w.run],
    script:
        "../scripts/import_extracted.py"


rule sum_quantities:
    """Censored CSDs, from the MS1 intensities in a run's search results."""
    input:
        rows=lambda w: f"results/work/identifications/{STUDY.identifications[w.run]}.parquet",
    output:
        csd="results/runs/{run}/csd.tsv",
        left_out="results/runs/{run}/left_out.tsv",
        summary="results/runs/{run}/summary.json",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/sum_quantities/{run}.log",
    benchmark:
        "results/benchmarks/sum_quantities/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.with_jobs(STUDY.quantified)),
    conda:
        "../../envs/extraction.yaml"
    resources:
        **needs(800, 5),
    params:
        recipe=recipe("sum_quantities"),
        raw_file=lambda w: STUDY.raw_file(w.run),
        name_stated=lambda w: bool(STUDY.rows[w.run]["raw_file"]),
        shared=lambda w: STUDY.shares_quantities(w.run),
    script:
        "../scripts/sum_quantities.py"


rule csds:
    """Only the per-run results."""
    input:
        run_files("csd.tsv") + run_files("scans.parquet") + run_files("left_out.tsv"),
