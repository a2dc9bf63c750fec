"""Both methods on a real timsTOF slice, and on that slice ten times over.

python benchmarks/timstof_speed.py RUN.d IDS.tsv

IDS.tsv is a plain table with `rt`. The rate is that of a second extraction in one process.
"""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd

from measure import PEPCHARGE, SCRATCH, median_costs, output_of
from pepcharge.chemistry.peptide import parse_proforma

WARM = """
import sys, time, pepcharge
times = []
for _ in range(4):
    started = time.perf_counter()
    pepcharge.extract(*sys.argv[1:3], method=sys.argv[3], threads=2)
    times.append(time.perf_counter() - started)
print(sorted(times[1:])[1])
"""


def repeated(folder: Path, identifications: Path, times: int) -> tuple[Path, Path]:
    """Every frame again and again, and every peptide under a new name of the same mass."""
    target = SCRATCH / f"x{times}.d"
    target.mkdir(parents=True, exist_ok=True)
    for name in ("analysis.tdf", "analysis.tdf_bin"):
        shutil.copyfile(folder / name, target / name)
    with closing(sqlite3.connect(target / "analysis.tdf")) as database:
        frames = pd.read_sql("SELECT * FROM Frames", database)
        span = frames["Time"].max() - frames["Time"].min() + 1
        for turn in range(1, times):
            later = frames.assign(
                Id=frames["Id"] + turn * frames["Id"].max(), Time=frames["Time"] + turn * span
            )
            later.to_sql("Frames", database, if_exists="append", index=False)
    rows = pd.read_table(identifications)

    def rotated(text: str, turn: int) -> str:
        peptide = parse_proforma(text)
        letters, turn = list(peptide.sequence), turn % len(peptide.sequence)
        free = [i for i in range(len(letters)) if i + 1 not in dict(peptide.modifications)]
        for place, source in zip(free, free[turn:] + free[:turn], strict=True):
            letters[place] = peptide.sequence[source]
        return peptide._replace(sequence="".join(letters)).proforma

    pd.concat(
        rows.assign(
            rt=rows["rt"] + turn * span / 60,
            peptide=[rotated(text, turn) for text in rows["peptide"]],
        )
        for turn in range(times)
    ).to_csv(table := SCRATCH / f"x{times}.tsv", sep="\t", index=False)
    return target, table


def main(folder: Path, identifications: Path) -> None:
    for times in (1, 10):
        files = repeated(folder, identifications, times)
        with closing(sqlite3.connect(files[0] / "analysis.tdf")) as database:
            (events,) = database.execute(
                "SELECT SUM(NumPeaks) FROM Frames WHERE MsMsType = 0"
            ).fetchone()
        for method in ("published", "adaptive"):
            seconds = float(output_of([sys.executable, "-c", WARM, *files, method]))
            command = [
                *PEPCHARGE,
                "extract",
                *files,
                "-o",
                SCRATCH / "tims",
                "--method",
                method,
                "--threads",
                2,
            ]
            print(
                f"{events / 1e6:.0f} million events, {method}: {events / seconds / 1e6:.0f} "
                f"million a second; the command, {median_costs({'': command})['']}"
            )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
