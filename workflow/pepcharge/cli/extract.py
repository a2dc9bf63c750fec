"""The command `pepcharge extract`, which gives one run's CSDs without Snakemake."""

import argparse
import sys

from pepcharge.extraction.settings import RunSettings
from pepcharge.study.single_run import extract_to_folder
from pepcharge.support.log import log
from pepcharge.support.settings import validated


def run(args: argparse.Namespace) -> None:
    """Extract the run, and print its warnings and one line of counts."""
    log.propagate = False  # alphatims gives the root logger a handler, which would print our log
    chosen = {
        "method": args.method,
        "identifications": {"q_value": args.q_value, "fixed_modifications": args.fixed},
    }
    settings = validated(RunSettings, chosen, "thresholds")
    result = extract_to_folder(
        args.spectra,
        args.identifications,
        args.output,
        settings,
        run=args.run,
        threads=args.threads,
        may_fork=True,
    )

    summary = result.summary
    for warning in summary["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    label = " (simulated)" if summary["simulated"] else ""
    print(f"{summary['csds']} CSDs from {summary['peptides']} peptides{label}, in {args.output}")
