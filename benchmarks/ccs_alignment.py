"""`pepcharge ccs align` on a simulated study of the paper's size: time, memory, offset error."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pepcharge.support.files import read_result

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", default="360")
    parser.add_argument("--proteins", default="330")
    args = parser.parse_args()
    ccs = [sys.executable, "-m", "pepcharge", "ccs"]
    with tempfile.TemporaryDirectory() as folder:
        size = ["--runs", args.runs, "--proteins", args.proteins]
        subprocess.run([*ccs, "simulate", "-o", folder, *size], check=True)
        start = time.perf_counter()
        output = subprocess.check_output([*ccs, "align", "evidence.txt", "-o", "."], cwd=folder)
        seconds, summary = time.perf_counter() - start, json.loads(output)
        runs, planted = (read_result(Path(folder, f"{n}.tsv")) for n in ("runs", "true_offsets"))
    runs = runs.merge(planted)
    errors = (runs["offset"] + runs["planted_offset"] - runs["planted_offset"].mean()).abs()
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    print(f"simulated: {summary['runs']} runs, {summary['features']:,} features")
    print(f"{seconds:.0f} s, at most {peak:.1f} GB")
    print(
        f"offset error: median {errors.median():.3f}, largest {errors.max():.3f} square angstroms"
    )
