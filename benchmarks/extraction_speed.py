"""Times `pepcharge extract` on a simulated full-size run, against pyteomics just reading the file.

python benchmarks/extraction_speed.py [--tenfold]
"""

import re
import sys
from pathlib import Path

from measure import PEPCHARGE, SCRATCH, cost, median_costs
from pepcharge.simulation.maxquant import evidence_table
from pepcharge.simulation.mzml import write_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from pepcharge.support.files import atomic
from pepcharge.support.tables import write_table

SPECTRA = SCRATCH / "x1" / "run.mzML"
EVIDENCE = SCRATCH / "x1" / "evidence.txt"
READ = "import sys; from pyteomics import mzml; sum(1 for _ in mzml.read(sys.argv[1]))"

_START_TIME = re.compile(r'(?<=start time" value=")([^"]+)')
_MILLISECONDS_PER_MINUTE = 60_000


def simulate(spectra: Path = SPECTRA, evidence: Path = EVIDENCE, fragments: bool = True) -> None:
    """Write a full-size run, with or without fragment scans, and its MaxQuant evidence."""
    design = Design(scans=12_800, cycle_s=0.75, peak_scans=4.7, interference=2, noise_peaks=470)
    run = simulate_run(random_digest(29_700, 0), design)
    write_table(evidence_table(run, "run"), evidence)
    write_mzml(run, spectra, fragments=fragments)


def write_tenfold(path: Path) -> None:
    """Write the run with every spectrum ten times, a millisecond apart."""
    with SPECTRA.open() as source, atomic(path) as scratch, scratch.open("w") as target:
        lines = []
        for line in source:
            lines.append(line)
            if line.startswith("<spectrumList"):
                target.writelines(lines)
                lines = []
            elif line.startswith("</spectrum>"):
                before, minutes, after = _START_TIME.split("".join(lines))
                for i in range(10):
                    later = float(minutes) + i / _MILLISECONDS_PER_MINUTE
                    target.write(f"{before}{later}{after}")
                lines = []
        target.writelines(lines)


def extract_command(spectra: Path, method: str = "published") -> list[object]:
    options = ("-o", spectra.parent / method, "--threads", 2, "--method", method)
    return [*PEPCHARGE, "extract", spectra, EVIDENCE, *options]


def main() -> None:
    """Print the costs of both methods and of pyteomics, and their ratios."""
    if not SPECTRA.exists():  # in a process of its own, whose memory is not inherited
        cost([sys.executable, __file__, "--simulate"])
    commands = {method: extract_command(SPECTRA, method) for method in ("published", "adaptive")}
    median_costs(commands, rounds=1)  # compiles the kernels and fills the page cache
    costs = median_costs(commands | {"pyteomics": [sys.executable, "-c", READ, SPECTRA]})
    print(f"simulated run: {SPECTRA.stat().st_size / 1e6:.0f} MB")
    for name, measured in costs.items():
        print(f"{name}: {measured}")
    published = costs["published"]
    print(f"published / pyteomics: {published.seconds / costs['pyteomics'].seconds:.2f}")
    print(f"adaptive / published: {costs['adaptive'].seconds / published.seconds:.2f}")
    if "--tenfold" in sys.argv:
        tenfold = SCRATCH / "x10" / "run.mzML"
        write_tenfold(tenfold)
        large = median_costs({"tenfold": extract_command(tenfold)})["tenfold"]
        print(
            f"ten times the scans: {large}; time x{large.seconds / published.seconds:.1f}, "
            f"memory x{large.megabytes / published.megabytes:.1f}"
        )


if __name__ == "__main__":
    if "--simulate" in sys.argv:
        simulate()
    else:
        main()
