# The per-run steps. Each takes only its own thresholds, so a change reruns it and what follows.

WORK = "results/work/runs/{run}"
EXTRACTED_HERE = one_of(STUDY.spectra)
PUBLISHED = METHOD == "published"
# Without it, every first job of a new install would compile the same kernels at once.
KERNELS = ancient("results/work/kernels.txt")


rule compile_kernels:
    output:
        "results/work/kernels.txt",
    log:
        "results/logs/compile_kernels.log",
    priority: 2
    conda:
        "../../envs/spectra.yaml"
    resources:
        mem_mb=memory(1000),
    script:
        "../scripts/compile_kernels.py"


rule convert_spectra:
    """Keep the full, positive, high-resolution MS1 scans, as centroids."""
    input:
        spectra=lambda w: STUDY.spectra[w.run],
        kernels=KERNELS,
    output:
        ms1=f"{WORK}/ms1.arrow",
    log:
        "results/logs/convert_spectra/{run}.log",
    benchmark:
        "results/benchmarks/convert_spectra/{run}.tsv"
    priority: 1  # ahead of more downloads, so that raw files can be dropped early
    conda:
        "../../envs/spectra.yaml"
    threads: 2
    resources:
        mem_mb=memory(1000, 1.5),
    params:
        centroiding=SETTINGS["centroiding"],
        code=step_code("convert"),
    script:
        "../scripts/convert_spectra.py"


rule select_targets:
    """Give each identified peptide its elution window and isotope envelope."""
    input:
        ms1=f"{WORK}/ms1.arrow",
        rows=lambda w: STUDY.identifications[w.run],
    output:
        targets=f"{WORK}/targets.npz",
    log:
        "results/logs/select_targets/{run}.log",
    benchmark:
        "results/benchmarks/select_targets/{run}.tsv"
    conda:
        "../../envs/extraction.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, 2),
    params:
        raw_file=lambda w: STUDY.raw_file(w.run),
        windows=SETTINGS["windows"],
        q_value=SETTINGS["identifications"]["q_value"],
        code=step_code("targets"),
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
    threads: 1
    resources:
        mem_mb=memory(800, 2),
    params:
        settings=pick(SETTINGS, "method", *["calibration"] * PUBLISHED),
        code=step_code(f"calibrate {METHOD}"),
    script:
        "../scripts/calibrate_scans.py"


rule extract_readings:
    """In every scan of a peptide's window, read each charge as present, absent or ambiguous."""
    input:
        ms1=f"{WORK}/ms1.arrow",
        targets=f"{WORK}/targets.npz",
        calibration=f"{WORK}/calibration.npz",
    output:
        readings=f"{WORK}/readings.npz",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/extract_readings/{run}.log",
    benchmark:
        "results/benchmarks/extract_readings/{run}.tsv"
    wildcard_constraints:
        run=EXTRACTED_HERE,
    conda:
        "../../envs/extraction.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, 2),
    params:
        settings=pick(
            SETTINGS, "method", *(["calibration", "extraction"] if PUBLISHED else ["adaptive"])
        ),
        code=step_code(f"extract {METHOD}"),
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
        run=EXTRACTED_HERE,
    conda:
        "../../envs/extraction.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, 1),
    params:
        settings=pick(
            SETTINGS,
            *("method", "centroiding", "identifications", "windows"),
            *(["calibration", "extraction"] if PUBLISHED else ["adaptive"]),
        ),
        code=step_code(f"aggregate {METHOD}"),
    script:
        "../scripts/aggregate_csds.py"


rule import_extracted:
    """Read a run that Xu et al.'s own program has extracted."""
    input:
        files=lambda w: STUDY.extracted_files(w.run),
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
        run=one_of(STUDY.extracted),
    conda:
        "../../envs/extraction.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, 10),
    params:
        folder=lambda w: STUDY.extracted[w.run],
        code=step_code("import"),
    script:
        "../scripts/import_extracted.py"


rule csds:
    """Only the per-run results."""
    input:
        expand("results/runs/{run}/csd.tsv", run=STUDY.rows),
