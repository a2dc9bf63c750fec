"""Time `predict` on a proteome's tryptic peptides, as a command and as a Python call.

python benchmarks/prediction_speed.py PROTEOME.fasta
"""

import sys
import time

import pandas as pd

import pepcharge
from measure import PEPCHARGE, SCRATCH, cost


def main(fasta: str) -> None:
    pepcharge.predict(["PEPTIDEK"])  # so that no timing includes compiling the kernels
    output = SCRATCH / "predicted.tsv"
    command_cost = cost([*PEPCHARGE, "predict", fasta, "-o", output])
    peptides = list(pd.read_table(output, usecols=["peptide"])["peptide"])
    print(f"FASTA to file, {len(peptides):,} peptides: {command_cost}")

    for destination, path in (("to a table", None), ("to a file", output)):
        started = time.perf_counter()
        pepcharge.predict(peptides, path)
        seconds = time.perf_counter() - started
        print(f"{destination}: {len(peptides) / seconds:,.0f} peptides a second")


if __name__ == "__main__":
    main(sys.argv[1])
