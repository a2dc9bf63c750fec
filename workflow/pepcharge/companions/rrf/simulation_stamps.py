"""Stamps that say what each topology and simulation was made with, in the first line of its file.

The workflow makes again any output that Snakemake's records do not describe, as after a copy or a
restore. A simulation takes hours, so it is made again only if its stamp differs from today's.
A stamp is a comment that holds a hash of the parameters and of `version`, which is
RRF_DYNAMICS_VERSION in `rrf.smk`.
"""

import re
from pathlib import Path

from pepcharge.companions.rrf.dynamics.protocol import STAGES
from pepcharge.companions.rrf.simulations import DYNAMICS_FOLDER, DynamicsPlan, Simulation
from pepcharge.support.files import checksum
from pepcharge.support.fingerprint import digest

# A comment starts with a semicolon in a .top file, and with a hash in an .xvg file.
_ANY_STAMP = re.compile("[;#] pepcharge stamp ")


def topology_stamp(plan: DynamicsPlan, analyte: str, version: str) -> str:
    """Return the first line of an analyte's `analyte.top`."""
    compound = plan.analytes[analyte]
    checksums = {role: checksum(path) for role, path in compound.user_files.items()}
    made_with = [compound.smiles, compound.native_charge, checksums, version]
    return f"; pepcharge stamp {digest(made_with)}\n"


def simulation_stamp(plan: DynamicsPlan, simulation: Simulation, version: str) -> str:
    """Return the first line of a simulation's `energies.xvg`."""
    topology = topology_stamp(plan, simulation.analyte, version)
    run_parameters = [plan.mdp(simulation, stage) for stage in STAGES]
    made_with = [topology, plan.box(simulation), run_parameters]
    return f"# pepcharge stamp {digest(made_with)}\n"


def judge_simulations(plan: DynamicsPlan, version: str) -> dict[str, bool]:
    """Return, by path, True for a file that stands and False for one of another molecule.

    The files of a simulation with another stamp are left out, so that Snakemake's records say
    which of its stages are due. What is unfinished, or older than these stamps, is taken as it is.
    """
    stands: dict[str, bool] = {}
    for analyte in plan.analytes:
        topology = Path(DYNAMICS_FOLDER, analyte, "analyte.top")
        is_same_molecule = not _has_other_stamp(topology, topology_stamp(plan, analyte, version))
        stands[str(topology)] = is_same_molecule
        stands[str(topology.with_suffix(".gro"))] = is_same_molecule
    for simulation in plan.simulations:
        energy_file = Path(simulation.energy_file)
        if not _has_other_stamp(energy_file, simulation_stamp(plan, simulation, version)):
            for file in energy_file.parent.glob("*"):
                stands[str(file)] = True
    return stands


def _has_other_stamp(path: Path, expected_stamp: str) -> bool:
    """Say whether the file exists and has a stamp, but not the expected one."""
    if not path.is_file():
        return False
    with path.open(encoding="utf-8", errors="replace") as stream:
        first_line = stream.readline()
    return bool(_ANY_STAMP.match(first_line)) and first_line != expected_stamp
