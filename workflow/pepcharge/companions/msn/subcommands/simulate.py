"""`pepcharge msn simulate` writes a simulated 2D spectrum of a mixture, and its truth."""

import argparse

import numpy as np

from pepcharge.companions.msn.contents import SIMULATION_FILES
from pepcharge.companions.msn.outputs import write_tables
from pepcharge.companions.msn.simulation import NOISE, random_peptides, simulate_mixture
from pepcharge.support.own_files import check_outputs


def run(args: argparse.Namespace) -> None:
    check_outputs([], folder=args.output, contents=SIMULATION_FILES)
    rng = np.random.default_rng(args.seed)
    peptides = args.peptides or random_peptides(args.random, rng)
    mixture = simulate_mixture(peptides, NOISE[args.noise], rng)
    write_tables(mixture.tables(), args.output)
    print(f"Simulated {len(mixture.signals)} signals: {args.output / 'simulated_spectrum.tsv'}")
