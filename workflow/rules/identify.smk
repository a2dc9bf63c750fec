# Identifications: read once per file, or searched once per database.


rule read_identifications:
    """Read search results once for all their runs; settle modifications, decoys and q-values."""
    input:
        file=lambda w: STUDY.identification_files[w.key],
        beside=lambda w: STUDY.beside_identifications(w.key),
    output:
        rows="results/work/identifications/{key}.parquet",
    log:
        "results/logs/read_identifications/{key}.log",
    benchmark:
        "results/benchmarks/read_identifications/{key}.tsv"
    conda:
        "../../envs/identifications.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, 3),
    params:
        identifications=SETTINGS["identifications"],
        code=step_code("identifications"),
    script:
        "../scripts/read_identifications.py"


rule search_spectra:
    """Search MS2 spectra with Sage, on one index for all runs that share a database."""
    input:
        fasta=lambda w: STUDY.searches[w.batch].fasta,
        spectra=lambda w: [STUDY.spectra[run] for run in STUDY.searches[w.batch].runs],
    output:
        folder=directory("results/searches/{batch}"),
    log:
        "results/logs/search_spectra/{batch}.log",
    benchmark:
        "results/benchmarks/search_spectra/{batch}.tsv"
    priority: 1
    conda:
        "../../envs/search.yaml"
    threads: 16
    resources:
        mem_mb=memory(12000, 3, largest=True),
        runtime=lambda w, attempt: (30 + 20 * len(STUDY.searches[w.batch].runs)) * attempt,
    params:
        batch=lambda w: STUDY.searches[w.batch]._asdict(),
        search=SETTINGS["search"],
        code=step_code("search"),
    script:
        "../scripts/search_spectra.py"
