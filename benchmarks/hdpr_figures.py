"""Repeat the measurements that docs/hdpr.md quotes.

Usage: python benchmarks/hdpr_figures.py HUMAN_FASTA RESULTS...
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

FIT_OPTIONS: list[list[str]] = [
    [],
    ["--denominator", "2011"],
    ["--fixed", "none"],
    ["--fixed", "Carbamidomethyl (C); TMT6plex (K); TMT6plex (N-term)"],
    ["--variable", "Phospho (STY)", "--modified-only"],
    ["--variable", "Phospho (STY)", "--modified-only", "--denominator", "2011"],
]
FIT_KEYS = (
    "peptides",
    "denominator",
    "tolerance_da",
    "tolerance_ppm",
    "tolerances_at_denominator",
    "tolerance_da_by_mass",
)
SPECTRUM_COUNTS = (2_000, 40_000)
PEAKS_PER_SPECTRUM = 200

# This runs in a process of its own, because a child's peak memory starts from its parent's.
# It prints the seconds that pyteomics takes to read an MGF.
READ_WITH_PYTEOMICS = """
import sys, time
from pyteomics import mgf
start = time.perf_counter()
with mgf.MGF(sys.argv[1]) as reader:
    for spectrum in reader:
        pass
print(time.perf_counter() - start)
"""


class Measurement(NamedTuple):
    printed: str
    seconds: float
    peak_mb: float  # on Linux


def run_hdpr(*words: object) -> Measurement:
    """Run `pepcharge hdpr` with these arguments, and end the benchmark if it fails."""
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "pepcharge", "hdpr", *map(str, words)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(arguments)}")
    return Measurement(printed, time.perf_counter() - start, usage.ru_maxrss / 1024)


def report_fits(fasta: Path) -> None:
    for options in FIT_OPTIONS:
        fit = run_hdpr("fit", fasta, *options)
        print(f"fit {' '.join(options)}: {fit.seconds:.1f} s, {fit.peak_mb:.0f} MB")
        summary = json.loads(fit.printed)
        for key in FIT_KEYS:
            print(f"  {key}: {summary[key]}")


def report_evaluation(results: Path) -> None:
    """Print the search's table and, if its PSMs are off the line, that at their own denominator."""
    table = run_hdpr("evaluate", results).printed
    print(results.name)
    print(table)
    first_row = next(csv.DictReader(table.splitlines(), delimiter="\t"))
    if first_row["off_line"] == "True":
        print(run_hdpr("evaluate", results, "--denominator", first_row["psm_denominator"]).printed)


def write_mgf(path: Path, spectrum_count: int) -> None:
    """Write made-up spectra that differ only in their precursor."""
    peaks = "".join(f"{100 + 7.0123 * i:.5f} {1000.5 * i:.4f}\n" for i in range(PEAKS_PER_SPECTRUM))
    with path.open("w") as stream:
        for i in range(spectrum_count):
            stream.write(f"BEGIN IONS\nPEPMASS={400 + i * 0.0137:.5f}\nCHARGE=2+\n")
            stream.write(f"{peaks}END IONS\n")


def report_filter_speed(folder: Path) -> None:
    """Time the filter, and compare its largest file with pyteomics, which only reads it."""
    path = folder / "simulated.mgf"
    for count in SPECTRUM_COUNTS:
        write_mgf(path, count)
        filtered = run_hdpr("filter", path, "-o", folder / "kept.mgf")
        print(
            f"filter {count} simulated spectra, {path.stat().st_size / 1e6:.0f} MB: "
            f"{filtered.seconds:.2f} s, {filtered.peak_mb:.0f} MB"
        )
    reading_seconds = float(
        subprocess.check_output([sys.executable, "-c", READ_WITH_PYTEOMICS, path])
    )
    print(f"pyteomics reads them in {reading_seconds / filtered.seconds:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path)
    parser.add_argument("results", type=Path, nargs="+")
    args = parser.parse_args()
    report_fits(args.fasta)
    for results in args.results:
        report_evaluation(results)
    with tempfile.TemporaryDirectory() as folder:
        report_filter_speed(Path(folder))


if __name__ == "__main__":
    main()
