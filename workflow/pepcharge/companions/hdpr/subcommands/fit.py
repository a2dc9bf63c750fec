"""`pepcharge hdpr fit` prints the denominator and the tolerances of a proteome."""

import argparse

from pepcharge.companions.hdpr.contents import FIT_FILES
from pepcharge.companions.hdpr.fit import fit_proteome
from pepcharge.companions.hdpr.outputs import save_fit_figures
from pepcharge.companions.hdpr.peptidome import Digestion
from pepcharge.companions.marks import is_simulated
from pepcharge.readers.fasta import read_fasta
from pepcharge.support.arguments import print_json
from pepcharge.support.own_files import check_outputs


def run(args: argparse.Namespace) -> None:
    """Print the fit as JSON, and draw its figures if a folder is given."""
    check_outputs([args.fasta], folder=args.figures, contents=FIT_FILES)
    digestion = Digestion(
        enzyme=args.enzyme,
        missed_cleavages=args.missed_cleavages,
        fixed="; ".join(args.fixed) if args.fixed else Digestion.fixed,
        variable="; ".join(args.variable) if args.variable else Digestion.variable,
        modified_only=args.modified_only,
        min_length=args.min_length,
        min_mass=args.min_mass,
        max_mass=args.max_mass,
    )
    proteins = read_fasta(args.fasta)
    simulated = is_simulated(args.fasta)
    fit, summary = fit_proteome(proteins, args.fasta, digestion, args.coverage, args.denominator)
    if args.figures:
        save_fit_figures(fit, args.figures, simulated=simulated)
    print_json(summary | {"simulated": simulated})
