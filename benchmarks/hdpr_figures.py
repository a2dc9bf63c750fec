"""The figures of docs/hdpr.md: python benchmarks/hdpr_figures.py HUMAN_FASTA RESULTS..."""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def command(*words: object) -> tuple[str, float, float]:
    """What `pepcharge hdpr` prints, its seconds, and its peak memory in MB (on Linux)."""
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "pepcharge", "hdpr", *map(str, words)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(arguments)}")
    return printed, time.perf_counter() - start, usage.ru_maxrss / 1024


def fits(fasta: Path) -> None:
    for options in (
        [],
        ["--denominator", "2011"],
        ["--fixed", "none"],
        ["--fixed", "Carbamidomethyl (C); TMT6plex (K); TMT6plex (N-term)"],
        ["--variable", "Phospho (STY)", "--modified-only"],
        ["--variable", "Phospho (STY)", "--modified-only", "--denominator", "2011"],
    ):
        printed, seconds, memory = command("fit", fasta, *options)
        summary: dict[str, Any] = json.loads(printed)
        print(f"fit {' '.join(options)}: {seconds:.1f} s, {memory:.0f} MB")
        print(*(f"  {key}: {value}" for key, value in list(summary.items())[:6]), sep="\n")


def filter_speed(folder: Path) -> None:
    """Simulated spectra of 200 peaks, beside the time that pyteomics takes just to read them."""
    peaks = "".join(f"{100 + 7.0123 * n:.5f} {1000.5 * n:.4f}\n" for n in range(200))
    path = folder / "simulated.mgf"
    for count in (2_000, 40_000):
        with path.open("w") as stream:
            for n in range(count):
                stream.write(f"BEGIN IONS\nPEPMASS={400 + n * 0.0137:.5f}\nCHARGE=2+\n")
                stream.write(f"{peaks}END IONS\n")
        _, seconds, memory = command("filter", path, "-o", folder / "kept.mgf")
        size = path.stat().st_size / 1e6
        print(f"filter {count} simulated spectra, {size:.0f} MB: {seconds:.2f} s, {memory:.0f} MB")

    from pyteomics import mgf  # late: a child's peak memory starts from this process's

    start = time.perf_counter()
    with mgf.MGF(str(path)) as reader:
        sum(1 for _ in reader)
    print(f"pyteomics reads them in {(time.perf_counter() - start) / seconds:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path)
    parser.add_argument("results", type=Path, nargs="+")
    args = parser.parse_args()
    fits(args.fasta)
    for path in args.results:
        table = command("evaluate", path)[0]
        print(path.name, table, sep="\n")
        row = next(csv.DictReader(table.splitlines(), delimiter="\t"))
        if row["off_line"] == "True":
            print(command("evaluate", path, "--denominator", row["psm_denominator"])[0])
    with tempfile.TemporaryDirectory() as folder:
        filter_speed(Path(folder))


if __name__ == "__main__":
    main()
