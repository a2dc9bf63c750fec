"""The command `pepcharge init`, which makes a study's config folder and drafts its run sheet."""

import argparse
import shlex
import shutil
from pathlib import Path

from pepcharge.study.drafting.draft import Draft, draft_sheet
from pepcharge.support.errors import InputError
from pepcharge.support.files import atomic, write_text
from pepcharge.support.project import PROJECT
from pepcharge.support.tables import write_table

_CONFIG = """\
# README.md in this folder describes every key.
runs: config/runs.tsv
# method: adaptive  # for spectra: reads more peptides than the published method
"""
_MOST_INFERRED_LINES = 20


def run(args: argparse.Namespace) -> None:
    """Make the folder, with a sheet of the user's files or else with the demo's."""
    config = args.folder / "config"
    if config.exists():
        raise InputError(config, "it exists already", "Edit it, or choose another folder.")
    draft = draft_sheet(args.files) if args.files else None
    _write_config(config, draft)
    if draft:
        _print_draft(draft, config)
    else:
        print(
            f"Made {config}. Its runs.tsv lists a simulated demo: replace the rows with your own."
        )
    print(f"Next: cd {shlex.quote(str(args.folder))} && pepcharge run")


def _write_config(config: Path, draft: Draft | None) -> None:
    with atomic(config) as scratch:
        scratch.mkdir()
        for template in (PROJECT / "config").glob("*.*"):
            # Only the content is copied, since an installed template may be read-only.
            shutil.copyfile(template, scratch / template.name)
        if draft:
            write_table(draft.sheet, scratch / "runs.tsv")
            write_text(_CONFIG, scratch / "config.yaml")


def _print_draft(draft: Draft, config: Path) -> None:
    noun = "runs" if len(draft.rows) > 1 else "run"
    print(f"Made {config / 'runs.tsv'}, with {len(draft.rows)} {noun}.")
    _print_list("Inferred", draft.inferred, _MOST_INFERRED_LINES)
    _print_list("Did not pair, and is not in the sheet", draft.unpaired)
    _print_list("Passed over", draft.passed_over)
    _print_list("Still to fill in", draft.to_fill)


def _print_list(title: str, lines: list[str], most: int | None = None) -> None:
    """Print each distinct line under the title, or nothing if there is none."""
    distinct = list(dict.fromkeys(lines))
    if not distinct:
        return
    print(f"{title}:")
    shown = distinct[:most]
    for line in shown:
        print(f"  {line}")
    if len(distinct) > len(shown):
        print(f"  and {len(distinct) - len(shown)} more")
