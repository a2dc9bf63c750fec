"""What the arguments of `pepcharge run` mean, and the defaults that it adds to them.

Only Snakemake's own parser knows that `-nc1` is a dry run on one core, that `--prof=slurm` names
a profile, or that a profile sets the folder. So every question about the arguments is put to it.
"""

import io
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from snakemake.cli import get_argument_parser, parse_args

from pepcharge.support.project import PROJECT

_PACKAGED_PROFILES = PROJECT / "profiles"
_REPORT_TARGETS = ("all", "write_report", "results/report.html")

# With any of these options Snakemake makes no results, or the user has chosen how to follow it.
_OWN_OUTPUT = (
    "archive",
    "cleanup_metadata",
    "cleanup_shadow",
    "conda_cleanup_envs",
    "conda_create_envs_only",
    "container_cleanup_images",
    "containerize",
    "d3dag",
    "dag",
    "debug",
    "delete_all_output",
    "delete_temp_output",
    "detailed_summary",
    "draft_notebook",
    "dryrun",
    "edit_notebook",
    "filegraph",
    "generate_unit_tests",
    "immediate_submit",
    "lint",
    "list_changes",
    "list_conda_envs",
    "list_input_changes",
    "list_params_changes",
    "list_rules",
    "list_target_rules",
    "list_untracked",
    "logger",
    "print_compilation",
    "report",
    "reporter",
    "rulegraph",
    "summary",
    "touch",
    "unlock",
)


def with_defaults(arguments: list[str]) -> list[str]:
    """Return the user's arguments after the workflow and, if need be, a profile and all cores."""
    arguments = _with_packaged_profiles(arguments)
    defaults = ["--snakefile", str(PROJECT / "workflow" / "Snakefile")]
    if not Path("profiles/default").is_dir():
        defaults += ["--workflow-profile", str(_PACKAGED_PROFILES / "default")]
    options = parsed([*defaults, *arguments])
    if options is not None and options.cores is None and options.jobs is None:
        defaults = ["--cores", "all", *defaults]
    return [*defaults, *arguments]


def parsed(arguments: list[str]) -> Namespace | None:
    """Return the options, those from profiles included.

    The result is None if the parser would end the program, with its help, version or complaint.
    """
    with _silently():
        _parser, options = parse_args(arguments)
        return options
    return None


def has_own_output(options: Namespace) -> bool:
    """Tell whether what Snakemake prints is the answer, so that progress bars would be wrong."""
    if options.executor in ("dryrun", "touch"):
        return True
    return any(getattr(options, name, None) for name in _OWN_OUTPUT)


def asks_for_report(options: Namespace) -> bool:
    """Tell whether a run that succeeds with these options leaves the report up to date."""
    if options.until or options.omit_from or options.allowed_rules or options.batch:
        return False
    if not options.targets:
        return True
    return any(target in _REPORT_TARGETS for target in options.targets)


def _with_packaged_profiles(arguments: list[str]) -> list[str]:
    """Point `--profile slurm` at the packaged profile, unless the user has such a folder."""
    arguments = list(arguments)
    for place, word in enumerate(arguments):
        flag, equals, name = word.rpartition("=")
        if name not in ("slurm", "profiles/slurm") or Path(name).exists():
            continue
        packaged = str(_PACKAGED_PROFILES / "slurm")
        trial = arguments.copy()
        trial[place] = flag + equals + packaged
        # The same word may be an executor, a target or a value of the configuration.
        if _profiles(trial).count(packaged) > _profiles(arguments).count(packaged):
            arguments = trial
    return arguments


def _profiles(arguments: list[str]) -> list[str]:
    """Return the profiles that the arguments name, whether or not they exist."""
    with _silently():
        return get_argument_parser().parse_args(arguments).profile or []
    return []


@contextmanager
def _silently() -> Iterator[None]:
    """Drop what the parser says and raises. Snakemake says it again when it is started."""
    unseen = io.StringIO()
    with suppress(SystemExit, Exception), redirect_stdout(unseen), redirect_stderr(unseen):
        yield
