# Downloads. They run where Snakemake does, since compute nodes often have no internet.

if "downloads" not in workflow.global_resources:
    workflow.register_resource("downloads", ARCHIVES["parallel_downloads"])

# No code hash and an ancient listing: nothing but a changed sheet is worth downloading again.
REMOTE_LISTINGS = STUDY.listings(location for _, location, _ in STUDY.remote_inputs())


rule list_archive:
    """List a deposit's files, and those inside its zips."""
    output:
        listing="resources/listings/{accession}.json",
    log:
        "results/logs/list_archive/{accession}.log",
    localrule: True
    conda:
        "../../envs/archives.yaml"
    resources:
        downloads=1,
        mem_mb=memory(1000),
    script:
        "../scripts/list_archive.py"


rule preflight:
    """Check that every run can be found, and print the total size."""
    input:
        **REMOTE_LISTINGS,
    log:
        "results/logs/preflight.log",
    localrule: True
    conda:
        "../../envs/archives.yaml"
    params:
        wanted=STUDY.remote_inputs(),
    script:
        "../scripts/preflight.py"


rule fetch_file:
    """Download a run's search results or a proteome: resumed, verified, and shared between runs."""
    input:
        listing=lambda w: ancient(STUDY.listing_for(w.kind, w.name)),
    output:
        folder=directory("resources/{kind,identifications|fasta}/{name,[^/]+}"),
    log:
        "results/logs/fetch/{kind}/{name}.log",
    benchmark:
        "results/benchmarks/fetch/{kind}/{name}.tsv"
    localrule: True
    conda:
        "../../envs/archives.yaml"
    resources:
        downloads=1,
        mem_mb=memory(1000),
    params:
        wanted=lambda w: STUDY.remote_input(w.kind, w.name),
    script:
        "../scripts/fetch_file.py"


RAW_FOLDER = directory("resources/{kind,spectra}/{name,[^/]+}")


use rule fetch_file as fetch_spectra with:
    output:
        folder=RAW_FOLDER if ARCHIVES["keep_raw"] else temp(RAW_FOLDER),
