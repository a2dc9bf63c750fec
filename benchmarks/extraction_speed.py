"""`pepcharge extract` on a simulated full-size run, against pyteomics just reading the file.

python benchmarks/extraction_speed.py [--tenfold]
"""

import re
import sys
from pathlib import Path

from measure import PEPCHARGE, SCRATCH, cost, median_costs
from pepcharge.support.files import atomic

SPECTRA, EVIDENCE = SCRATCH / "x1" / "run.mzML", SCRATCH / "x1" / "evidence.txt"
READ = "import sys; from pyteomics import mzml; sum(1 for _ in mzml.read(sys.argv[1]))"


def simulate(spectra: Path = SPECTRA, evidence: Path = EVIDENCE, fragments: bool = True) -> None:
    from pepcharge.simulation.maxquant import evidence_table
    from pepcharge.simulation.mzml import write_mzml
    from pepcharge.simulation.peptides import random_digest
    from pepcharge.simulation.run import Design, simulate_run
    from pepcharge.support.files import write_table

    design = Design(scans=12_800, cycle_s=0.75, peak_scans=4.7, interference=2, noise_peaks=470)
    run = simulate_run(random_digest(29_700, 0), design)
    write_table(evidence_table(run, "run"), evidence)
    write_mzml(run, spectra, fragments=fragments)


def write_tenfold(path: Path) -> None:
    """Every spectrum ten times, a millisecond apart: ten times the scans, peaks and pairs."""
    with SPECTRA.open() as source, atomic(path) as scratch, scratch.open("w") as out:
        lines = []
        for line in source:
            lines.append(line)
            if line.startswith("<spectrumList"):
                out.writelines(lines)
                lines = []
            elif line.startswith("</spectrum>"):
                before, time, after = re.split(r'(?<=start time" value=")([^"]+)', "".join(lines))
                out.writelines(f"{before}{float(time) + i / 60_000}{after}" for i in range(10))
                lines = []
        out.writelines(lines)


def extract(spectra: Path, method: str = "published") -> list[object]:
    options = ("-o", spectra.parent / method, "--threads", 2, "--method", method)
    return [*PEPCHARGE, "extract", spectra, EVIDENCE, *options]


def main() -> None:
    if not SPECTRA.exists():  # in a process of its own, whose memory is not inherited
        cost([sys.executable, __file__, "--simulate"])
    commands = {method: extract(SPECTRA, method) for method in ("published", "adaptive")}
    median_costs(commands, rounds=1)  # compiles the kernels and fills the page cache
    costs = median_costs(commands | {"pyteomics": [sys.executable, "-c", READ, SPECTRA]})
    print(f"simulated run: {SPECTRA.stat().st_size / 1e6:.0f} MB")
    for name, measured in costs.items():
        print(f"{name}: {measured}")
    published = costs["published"]
    print(f"published / pyteomics: {published.seconds / costs['pyteomics'].seconds:.2f}")
    print(f"adaptive / published: {costs['adaptive'].seconds / published.seconds:.2f}")
    if "--tenfold" in sys.argv:
        write_tenfold(tenfold := SCRATCH / "x10" / "run.mzML")
        large = median_costs({"tenfold": extract(tenfold)})["tenfold"]
        print(
            f"ten times the scans: {large}; time x{large.seconds / published.seconds:.1f}, "
            f"memory x{large.megabytes / published.megabytes:.1f}"
        )


if __name__ == "__main__":
    simulate() if "--simulate" in sys.argv else main()
