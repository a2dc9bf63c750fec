"""What goes into the two simulation boxes, and the run parameters of each stage.

A protocol is the section `rrf.protocol` of the configuration, as a dictionary. `rrf/section.py`
explains its keys and holds their defaults.
"""

import hashlib
import zlib
from collections.abc import Mapping
from typing import Any

from pepcharge.support.errors import InputError

Protocol = Mapping[str, Any]

# The paper's System 1 (inside a droplet) and System 2 (at its surface), each with the partners
# whose energies with the analyte are kept.
SYSTEMS = {"droplet": ("water", "methanol", "hydronium"), "surface": ("proton",)}
# After minimisation come equilibration at constant volume and at constant pressure, and sampling.
STAGES = ("minimisation", "nvt", "npt", "production")

# These three are the paper's.
BOX_EDGE_NM = 4.0
CUTOFF_NM = 1.2  # of the short-range Coulomb and Lennard-Jones energies
_MINIMISED_FORCE = 1000  # kJ/mol/nm; minimisation stops once no force is larger

_THERMOSTAT_TIME_PS = 0.1
_BAROSTAT_TIME_PS = 2.0
_PRESSURE_BAR = 1.0
_COMPRESSIBILITY_PER_BAR = 4.5e-5  # water's

ANALYTE_GROUP = "analyte"  # the name of the analyte's atoms in a box's index file
CONFIG_SECTION = "configuration, section rrf.protocol"  # for messages

# Settings that shift the energies themselves, where lengths only change how well they are sampled.
_ENERGY_SETTINGS = (
    "proton_sigma_nm",
    "proton_epsilon_kj_mol",
    "hydroniums",
    "surface_waters",
    "protons",
    "hydroxides",
    "temperature_k",
)


def check_protocol(protocol: Protocol) -> None:
    """Refuse settings that are each allowed but do not fit together."""
    if not time_step_ps(protocol) <= protocol["sample_ps"] <= protocol["production_ps"] / 2:
        raise InputError(
            CONFIG_SECTION,
            f"sample_ps is {protocol['sample_ps']}",
            "Make it at least one step and at most half of production_ps.",
        )
    minutes = list(protocol["gradient"]["minutes"])
    times_rise = minutes == sorted(set(minutes))
    if not times_rise or len(minutes) != len(protocol["gradient"]["percent_b"]):
        raise InputError(
            CONFIG_SECTION, "the gradient is unusable", "Give one percent_b per rising time."
        )


def time_step_ps(protocol: Protocol) -> float:
    """Return the time step in picoseconds, which is GROMACS's unit."""
    return protocol["step_fs"] / 1000


def energy_pair(partner: str) -> str:
    """Return GROMACS's name for the pair of the analyte and a partner, as in `analyte-water`."""
    return f"{ANALYTE_GROUP}-{partner}"


def droplet_counts(percent_b: float, protocol: Protocol) -> dict[str, int]:
    """Return the molecules of the droplet box, for an eluent with this percent of solvent B.

    Solvent A is nearly all water, and solvent B is 90% methanol. The two formulas are the authors'
    own: a box holds 17 waters for each percent of water, and 6 methanols for each of methanol.
    """
    percent_a = 100 - percent_b
    percent_water = 0.999 * percent_a + 0.1 * percent_b
    percent_methanol = 0.01 * percent_a + 0.9 * percent_b
    return {
        "water": round(17 * percent_water),
        "methanol": round(6 * percent_methanol),
        "hydronium": int(protocol["hydroniums"]),
    }


def surface_counts(protocol: Protocol) -> dict[str, int]:
    """Return the molecules of the surface box, which are the same for every analyte."""
    return {
        "water": int(protocol["surface_waters"]),
        "proton": int(protocol["protons"]),
        "hydroxide": int(protocol["hydroxides"]),
    }


def force_field_label(analyte_force_field: str, protocol: Protocol) -> str:
    """Return a label like `gaff2+ions-471b3a`, which changes with whatever shifts the energies."""
    settings = repr([float(protocol[key]) for key in _ENERGY_SETTINGS])
    settings_hash = hashlib.sha256(settings.encode()).hexdigest()[:6]
    return f"{analyte_force_field}+ions-{settings_hash}"


def seed_for(protocol: Protocol, *names: str) -> int:
    """Return the seed of the step that has these names, whatever else is in the study."""
    identity = "/".join([str(protocol["seed"]), *names])
    return zlib.crc32(identity.encode()) // 2  # halved to fit a signed 32-bit integer


def run_parameters(stage: str, protocol: Protocol, seed: int) -> str:
    """Return the text of the .mdp file for one of STAGES."""
    options: dict[str, object] = {
        "cutoff-scheme": "Verlet",
        "coulombtype": "PME",
        "rcoulomb": CUTOFF_NM,
        "rvdw": CUTOFF_NM,
        "constraints": "h-bonds",
    }
    if stage == "minimisation":
        options["integrator"] = "steep"
        options["emtol"] = _MINIMISED_FORCE
        options["nsteps"] = protocol["minimisation_steps"]
    else:
        options |= _dynamics_options(stage, protocol, seed)
    return "".join(f"{key} = {value}\n" for key, value in options.items())


def _dynamics_options(stage: str, protocol: Protocol, seed: int) -> dict[str, object]:
    """Return the options of a stage in which the atoms move in time."""
    step_ps = time_step_ps(protocol)
    options: dict[str, object] = {
        "integrator": "md",
        "dt": step_ps,
        "nsteps": max(1, round(protocol[f"{stage}_ps"] / step_ps)),
        "tcoupl": "V-rescale",
        "tc-grps": "System",
        "tau-t": _THERMOSTAT_TIME_PS,
        "ref-t": protocol["temperature_k"],
        "ld-seed": seed,
    }
    if stage == "nvt":
        # The first such stage draws the velocities.
        options["gen-vel"] = "yes"
        options["gen-temp"] = protocol["temperature_k"]
        options["gen-seed"] = seed
    else:
        # The later ones go on from a checkpoint, at constant pressure.
        options["continuation"] = "yes"
        options["pcoupl"] = protocol["barostat"]
        options["tau-p"] = _BAROSTAT_TIME_PS
        options["ref-p"] = _PRESSURE_BAR
        options["compressibility"] = _COMPRESSIBILITY_PER_BAR
    if stage == "production":
        options["nstxout"] = round(protocol["sample_ps"] / step_ps)  # steps between saved frames
    return options
