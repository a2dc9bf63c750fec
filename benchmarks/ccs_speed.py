"""Measure the ions predicted per second: in memory, and by the whole command."""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from pepcharge.companions.ccs.model import load_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.simulation import simulate_study
from pepcharge.support.tables import write_table

MIN_IONS_PER_PROTEIN = 70  # a simulated protein gives more than this on average
SPARE_PROTEINS = 5


def simulated_ions(count: int) -> pd.DataFrame:
    """Return this many distinct pairs of `peptide` and `charge`."""
    study = simulate_study(runs=1, proteins=count // MIN_IONS_PER_PROTEIN + SPARE_PROTEINS)
    return study.ions[["peptide", "charge"]].sample(count, random_state=0)


def time_in_memory(ions: pd.DataFrame, threads: int) -> int:
    """Print the speed of `predict_ccs`, and return how many ions got a prediction."""
    model = load_model()
    peptides = ions["peptide"].tolist()
    charges = ions["charge"].tolist()
    start = time.perf_counter()
    predicted_count = predict_ccs(model, peptides, charges, threads=threads)["ccs"].count()
    seconds = time.perf_counter() - start
    print(f"in memory, threads={threads}: {predicted_count / seconds:,.0f} ions/s")
    return predicted_count


def time_whole_command(ions: pd.DataFrame, predicted_count: int) -> None:
    """Print the speed and memory of `pepcharge ccs predict`, from its start to the written file."""
    command = [sys.executable, "-m", "pepcharge", "ccs", "predict", "in.tsv", "-o", "out.tsv"]
    with tempfile.TemporaryDirectory() as folder:
        write_table(ions, Path(folder, "in.tsv"))
        start = time.perf_counter()
        subprocess.run([*command, "--threads", "2"], cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    print(
        f"whole command, threads=2: {predicted_count / seconds:,.0f} ions/s, "
        f"{cpu_seconds / seconds:.1f} cores busy, peak {usage.ru_maxrss / 1024:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ions", type=int, default=100_000)
    args = parser.parse_args()

    ions = simulated_ions(args.ions)
    sequences = ions["peptide"].str.replace(r"\[.*?\]", "", regex=True)
    mean_length = sequences.str.len().mean()
    print(f"{len(ions):,} distinct simulated ions, {mean_length:.1f} residues on average")
    time_in_memory(ions, threads=1)
    predicted_count = time_in_memory(ions, threads=2)
    time_whole_command(ions, predicted_count)


if __name__ == "__main__":
    main()
