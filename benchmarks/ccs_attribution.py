"""Measure the Shapley values of a sample of ions: their speed, noise and correlations."""

import argparse
import math
import time
from pathlib import Path

import pandas as pd

from pepcharge.companions.ccs.attribution import attribute, residue_correlations, residue_summary
from pepcharge.companions.ccs.model import load_model

SAMPLE_SIZE = 200


def main() -> None:
    """Explain the same ions with two seeds, whose difference shows the sampling noise."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="a TSV with peptide and charge")
    args = parser.parse_args()

    ions = pd.read_csv(args.table, sep="\t").sample(SAMPLE_SIZE, random_state=0)
    peptides = ions["peptide"].tolist()
    charges = ions["charge"].tolist()
    model = load_model()

    start = time.process_time()
    first = attribute(model, peptides, charges, seed=0)
    second = attribute(model, peptides, charges, seed=1)
    cpu_seconds = time.process_time() - start
    print(f"{2 * len(ions) / cpu_seconds:.1f} ions per CPU second")

    # The difference of two independent estimates has twice the variance of each.
    noise = (first["attribution"] - second["attribution"]).std() / math.sqrt(2)
    print(f"SD of values {first['attribution'].std():.2f}, of their sampling noise {noise:.2f}")
    print(residue_correlations(residue_summary(first)).round(2).to_string(index=False))


if __name__ == "__main__":
    main()
