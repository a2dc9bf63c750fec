"""What the default protocol costs, from the processor time of one picosecond in each box.

python benchmarks/rrf_dynamics_cost.py FOLDER    (as left by tools/rrf_gromacs_check.py)

The figure in docs/rrf.md is extrapolated from caffeine at 5.0 ns/day in the droplet box and 6.5 in
the surface box, on one AMD EPYC core with Debian's GROMACS 2022.5 (SSE4.1).
"""

import os
import sys
from pathlib import Path

from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS, run_parameters
from pepcharge.companions.rrf.plan import folder_name
from pepcharge.companions.rrf.section import RrfSection

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    protocol = RrfSection().protocol.model_dump()
    full_ps = sum(protocol[f"{stage}_ps"] for stage in ("nvt", "npt", "production"))
    total = 0.0
    for system in SYSTEMS:
        run = Path(sys.argv[1], "smiles/results/rrf/dynamics", folder_name("caffeine"), system, "1")
        files = {"start.gro": run / "production.gro", "topol.top": run / "box.top"}
        with gromacs(run, "gmx", files) as gmx:
            gmx.prepare(run_parameters("production", protocol | {"production_ps": 1}, 1))
            before = os.times().children_user
            gmx.run(1)
            seconds = os.times().children_user - before
        total += (hours := seconds * full_ps / 3600) * protocol["replicates"]
        print(f"caffeine, {system}: {86.4 / seconds:.1f} ns/day, {hours:.1f} core-hours a run")
    print(f"{total:.0f} core-hours a compound")
