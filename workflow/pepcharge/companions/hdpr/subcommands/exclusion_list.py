"""`pepcharge hdpr exclusion-list` writes the m/z windows that the rule rejects at one charge."""

import argparse
import sys

from pepcharge.companions.hdpr.commands import rule_from_options
from pepcharge.companions.hdpr.contents import EXCLUSION_FILES
from pepcharge.companions.hdpr.exclusion import exclusion_csv, exclusion_windows
from pepcharge.companions.hdpr.outputs import save_exclusion_figure
from pepcharge.support.files import write_text
from pepcharge.support.own_files import check_outputs


def run(args: argparse.Namespace) -> None:
    """Write or print the list, and say on stderr how to set the instrument."""
    check_outputs([], named=[args.output], folder=args.figures, contents=EXCLUSION_FILES)
    rule = rule_from_options(args)
    windows = exclusion_windows(rule, args.charge, args.min_mz, args.max_mz)
    text = exclusion_csv(windows, rule, args.layout)
    if args.figures:
        save_exclusion_figure(windows, rule, args.figures)
    if args.output:
        write_text(text, args.output)
    else:
        sys.stdout.write(text)
    if rule.unit == "Da":
        half_width = windows["tolerance_mz"].iloc[0]  # in Da, all windows have the same
        print(
            f"pepcharge: {len(windows):,} windows. Set the instrument's exclusion tolerance to "
            f"+/-{half_width:.4f} m/z and select charge {args.charge}+ only.",
            file=sys.stderr,
        )
