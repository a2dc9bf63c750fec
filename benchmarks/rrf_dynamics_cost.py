"""What the default protocol costs, from the processor time of one picosecond in each box.

python benchmarks/rrf_dynamics_cost.py FOLDER    (as left by tools/rrf_gromacs_check.py)

The figure in docs/rrf.md is extrapolated from caffeine at 5.0 ns/day in the droplet box and 6.5 in
the surface box, on one AMD EPYC core with Debian's GROMACS 2022.5 (SSE4.1).
"""

import os
import sys
from pathlib import Path
from typing import Any

from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS, run_parameters
from pepcharge.companions.rrf.section import RrfSection
from pepcharge.companions.rrf.simulations import DYNAMICS_FOLDER, folder_name

SECONDS_PER_HOUR = 3600
SECONDS_PER_DAY = 86_400
PS_PER_NS = 1000


def cpu_seconds_per_ps(simulation: Path, protocol: dict[str, Any]) -> float:
    """Go on for one picosecond from the end of a finished simulation, on one thread."""
    files = {"start.gro": simulation / "production.gro", "topol.top": simulation / "box.top"}
    with gromacs(simulation, "gmx", files) as gmx:
        gmx.grompp(run_parameters("production", protocol | {"production_ps": 1}, seed=1))
        before = os.times().children_user
        gmx.mdrun(threads=1)
        return os.times().children_user - before


def main(folder: Path) -> None:
    """Print the speed in each system, and the core-hours that a compound takes in all."""
    protocol = RrfSection().protocol.model_dump()
    simulated_ps = protocol["nvt_ps"] + protocol["npt_ps"] + protocol["production_ps"]
    caffeine = folder / "smiles" / DYNAMICS_FOLDER / folder_name("caffeine")
    total_hours = 0.0
    for system in SYSTEMS:
        seconds_per_ps = cpu_seconds_per_ps(caffeine / system / "1", protocol)
        ns_per_day = SECONDS_PER_DAY / seconds_per_ps / PS_PER_NS
        hours = seconds_per_ps * simulated_ps / SECONDS_PER_HOUR
        print(f"caffeine, {system}: {ns_per_day:.1f} ns/day, {hours:.1f} core-hours a run")
        total_hours += hours * protocol["replicates"]
    print(f"{total_hours:.0f} core-hours a compound")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
