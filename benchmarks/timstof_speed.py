"""Times both methods on a real timsTOF slice, and on that slice ten times over.

python benchmarks/timstof_speed.py RUN.d IDS.tsv

IDS.tsv is a plain table with `rt`. The rate of events leaves out start-up: it is that of the later
extractions in one process.
"""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd

from measure import PEPCHARGE, SCRATCH, median_costs, output_of
from pepcharge.chemistry.peptide import parse_proforma

# Extracts four times, and prints the median seconds of the last three.
TIME_WITHOUT_START_UP = """
import statistics, sys, time
import pepcharge

spectra, identifications, method = sys.argv[1:]
seconds = []
for _ in range(4):
    started = time.perf_counter()
    pepcharge.extract(spectra, identifications, method=method, threads=2)
    seconds.append(time.perf_counter() - started)
print(statistics.median(seconds[1:]))
"""


def repeat_frames(folder: Path, target: Path, copies: int) -> float:
    """Copy a run with its frames repeated one after another. Returns the seconds of one copy."""
    target.mkdir(parents=True, exist_ok=True)
    for name in ("analysis.tdf", "analysis.tdf_bin"):
        shutil.copyfile(folder / name, target / name)
    with closing(sqlite3.connect(target / "analysis.tdf")) as database:
        frames = pd.read_sql("SELECT * FROM Frames", database)
        duration_s = frames["Time"].max() - frames["Time"].min() + 1
        for copy in range(1, copies):
            later_frames = frames.assign(
                Id=frames["Id"] + copy * frames["Id"].max(),
                Time=frames["Time"] + copy * duration_s,
            )
            later_frames.to_sql("Frames", database, if_exists="append", index=False)
    return duration_s


def repeat_identifications(path: Path, target: Path, copies: int, duration_s: float) -> None:
    """Write the identifications for each copy of the frames, as new peptides of the same masses."""
    rows = pd.read_table(path)
    tables = []
    for copy in range(copies):
        peptides = [rotated(peptide, copy) for peptide in rows["peptide"]]
        tables.append(rows.assign(rt=rows["rt"] + copy * duration_s / 60, peptide=peptides))
    pd.concat(tables).to_csv(target, sep="\t", index=False)


def rotated(proforma: str, steps: int) -> str:
    """Return the peptide with its unmodified residues moved round by this many places."""
    peptide = parse_proforma(proforma)
    steps %= len(peptide.sequence)
    modified_positions = dict(peptide.modifications)  # these count from one
    unmodified = [i for i in range(len(peptide.sequence)) if i + 1 not in modified_positions]
    sources = unmodified[steps:] + unmodified[:steps]
    residues = list(peptide.sequence)
    for place, source in zip(unmodified, sources, strict=True):
        residues[place] = peptide.sequence[source]
    return peptide._replace(sequence="".join(residues)).proforma


def count_ms1_events(folder: Path) -> int:
    with closing(sqlite3.connect(folder / "analysis.tdf")) as database:
        rows = database.execute("SELECT SUM(NumPeaks) FROM Frames WHERE MsMsType = 0")
        return rows.fetchone()[0]


def print_speed(folder: Path, identifications: Path, method: str) -> None:
    """Print the rate of events without start-up, and the cost of the whole command."""
    million_events = count_ms1_events(folder) / 1e6
    program = [sys.executable, "-c", TIME_WITHOUT_START_UP, folder, identifications, method]
    seconds = float(output_of(program))
    options = ["-o", SCRATCH / "tims", "--method", method, "--threads", 2]
    costs = median_costs({"extract": [*PEPCHARGE, "extract", folder, identifications, *options]})
    print(
        f"{million_events:.0f} million events, {method}: {million_events / seconds:.0f} "
        f"million a second; the command, {costs['extract']}"
    )


def main(folder: Path, identifications: Path) -> None:
    for copies in (1, 10):
        repeated_folder = SCRATCH / f"x{copies}.d"
        repeated_table = SCRATCH / f"x{copies}.tsv"
        duration_s = repeat_frames(folder, repeated_folder, copies)
        repeat_identifications(identifications, repeated_table, copies, duration_s)
        for method in ("published", "adaptive"):
            print_speed(repeated_folder, repeated_table, method)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
