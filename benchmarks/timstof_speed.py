"""timsTOF centroiding, and reading a large simulated `.d` folder, against alphatims loading it.

python benchmarks/timstof_speed.py
"""

import sqlite3
import sys
import time
from itertools import islice

from measure import SCRATCH, cost, median_costs

FOLDER = SCRATCH / "large.d"
CONVERT = (
    "import sys; from pepcharge.extraction.convert import convert; "
    "from pepcharge.extraction.settings import CentroidingSettings as P; convert(sys.argv[1], "
    "P(), 2)"
)
LOAD = "import sys, alphatims.bruker as b; b.TimsTOF(sys.argv[1], mmap_detector_events=False)"


def simulate() -> None:
    from pepcharge.simulation.bruker import write_bruker
    from pepcharge.simulation.peptides import random_digest
    from pepcharge.simulation.run import Design, simulate_run

    design = Design(scans=1500, window=(100.0, 1700.0), interference=2, noise_peaks=8000)
    write_bruker(simulate_run(random_digest(6000, 0), design), FOLDER, background_events=180_000)


def centroiding_rate() -> float:
    from pepcharge.extraction.centroid import centroids
    from pepcharge.extraction.settings import CentroidingSettings
    from pepcharge.readers.spectra import read_ms1
    from pepcharge.support.threads import ordered_map

    frames = list(islice(read_ms1(FOLDER, lambda scan: scan)[1], 300))
    centroids(frames[0], CentroidingSettings())
    started = time.perf_counter()
    list(ordered_map(lambda frame: centroids(frame, CentroidingSettings()), frames, 2))
    return sum(len(frame.intensity) for frame in frames) / (time.perf_counter() - started)


def main() -> None:
    if not (FOLDER / "analysis.tdf").exists():
        cost([sys.executable, __file__, "--simulate"])
    query = "SELECT COUNT(*), SUM(NumPeaks) FROM Frames"
    frames, events = sqlite3.connect(FOLDER / "analysis.tdf").execute(query).fetchone()
    size = (FOLDER / "analysis.tdf_bin").stat().st_size
    print(
        f"simulated folder: {frames} frames, {events / 1e6:.0f} million events, {size / 1e6:.0f} MB"
    )
    programs = {"read and centroid": CONVERT, "alphatims, load only": LOAD}
    commands = {name: [sys.executable, "-c", code, FOLDER] for name, code in programs.items()}
    for name, measured in median_costs(commands).items():
        print(f"{name}: {measured}")
    print(f"centroiding alone, 2 threads: {centroiding_rate() / 1e6:.0f} million events a second")


if __name__ == "__main__":
    simulate() if "--simulate" in sys.argv else main()
