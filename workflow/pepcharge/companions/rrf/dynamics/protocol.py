"""What goes into the two boxes, and the run parameters of each stage.

A protocol is the `protocol` section of the configuration; `section.py` holds its defaults.
"""

import hashlib
import zlib
from collections.abc import Mapping
from typing import Any

from pepcharge.support.errors import InputError

Protocol = Mapping[str, Any]

# The paper's System 1 and System 2, and the partners whose energies with the analyte are kept.
SYSTEMS = {"droplet": ("water", "methanol", "hydronium"), "surface": ("proton",)}
STAGES = ("minimisation", "nvt", "npt", "production")
CUTOFF_NM = 1.2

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


def check(protocol: Protocol) -> None:
    source = "configuration, section rrf.protocol"
    if not protocol["step_fs"] / 1000 <= protocol["sample_ps"] <= protocol["production_ps"] / 2:
        raise InputError(
            source,
            f"sample_ps is {protocol['sample_ps']}",
            "Make it at least one step and at most half of production_ps.",
        )
    times = protocol["gradient"]["minutes"]
    if len(times) != len(protocol["gradient"]["percent_b"]) or sorted(set(times)) != list(times):
        raise InputError(source, "the gradient is unusable", "Give one percent_b per rising time.")


def droplet(percent_b: float, protocol: Protocol) -> dict[str, int]:
    """Molecule counts for the eluent at `percent_b` of solvent B (90% methanol)."""
    percent_a = 100 - percent_b
    return {
        "water": round(17 * (0.999 * percent_a + 0.1 * percent_b)),
        "methanol": round(6 * (0.01 * percent_a + 0.9 * percent_b)),
        "hydronium": int(protocol["hydroniums"]),
    }


def surface(protocol: Protocol) -> dict[str, int]:
    return {
        "water": int(protocol["surface_waters"]),
        "proton": int(protocol["protons"]),
        "hydroxide": int(protocol["hydroxides"]),
    }


def force_field_label(analyte_force_field: str, protocol: Protocol) -> str:
    """Names the analyte's force field and our ions, since either changes the energies."""
    settings = repr([float(protocol[key]) for key in _ENERGY_SETTINGS])
    return f"{analyte_force_field}+ions-{hashlib.sha256(settings.encode()).hexdigest()[:6]}"


def seed_for(protocol: Protocol, *names: object) -> int:
    """One seed per simulation, whatever else is in the study."""
    return zlib.crc32("/".join(map(str, (protocol["seed"], *names))).encode()) >> 1


def run_parameters(stage: str, protocol: Protocol, seed: int) -> str:
    """The text of a stage's .mdp file."""
    options: dict[str, object] = {
        "cutoff-scheme": "Verlet",
        "coulombtype": "PME",
        "rcoulomb": CUTOFF_NM,
        "rvdw": CUTOFF_NM,
        "constraints": "h-bonds",
    }
    if stage == "minimisation":
        options |= {"integrator": "steep", "emtol": 1000, "nsteps": protocol["minimisation_steps"]}
    else:
        step_ps = protocol["step_fs"] / 1000
        options |= {
            "integrator": "md",
            "dt": step_ps,
            "nsteps": max(1, round(protocol[f"{stage}_ps"] / step_ps)),
            "tcoupl": "V-rescale",
            "tc-grps": "System",
            "tau-t": 0.1,
            "ref-t": protocol["temperature_k"],
            "ld-seed": seed,
        }
        if stage == "nvt":
            options |= {"gen-vel": "yes", "gen-temp": protocol["temperature_k"], "gen-seed": seed}
        else:
            options |= {
                "continuation": "yes",
                "pcoupl": protocol["barostat"],
                "tau-p": 2.0,
                "ref-p": 1.0,
                "compressibility": 4.5e-5,
            }
        if stage == "production":
            options["nstxout"] = round(protocol["sample_ps"] / step_ps)
    return "".join(f"{key} = {value}\n" for key, value in options.items())
