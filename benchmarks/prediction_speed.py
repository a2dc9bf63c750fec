"""`predict` on a proteome's tryptic peptides.

python benchmarks/prediction_speed.py PROTEOME.fasta
"""

import sys
import time

import pepcharge
from measure import PEPCHARGE, SCRATCH, cost

if __name__ == "__main__":
    pepcharge.predict(["PEPTIDEK"])  # start-up aside
    whole = cost([*PEPCHARGE, "predict", sys.argv[1], "-o", output := SCRATCH / "predicted.tsv"])
    peptides = [line.partition("\t")[0] for line in output.read_text().splitlines()[1:]]
    print(f"FASTA to file, {len(peptides):,} peptides: {whole}")
    for what, path in (("to a table", None), ("to a file", output)):
        started = time.perf_counter()
        pepcharge.predict(peptides, path)
        print(f"{what}: {len(peptides) / (time.perf_counter() - started):,.0f} peptides a second")
