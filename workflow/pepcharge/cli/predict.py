"""The command `pepcharge predict`, which writes predicted CSDs and says how they were fitted."""

import argparse
import math
import sys

from pepcharge.api import predict
from pepcharge.prediction.instrument import Fit
from pepcharge.prediction.precursors import Saving


def run(args: argparse.Namespace) -> None:
    """Write the table, and print a line on the fit, one on the precursors and one on the whole."""
    table = predict(
        args.peptides,
        args.output,
        like=args.like,
        model=args.model,
        min_share=args.min_share,
        mz_window=args.mz_window,
        fixed=args.fixed,
        enzyme=args.enzyme,
        missed_cleavages=args.missed_cleavages,
        lengths=args.lengths,
    )
    outcome = table.attrs
    if outcome["unread"]:
        print(f"warning: {outcome['unread']:,} rows are no peptide in ProForma.", file=sys.stderr)
    if outcome["fit"]:
        print(_describe_fit(outcome["fit"], args.like))
    if "saving" in outcome:
        print(_describe_saving(outcome["saving"], has_window=bool(args.mz_window)))
    print(
        f"{outcome['peptides']:,} peptides, {outcome['flagged']:,} of them flagged as outside the "
        f"training data, in {args.output}"
    )


def _describe_fit(fit: Fit, like: str) -> str:
    fitted = f"batch factor {math.exp(fit.instrument.log_factor):.2g}"
    if fit.instrument.coefficients is not None:
        fitted += " and further terms"
    return (
        f"Fitted to {fit.peptides:,} peptides of {like}: {fitted}. Error on held-out peptides: "
        f"{fit.error_held_out:.3f} (mean total variation; {fit.error_before:.3f} without the fit)."
    )


def _describe_saving(saving: Saving, has_window: bool) -> str:
    saved = saving.usual - saving.precursors
    difference = f"{saved:,} fewer" if saved >= 0 else f"{-saved:,} more"
    usual_list = "2+ to 4+ in the window" if has_window else "2+ to 4+"
    return (
        f"{saving.precursors:,} precursors: {difference} than the {saving.usual:,} of "
        f"{usual_list}. They keep {saving.current_kept:.1%} of the predicted ion current; those "
        f"keep {saving.usual_current:.1%}."
    )
