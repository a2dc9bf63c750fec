# Downloads. They run where Snakemake does, since compute nodes often have no internet.

if "downloads" not in workflow.global_resources:
    workflow.register_resource("downloads", SETTINGS.archives.parallel_downloads)
if SETTINGS.archives.ftp_certificate == "ignore" and workflow.is_main_process:
    print("Warning: FTP servers' certificates are not verified.", file=sys.__stderr__)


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
        **needs(1000),
        downloads=1,
    script:
        "../scripts/list_archive.py"


rule preflight:
    """Check that every run can be found, and print the total size."""
    input:
        {path for wanted in STUDY.downloads.values() for path in listing_of(wanted.location)},
    log:
        "results/logs/preflight.log",
    localrule: True
    conda:
        "../../envs/archives.yaml"
    resources:
        **needs(1000),
    params:
        wanted=list(STUDY.downloads.values()),
        local=list(STUDY.spectra.values()),
        own_environments=bool(workflow.deployment_settings.deployment_method),
    script:
        "../scripts/preflight.py"


rule fetch_file:
    """Download a run's search results or a proteome: resumed, verified, and shared between runs."""
    input:
        listing=lambda w: listing_of(STUDY.downloads[w.name].location),
    output:
        folder=directory("resources/{name}"),
    log:
        "results/logs/fetch/{name}.log",
    benchmark:
        "results/benchmarks/fetch/{name}.tsv"
    wildcard_constraints:
        name=one_of(name for name in STUDY.to_fetch if not name.startswith("spectra/")),
    localrule: True
    conda:
        "../../envs/archives.yaml"
    threads: 0  # waiting, for the network or for room, must not keep conversions from a core
    resources:
        **needs(1000),
        downloads=1,
    params:
        wanted=lambda w: list(STUDY.downloads[w.name]),
    script:
        "../scripts/fetch_file.py"


RAW_FOLDER = directory("resources/{name}")


use rule fetch_file as fetch_spectra with:
    output:
        folder=RAW_FOLDER if SETTINGS.archives.keep_raw else temp(RAW_FOLDER),
    wildcard_constraints:
        name=one_of(name for name in STUDY.to_fetch if name.startswith("spectra/")),
