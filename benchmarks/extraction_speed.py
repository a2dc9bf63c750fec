"""`pepcharge extract` on a simulated full-size run, against pyteomics just reading the file.

python benchmarks/extraction_speed.py [--tenfold]
"""

import sys
from dataclasses import replace
from pathlib import Path

from measure import PEPCHARGE, SCRATCH, cost, median_costs

READ = "import sys; from pyteomics import mzml; sum(1 for _ in mzml.read(sys.argv[1]))"


def simulate(copies: int) -> None:
    """The full-size run, or `copies` such runs of other peptides, one after the other."""
    import numpy as np
    import pandas as pd

    from pepcharge.files import write_table
    from pepcharge.simulation.maxquant import evidence_table
    from pepcharge.simulation.mzml import write_mzml
    from pepcharge.simulation.peptides import random_digest
    from pepcharge.simulation.run import Design, simulate_run

    design = Design(scans=12_800, cycle_s=0.75, peak_scans=4.7, interference=2, noise_peaks=470)
    parts = [
        simulate_run(random_digest(29_700, seed), replace(design, seed=seed))
        for seed in range(copies)
    ]
    length = design.scans * design.cycle_s / 60
    for copy, part in enumerate(parts):
        part.ions[["start", "finish", "rt"]] += copy * length
    run = replace(
        parts[0],
        rt=np.concatenate([part.rt + copy * length for copy, part in enumerate(parts)]),
        bounds=np.concatenate([[0], *(np.diff(part.bounds) for part in parts)]).cumsum(),
        mz=np.concatenate([part.mz for part in parts]),
        intensity=np.concatenate([part.intensity for part in parts]),
        ions=pd.concat([part.ions for part in parts], ignore_index=True),
    )
    spectra, evidence = paths(copies)
    write_table(evidence_table(run, "run"), evidence)
    write_mzml(run, spectra, fragments=True)


def paths(copies: int) -> tuple[Path, Path]:
    return SCRATCH / f"x{copies}" / "run.mzML", SCRATCH / f"x{copies}" / "evidence.txt"


def extract(copies: int, method: str = "published") -> list[object]:
    spectra, evidence = paths(copies)
    if not spectra.exists():  # in a process of its own, whose memory is not inherited
        cost([sys.executable, __file__, "--simulate", copies])
    options = ("-o", spectra.parent / method, "--threads", 2, "--method", method)
    return [*PEPCHARGE, "extract", spectra, evidence, *options]


def main() -> None:
    commands = {method: extract(1, method) for method in ("published", "adaptive")}
    median_costs(commands, rounds=1)  # compiles the kernels and fills the page cache
    spectra = paths(1)[0]
    costs = median_costs(commands | {"pyteomics": [sys.executable, "-c", READ, spectra]})
    print(f"simulated run: {spectra.stat().st_size / 1e6:.0f} MB")
    for name, measured in costs.items():
        print(f"{name}: {measured}")
    published = costs["published"]
    print(f"published / pyteomics: {published.seconds / costs['pyteomics'].seconds:.2f}")
    print(f"adaptive / published: {costs['adaptive'].seconds / published.seconds:.2f}")
    if "--tenfold" in sys.argv:
        large = median_costs({"tenfold": extract(10)})["tenfold"]
        print(
            f"ten times the scans: {large}; time x{large.seconds / published.seconds:.1f}, "
            f"memory x{large.megabytes / published.megabytes:.1f}"
        )


if __name__ == "__main__":
    simulate(int(sys.argv[2])) if "--simulate" in sys.argv else main()
