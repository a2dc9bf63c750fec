"""`pepcharge msn evaluate` measures the partition's precision and recall on simulated mixtures."""

import argparse

from pepcharge.companions.msn.contents import EVALUATION_FILES
from pepcharge.companions.msn.drawing import draw_evaluation
from pepcharge.companions.msn.evaluation import SETTINGS, evaluate
from pepcharge.companions.msn.outputs import write_tables
from pepcharge.support.own_files import check_outputs
from pepcharge.support.progress import progress


def run(args: argparse.Namespace) -> None:
    check_outputs([], folder=args.output, contents=EVALUATION_FILES)
    mixture_count = 2 * args.samples * len(SETTINGS)  # half to choose thresholds, half to test
    with progress("simulating", mixture_count, "mixture") as advance:
        tables = evaluate(args.samples, args.seed, advance)
    write_tables(tables, args.output)
    draw_evaluation(args.output)
    print(tables["thresholds"].to_string(index=False, na_rep="", float_format="{:.3g}".format))
