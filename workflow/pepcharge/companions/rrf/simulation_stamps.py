"""What each topology and simulation was made with, as a comment at the top of its file.

The workflow makes again any output that Snakemake's records do not describe, as after a copy or a
restore. A simulation takes hours, so it is made again only if its stamp differs from today's.
"""

import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pepcharge.companions.rrf.plan import RESULTS, Plan, folder_name
from pepcharge.support.files import checksum
from pepcharge.support.fingerprint import digest

_STAGES = ("minimisation", "nvt", "npt", "production")


def topology_stamp(plan: Plan, analyte: str, version: str) -> str:
    """The first line of `analyte.top`."""
    molecule = plan.analytes[analyte]
    own_files = {role: checksum(path) for role, path in molecule.files.items()}
    made_with = [molecule.smiles, molecule.native_charge, own_files, version]
    return f"; pepcharge stamp {digest(made_with)}\n"


def simulation_stamp(plan: Plan, wildcards: Any, version: str) -> str:
    """The first line of `energies.xvg`, for an `analyte`, a `system` and a `replicate`."""
    run_parameters = [plan.run_parameters(stage)(wildcards) for stage in _STAGES]
    topology = topology_stamp(plan, wildcards.analyte, version)
    return f"# pepcharge stamp {digest([topology, plan.box(wildcards), run_parameters])}\n"


def judge_simulations(plan: Plan, version: str) -> dict[str, bool]:
    """By file: True if it stands whatever its time, and False if it is of another molecule.

    The files of a simulation with another stamp are left out, so that Snakemake's records say
    which of its stages are due. What is unfinished, or older than these stamps, is taken as it is.
    """
    verdicts: dict[str, bool] = {}
    for analyte in plan.analytes:
        topology = Path(RESULTS, "dynamics", analyte, "analyte.top")
        stands = not _has_other_stamp(topology, topology_stamp(plan, analyte, version))
        verdicts[str(topology)] = stands
        verdicts[str(topology.with_suffix(".gro"))] = stands
    for code, system, replicate, path in plan.simulations:
        wildcards = SimpleNamespace(analyte=folder_name(code), system=system, replicate=replicate)
        energies = Path(path)
        if not _has_other_stamp(energies, simulation_stamp(plan, wildcards, version)):
            for file in energies.parent.glob("*"):
                verdicts[str(file)] = True
    return verdicts


def _has_other_stamp(path: Path, todays: str) -> bool:
    if not path.is_file():
        return False
    with path.open(encoding="utf-8", errors="replace") as stream:
        first_line = stream.readline()
    return bool(re.match("[;#] pepcharge stamp ", first_line)) and first_line != todays
