# When a job reruns.
#
# Snakemake reruns a job if an output is missing, an input is newer, or a param has changed. So a
# rule's params list all else that its outputs depend on:
#
#   settings     The part of the configuration that the script may use. It can read no other.
#   code         A hash of the script and of all that it imports, without comments. It stands in
#                for Snakemake's own `code` trigger, which profiles/default turns off, because that
#                misses imported modules and fires after a mere reinstall. A rule that is very
#                costly to repeat has a version here, which is raised by hand.
#   fingerprint  Of a user's file. Snakemake would miss one that is replaced by an older file.
#   upstream     A digest of the earlier rules' params. Snakemake would miss their change once the
#                files between have been deleted, as results/work may be.
#
# Two things are beyond Snakemake, and pepcharge/study/reuse explains them:
#
#   - An output that was restored or copied in is not the one that Snakemake recorded. Its job is
#     forced, by `rerun_restored_outputs`.
#   - Snakemake cannot be told to leave a job out. So where a stored product is right, and making
#     it again would need a download or a file that was moved away, the rule's wildcard excludes
#     it: `one_of(..., unless=STUDY.reused...)`. Snakemake then takes the file as it is.

from snakemake.iocontainers import Wildcards

from pepcharge.study.locating import with_tables_beside
from pepcharge.study.reuse.records import force_unrecorded_outputs
from pepcharge.support.fingerprint import digest, file_identity, script_hash

# By output, whether it is right. This is for outputs that themselves say how they were made.
JUDGED_BY_STAMPS = dict.fromkeys(STUDY.reused.outdated if STUDY else [], False)


def params_of(earlier_rule, **wildcards):
    """Return a digest of the params of a rule's job, which these wildcards pick."""
    values = []
    for param in earlier_rule.params:
        values.append(param(Wildcards(fromdict=wildcards)) if callable(param) else param)
    return digest(values)


def after(*earlier_rules):
    """Make the `upstream` param of a rule that has the same wildcards as the earlier ones."""

    def upstream(wildcards):
        return [params_of(earlier_rule, **wildcards) for earlier_rule in earlier_rules]

    return upstream


def params_of_identifications(wildcards):
    """Return a digest of the params of the job that parses this run's search results."""
    return params_of(rules.read_identifications, key=STUDY.runs[wildcards.run].identifications_key)


def params_of_every_run():
    """List, for each run, a digest of the params of the job that writes its csd.tsv."""
    digests = []
    for name, run in STUDY.runs.items():
        if run.is_extracted:
            last_rule = rules.import_extracted
        elif run.is_quantified:
            last_rule = rules.sum_quantities
        else:
            last_rule = rules.aggregate_csds
        digests.append(params_of(last_rule, run=name))
    return digests


def users_inputs(*paths):
    """Return the fingerprint of the files that a companion's configuration names."""
    files = []
    for path in map(Path, flatten(paths)):
        # What lies under results/ is the workflow's own, and has a rule to keep it current.
        if path.is_relative_to("results") or not path.exists():
            continue
        if (path / "evidence.txt").is_file():
            path /= "evidence.txt"
        files += with_tables_beside(path)
    return file_identity(*files)


def rerun_restored_outputs():
    """Force each job, of any rule, whose outputs are not the files that Snakemake recorded."""
    finished_runs = STUDY.reused.finished_runs if STUDY else []
    force_unrecorded_outputs(workflow, JUDGED_BY_STAMPS, finished_runs)
