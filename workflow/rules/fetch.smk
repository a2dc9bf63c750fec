# Downloads. They run where Snakemake does, since compute nodes often have no internet.
#
# Their scripts read the section `archives` of the configuration. It is no param, because how a
# file is fetched does not change the file, and so must not fetch it again.

from pepcharge.archives.locations import listing_of

if "downloads" not in workflow.global_resources:
    workflow.register_resource("downloads", SETTINGS.archives.parallel_downloads)
if SETTINGS.archives.ftp_certificate == "ignore":
    warn("FTP servers' certificates are not verified.")

SPECTRA_DOWNLOADS = [name for name in STUDY.downloads if name.startswith("spectra/")]
OTHER_DOWNLOADS = [name for name in STUDY.downloads if not name.startswith("spectra/")]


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
        mem_mb=memory(1000),
        runtime=minutes(120),
        downloads=1,
    script:
        "../scripts/list_archive.py"


rule preflight:
    """Check that every run can be found, and print the total size. It downloads no run."""
    input:
        listings=sorted(
            {path for wanted in STUDY.downloads.values() for path in listing_of(wanted.location)}
        ),
    log:
        "results/logs/preflight.log",
    localrule: True
    conda:
        "../../envs/archives.yaml"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(120),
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
        # A folder that already holds the file that the sheet names is not fetched again.
        name=one_of(OTHER_DOWNLOADS, unless=STUDY.reused.downloads),
    localrule: True
    conda:
        "../../envs/archives.yaml"
    threads: 0  # waiting, for the network or for disk space, must not keep conversions from a core
    resources:
        mem_mb=memory(1000),
        runtime=minutes(120),
        downloads=1,
    params:
        wanted=lambda w: list(STUDY.downloads[w.name]),
    script:
        "../scripts/fetch_file.py"


# The same for spectra, which Snakemake deletes after use unless `archives.keep_raw` is set.
RAW_FOLDER = directory("resources/{name}")


use rule fetch_file as fetch_spectra with:
    output:
        folder=RAW_FOLDER if SETTINGS.archives.keep_raw else temp(RAW_FOLDER),
    wildcard_constraints:
        name=one_of(SPECTRA_DOWNLOADS, unless=STUDY.reused.downloads),
