# Identifications: read once per file, or searched once per database.


rule read_identifications:
    """Read search results once for all their runs; settle modifications, decoys and q-values."""
    input:
        files=lambda w: STUDY.result_files[w.key],
    output:
        rows="results/work/identifications/{key}.parquet",
    log:
        "results/logs/read_identifications/{key}.log",
    benchmark:
        "results/benchmarks/read_identifications/{key}.tsv"
    wildcard_constraints:
        key=one_of(STUDY.to_read),
    conda:
        "../../envs/identifications.yaml"
    resources:
        **needs(1000, 3),
    params:
        recipe=lambda w: STUDY.recipe("read_identifications", [STUDY.first_run_of(w.key)]),
        run=lambda w: STUDY.searched_run(w.key),
    script:
        "../scripts/read_identifications.py"


rule search_spectra:
    """Search MS2 spectra with Sage, on one index for all runs that share a database."""
    input:
        fasta=lambda w: STUDY.searches[w.batch].database.fasta,
        spectra=lambda w: [STUDY.spectra[run] for run in STUDY.searches[w.batch].keys],
    output:
        folder=directory("results/searches/{batch}"),
    log:
        "results/logs/search_spectra/{batch}.log",
    benchmark:
        "results/benchmarks/search_spectra/{batch}.tsv"
    wildcard_constraints:
        batch=one_of(STUDY.searches),
    priority: 1
    conda:
        "../../envs/search.yaml"
    threads: 16
    resources:
        mem_mb=needs(12000, 3, largest=True)["mem_mb"],
        runtime=lambda w, attempt: (30 + 20 * len(STUDY.searches[w.batch].keys)) * attempt,
    params:
        recipe=lambda w: STUDY.search_recipe(w.batch),
        database=lambda w: STUDY.searches[w.batch].database._asdict(),
        run_keys=lambda w: STUDY.searches[w.batch].keys,
        spectra=lambda w: {run: STUDY.spectra_digest(run) for run in STUDY.searches[w.batch].keys},
    script:
        "../scripts/search_spectra.py"
