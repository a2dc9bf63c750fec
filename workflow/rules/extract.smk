# The per-run steps, from spectra to results/runs/{run}/csd.tsv. Each script calls one of the
# functions that pepcharge/extraction/pipeline.py calls in a row for `pepcharge extract`.
# reruns.smk explains their params.
#
# The sections `calibration` and `extraction` are the published method's, and `adaptive` and
# `mobility` the adaptive method's. `SETTINGS.values_of` leaves out those of the method not in use.

from pepcharge.extraction.recipes import CONVERSION_VERSION
from pepcharge.study.locating import extracted_files

CONVERSIONS_TO_DO = len(STUDY.spectra) - len(STUDY.reused.conversions)


rule convert_spectra:
    """Keep the full, positive, high-resolution MS1 scans, as centroids."""
    input:
        spectra=lambda w: STUDY.spectra[w.run],
    output:
        ms1="results/work/runs/{run}/ms1.arrow",
    log:
        "results/logs/convert_spectra/{run}.log",
    benchmark:
        "results/benchmarks/convert_spectra/{run}.tsv"
    wildcard_constraints:
        # Spectra are not downloaded or asked for again while their stored conversion is right.
        run=one_of(STUDY.spectra, unless=STUDY.reused.conversions),
    priority: 1  # ahead of more downloads, so that raw files can be deleted early
    conda:
        "../../envs/spectra.yaml"
    threads: spare_threads(CONVERSIONS_TO_DO + len(STUDY.search_results), most=2)
    resources:
        mem_mb=memory(1000, per_input_mb=1.5),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("centroiding"),
        # The URL or accession that the sheet asks for, which is empty for a local file.
        wanted=lambda w: STUDY.remote_spectra(w.run),
        fingerprint=lambda w: STUDY.fingerprint(w.run, "spectra"),
        # An edit of the code converts nothing again, until this version is raised by hand.
        code=CONVERSION_VERSION,
    script:
        "../scripts/convert_spectra.py"


rule select_targets:
    """Give each identified peptide its elution window and isotope envelope."""
    input:
        ms1="results/work/runs/{run}/ms1.arrow",
        rows=parsed_identifications,
    output:
        targets="results/work/runs/{run}/targets.npz",
    log:
        "results/logs/select_targets/{run}.log",
    benchmark:
        "results/benchmarks/select_targets/{run}.tsv"
    conda:
        "../../envs/extraction.yaml"
    threads: spare_threads(len(STUDY.runs), most=2)
    resources:
        mem_mb=memory(1000, per_input_mb=2),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("windows"),
        raw_file=lambda w: STUDY.runs[w.run].raw_file,
        code=script_hash("select_targets"),
        upstream=after(rules.convert_spectra),
        upstream_rows=params_of_identifications,
    script:
        "../scripts/select_targets.py"


rule calibrate_scans:
    """Correct each scan's m/z by the error of the identified ions."""
    input:
        ms1="results/work/runs/{run}/ms1.arrow",
        targets="results/work/runs/{run}/targets.npz",
    output:
        calibration="results/work/runs/{run}/calibration.npz",
    log:
        "results/logs/calibrate_scans/{run}.log",
    benchmark:
        "results/benchmarks/calibrate_scans/{run}.tsv"
    conda:
        "../../envs/extraction.yaml"
    threads: spare_threads(len(STUDY.runs), most=2)
    resources:
        mem_mb=memory(800, per_input_mb=2),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("method", "calibration"),
        code=script_hash("calibrate_scans"),
        upstream=after(rules.select_targets),
    script:
        "../scripts/calibrate_scans.py"


rule trace_mobility:
    """For the adaptive method, find each peptide's mobility peaks among all detector events."""
    input:
        spectra=lambda w: STUDY.spectra[w.run],
        ms1="results/work/runs/{run}/ms1.arrow",
        targets="results/work/runs/{run}/targets.npz",
        calibration="results/work/runs/{run}/calibration.npz",
    output:
        mobility="results/work/runs/{run}/mobility.npz",
    log:
        "results/logs/trace_mobility/{run}.log",
    benchmark:
        "results/benchmarks/trace_mobility/{run}.tsv"
    wildcard_constraints:
        # Spectra are not downloaded or asked for again while their stored tracing is right.
        run=one_of(STUDY.spectra, unless=STUDY.reused.tracings),
    priority: 1
    conda:
        "../../envs/spectra.yaml"
    threads: 2
    resources:
        mem_mb=memory(3000),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("mobility"),
        code=script_hash("trace_mobility"),
        upstream=after(rules.calibrate_scans),
    script:
        "../scripts/trace_mobility.py"


rule extract_readings:
    """Read the intensity of each of a peptide's charges, in every scan of its window.

    The published method calls a charge present, absent or ambiguous, and the adaptive method grades
    it. With traced mobility, this rule instead decides which mobility peaks are the peptide's own.
    """
    input:
        ms1="results/work/runs/{run}/ms1.arrow",
        targets="results/work/runs/{run}/targets.npz",
        calibration="results/work/runs/{run}/calibration.npz",
        mobility=branch(
            lambda w: w.run in STUDY.runs_needing_tracing,
            then="results/work/runs/{run}/mobility.npz",
        ),
    output:
        readings="results/work/runs/{run}/readings.npz",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/extract_readings/{run}.log",
    benchmark:
        "results/benchmarks/extract_readings/{run}.tsv"
    wildcard_constraints:
        # A run that can no longer be made, as its input is gone, keeps its finished results.
        run=one_of(STUDY.spectra, unless=STUDY.reused.finished_runs),
    conda:
        "../../envs/extraction.yaml"
    threads: spare_threads(len(STUDY.runs), most=2)
    resources:
        mem_mb=memory(1000, per_input_mb=2),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("method", "calibration", "extraction", "adaptive"),
        code=script_hash("extract_readings"),
        upstream=after(rules.calibrate_scans, rules.trace_mobility),
    script:
        "../scripts/extract_readings.py"


rule aggregate_csds:
    """Combine each peptide's scans, or its mobility peaks, into one charge state distribution."""
    input:
        ms1="results/work/runs/{run}/ms1.arrow",
        targets="results/work/runs/{run}/targets.npz",
        calibration="results/work/runs/{run}/calibration.npz",
        readings="results/work/runs/{run}/readings.npz",
    output:
        csd="results/runs/{run}/csd.tsv",
        ions="results/runs/{run}/ions.tsv",  # it has rows only for a run with ion mobility
        left_out="results/runs/{run}/left_out.tsv",
        summary="results/runs/{run}/summary.json",
    log:
        "results/logs/aggregate_csds/{run}.log",
    benchmark:
        "results/benchmarks/aggregate_csds/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.spectra, unless=STUDY.reused.finished_runs),
    conda:
        "../../envs/extraction.yaml"
    resources:
        mem_mb=memory(800, per_input_mb=1),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("method", "adaptive"),
        code=script_hash("aggregate_csds"),
        upstream=after(rules.extract_readings),
    script:
        "../scripts/aggregate_csds.py"


# Two other rules give the same results, for runs that have no spectra in the sheet.


rule import_extracted:
    """Read a run that Xu et al.'s own program has extracted."""
    input:
        files=lambda w: extracted_files(STUDY.extracted[w.run]),
    output:
        csd="results/runs/{run}/csd.tsv",
        ions="results/runs/{run}/ions.tsv",
        left_out="results/runs/{run}/left_out.tsv",
        summary="results/runs/{run}/summary.json",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/import_extracted/{run}.log",
    benchmark:
        "results/benchmarks/import_extracted/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.extracted, unless=STUDY.reused.finished_runs),
    conda:
        "../../envs/extraction.yaml"
    resources:
        mem_mb=memory(800, per_input_mb=10),
        runtime=minutes(120),
    params:
        folder=lambda w: STUDY.extracted[w.run],
        fingerprint=lambda w: STUDY.fingerprint(w.run, "extracted"),
        code=script_hash("import_extracted"),
    script:
        "../scripts/import_extracted.py"


rule sum_quantities:
    """Make censored CSDs from the MS1 intensities in a run's search results."""
    input:
        rows=parsed_identifications,
    output:
        csd="results/runs/{run}/csd.tsv",
        ions="results/runs/{run}/ions.tsv",
        left_out="results/runs/{run}/left_out.tsv",
        summary="results/runs/{run}/summary.json",
        scans="results/runs/{run}/scans.parquet",
    log:
        "results/logs/sum_quantities/{run}.log",
    benchmark:
        "results/benchmarks/sum_quantities/{run}.tsv"
    wildcard_constraints:
        run=one_of(STUDY.quantified, unless=STUDY.reused.finished_runs),
    conda:
        "../../envs/extraction.yaml"
    resources:
        mem_mb=memory(800, per_input_mb=5),
        runtime=minutes(120),
    params:
        raw_file=lambda w: STUDY.runs[w.run].raw_file,
        raw_file_is_stated=lambda w: bool(STUDY.runs[w.run].row["raw_file"]),
        table_is_shared=lambda w: STUDY.shares_quantities(w.run),
        code=script_hash("sum_quantities"),
        upstream=params_of_identifications,
    script:
        "../scripts/sum_quantities.py"


rule csds:
    """Make only the per-run results."""
    input:
        of_every_run("csd.tsv"),
        of_every_run("scans.parquet"),
        of_every_run("left_out.tsv"),
