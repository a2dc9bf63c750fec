"""Shapley values of a sample of ions: speed, noise between seeds, and what they follow."""

import argparse
import time
from pathlib import Path

import pandas as pd

from pepcharge.companions.ccs.attribution import attribute, residue_correlations, residue_summary
from pepcharge.companions.ccs.model import load_model

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="a TSV with peptide and charge")
    ions = pd.read_csv(parser.parse_args().table, sep="\t").sample(200, random_state=0)
    model, start = load_model(), time.process_time()
    first, second = (
        attribute(model, ions["peptide"].tolist(), ions["charge"].tolist(), seed=seed)
        for seed in (0, 1)
    )
    print(f"{2 * len(ions) / (time.process_time() - start):.1f} ions per CPU second")
    noise = (first["attribution"] - second["attribution"]).std() / 2**0.5
    print(f"SD of values {first['attribution'].std():.2f}, of their sampling noise {noise:.2f}")
    print(residue_correlations(residue_summary(first)).round(2).to_string(index=False))
