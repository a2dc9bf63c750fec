"""Ions predicted per second: in memory, and by the whole command from start to written file."""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pepcharge.companions.ccs.model import load_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.simulation import simulate_study
from pepcharge.support.files import write_table

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ions", type=int, default=100_000)
    count = parser.parse_args().ions
    ions = simulate_study(runs=1, proteins=count // 70 + 5).ions[["peptide", "charge"]]
    ions = ions.sample(count, random_state=0)
    residues = ions["peptide"].str.replace(r"\[.*?\]", "", regex=True).str.len().mean()
    print(f"{len(ions):,} distinct simulated ions, {residues:.1f} residues on average")

    model, peptides, charges = load_model(), ions["peptide"].tolist(), ions["charge"].tolist()
    for threads in (1, 2):
        start = time.perf_counter()
        predicted = predict_ccs(model, peptides, charges, threads=threads)["ccs"].count()
        print(
            f"in memory, threads={threads}: {predicted / (time.perf_counter() - start):,.0f} ions/s"
        )
    with tempfile.TemporaryDirectory() as folder:
        write_table(ions, Path(folder, "in.tsv"))
        command = [sys.executable, "-m", "pepcharge", "ccs", "predict", "in.tsv", "-o", "out.tsv"]
        start = time.perf_counter()
        subprocess.run([*command, "--threads", "2"], cwd=folder, check=True, capture_output=True)
        seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"whole command, threads=2: {predicted / seconds:,.0f} ions/s, "
        f"{(usage.ru_utime + usage.ru_stime) / seconds:.1f} cores busy, "
        f"peak {usage.ru_maxrss / 1024:.0f} MB"
    )
