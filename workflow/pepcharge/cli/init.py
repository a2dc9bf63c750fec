"""`pepcharge init`."""

import argparse
import shlex
import shutil
from pathlib import Path

from pepcharge.support.arguments import example
from pepcharge.support.errors import InputError
from pepcharge.support.files import atomic, write_table, write_text
from pepcharge.support.project import PROJECT

_CONFIG = """\
# README.md in this folder describes every key.
runs: config/runs.tsv
# method: adaptive  # for spectra: reads more peptides than the published method
"""
_MOST_LINES = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge init my_study --from txt/evidence.txt",
        "pepcharge init my_study --from psm.tsv raw_files/",
        "pepcharge init my_study --from PXD001819.sdrf.tsv yeast.fasta",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.add_argument(
        "--from",
        dest="files",
        metavar="FILE",
        type=Path,
        nargs="+",
        action="extend",
        help="search results, spectra, folders of either, a FASTA or an SDRF (default: a demo)",
    )
    parser.set_defaults(handler=_init)


def _init(args: argparse.Namespace) -> None:
    config, draft = args.folder / "config", None
    if config.exists():
        raise InputError(config, "it exists already", "Edit it, or choose another folder.")
    if args.files:
        from pepcharge.study.drafting.draft import draft_sheet

        draft = draft_sheet(args.files)
    with atomic(config) as scratch:
        scratch.mkdir()
        for template in (PROJECT / "config").glob("*.*"):
            shutil.copyfile(template, scratch / template.name)  # not its read-only mode
        if draft:
            write_table(draft.sheet, scratch / "runs.tsv")
            write_text(_CONFIG, scratch / "config.yaml")
    if draft:
        print(
            f"Made {config / 'runs.tsv'}, with {len(draft.rows)} run{'s' * (len(draft.rows) > 1)}."
        )
        _list("Inferred", draft.inferred, _MOST_LINES)
        _list("Did not pair, and is not in the sheet", draft.unpaired)
        _list("Passed over", draft.passed_over)
        _list("Still to fill in", draft.to_fill)
    else:
        print(
            f"Made {config}. Its runs.tsv lists a simulated demo: replace the rows with your own."
        )
    print(f"Next: cd {shlex.quote(str(args.folder))} && pepcharge run")


def _list(title: str, lines: list[str], most: int | None = None) -> None:
    if distinct := list(dict.fromkeys(lines)):
        more = [f"and {len(distinct) - most} more"] if most and len(distinct) > most else []
        print(f"{title}:", *distinct[:most], *more, sep="\n  ")
