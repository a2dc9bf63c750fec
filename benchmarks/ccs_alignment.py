"""Measure `pepcharge ccs align` on a simulated study of the paper's size.

It prints the time, the memory, and how far the offsets are from those that were planted.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from pepcharge.support.tables import read_result

PEPCHARGE_CCS = [sys.executable, "-m", "pepcharge", "ccs"]
KILOBYTES_PER_GIGABYTE = 2**20


def offset_errors(folder: Path) -> pd.Series:
    """Return each run's absolute error in square angstroms.

    A found offset should undo the planted one, except for the mean of all, which cannot be known.
    """
    runs = read_result(folder / "runs.tsv").merge(read_result(folder / "true_offsets.tsv"))
    return (runs["offset"] + runs["planted_offset"] - runs["planted_offset"].mean()).abs()


def main() -> None:
    """Simulate the study in a temporary folder, and align it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", default="360")
    parser.add_argument("--proteins", default="330")
    args = parser.parse_args()

    simulate = [*PEPCHARGE_CCS, "simulate", "--runs", args.runs, "--proteins", args.proteins]
    align = [*PEPCHARGE_CCS, "align", "evidence.txt"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*simulate, "-o", folder], check=True)
        start = time.perf_counter()
        printed = subprocess.check_output([*align, "-o", "."], cwd=folder)
        seconds = time.perf_counter() - start
        errors = offset_errors(Path(folder))

    summary = json.loads(printed)
    peak_gb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / KILOBYTES_PER_GIGABYTE
    print(f"simulated: {summary['runs']} runs, {summary['features']:,} features")
    print(f"{seconds:.0f} s, at most {peak_gb:.1f} GB")
    print(
        f"offset error: median {errors.median():.3f}, largest {errors.max():.3f} square angstroms"
    )


if __name__ == "__main__":
    main()
