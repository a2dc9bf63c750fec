# Identifications: searched once for each database, or read once for each file of search results.
# reruns.smk explains their params.

BATCHES = STUDY.reused.batches_to_search  # a run that has been searched is in none of them


rule search_spectra:
    """Search MS2 spectra with Sage, on one index for all the runs that share a database.

    A batch is named after a digest of its runs' spectra, database, settings and code. So a change
    of any of these makes a new batch.
    """
    input:
        fasta=lambda w: BATCHES[w.batch].database.fasta,
        spectra=lambda w: [STUDY.spectra[run] for run in BATCHES[w.batch].keys],
    output:
        folder=directory("results/searches/{batch}"),
    log:
        "results/logs/search_spectra/{batch}.log",
    benchmark:
        "results/benchmarks/search_spectra/{batch}.tsv"
    wildcard_constraints:
        batch=one_of(BATCHES),
    priority: 1
    conda:
        "../../envs/search.yaml"
    threads: 16
    resources:
        mem_mb=memory(12000, per_input_mb=3, largest_only=True),
        runtime=lambda w, attempt: (30 + 20 * len(BATCHES[w.batch].keys)) * attempt,
    params:
        settings=SETTINGS.values_of("search"),
        database=lambda w: BATCHES[w.batch].database._asdict(),
        run_keys=lambda w: BATCHES[w.batch].keys,
        fasta_fingerprint=lambda w: STUDY.fasta_fingerprint(w.batch),
        spectra_fingerprints=lambda w: {
            run: STUDY.fingerprint(run, "spectra") for run in BATCHES[w.batch].keys
        },
        code=script_hash("search_spectra"),
    script:
        "../scripts/search_spectra.py"


rule read_identifications:
    """Read search results once for all their runs; settle modifications, decoys and q-values."""
    input:
        files=lambda w: STUDY.search_results[w.key].files,
    output:
        rows="results/work/identifications/{key}.parquet",
    log:
        "results/logs/read_identifications/{key}.log",
    benchmark:
        "results/benchmarks/read_identifications/{key}.tsv"
    conda:
        "../../envs/identifications.yaml"
    resources:
        mem_mb=memory(1000, per_input_mb=3),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("identifications"),
        searched_run=lambda w: STUDY.search_results[w.key].searched_run,
        fingerprint=lambda w: STUDY.search_results[w.key].fingerprint,
        code=script_hash("read_identifications"),
    script:
        "../scripts/read_identifications.py"
