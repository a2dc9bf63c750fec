"""Which molecular dynamics simulations a study needs, and the parameters of their rules.

Each analyte is simulated in both systems, several times over. Snakemake and the stamps compare
the parameters with those of finished simulations. So a change to what a method here returns, even
to the order of a dictionary's keys, makes every study repeat its simulations.
"""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.dynamics.protocol import (
    SYSTEMS,
    Protocol,
    check_protocol,
    droplet_counts,
    force_field_label,
    run_parameters,
    seed_for,
    surface_counts,
)
from pepcharge.companions.rrf.force_fields import common_force_field
from pepcharge.companions.rrf.inputs import Sheet, refuse_rows
from pepcharge.companions.rrf.layout import WORKFLOW_FOLDER
from pepcharge.support.files import existing

DYNAMICS_FOLDER = f"{WORKFLOW_FOLDER}/dynamics"

_MOLECULE_COLUMNS = ("code", "smiles", "topology", "structure", "topology_force_field")
_FORCE_FIELD_FROM_SMILES = "gaff2"
_LONGEST_READABLE_NAME = 30  # characters of a code that its folder's name keeps

# A cluster's time limit allows for one slow core, and for starting up.
_SECONDS_PER_STEP = 0.03
_SPARE_MINUTES = 30


@dataclass(frozen=True)
class Analyte:
    """A compound to simulate."""

    code: str
    smiles: str
    native_charge: float | None
    user_files: dict[str, str]  # the paths of the user's `topology` and `structure`, or empty
    percent_b: float  # of solvent B in the eluent, at the compound's retention time
    source: str  # its place in the sheet, for messages


class Simulation(NamedTuple):
    """One run of one analyte in one box. The fields are the rules' wildcards."""

    analyte: str  # the `folder_name` of its code
    system: str  # a key of SYSTEMS
    replicate: str  # "1", "2", ...

    @property
    def energy_file(self) -> str:
        """The path of the simulation's result."""
        return f"{DYNAMICS_FOLDER}/{self.analyte}/{self.system}/{self.replicate}/energies.xvg"


def simulation_of(wildcards: Any) -> Simulation:
    """Return the simulation that a job belongs to."""
    return Simulation(wildcards.analyte, wildcards.system, wildcards.replicate)


def folder_name(code: str) -> str:
    """Return a name that is safe in a path, and distinct even where file names ignore case."""
    readable = re.sub(r"[^A-Za-z0-9]+", "-", code).strip("-")[:_LONGEST_READABLE_NAME]
    code_hash = hashlib.sha256(code.encode()).hexdigest()[:8]
    return f"{readable}_{code_hash}"


@dataclass(frozen=True)
class DynamicsPlan:
    """The simulations of a study. A study without dynamics has no analytes."""

    protocol: Protocol
    analytes: dict[str, Analyte] = field(default_factory=dict)  # by the name of their folders
    force_field: str | None = None  # the label that the energies get

    @property
    def simulations(self) -> list[Simulation]:
        """Every replicate of every analyte in both systems."""
        replicates = [str(number) for number in range(1, int(self.protocol["replicates"]) + 1)]
        simulations = []
        for analyte in self.analytes:
            for system in SYSTEMS:
                simulations += [Simulation(analyte, system, number) for number in replicates]
        return simulations

    def series_labels(self) -> list[dict[str, str]]:
        """Return the compound's `code`, the `system` and the `replicate` of each simulation."""
        return [
            {"code": self.analytes[analyte].code, "system": system, "replicate": replicate}
            for analyte, system, replicate in self.simulations
        ]

    def user_file(self, analyte: str, role: str) -> str | list[str]:
        """Return the user's `topology` or `structure` as a rule's input: a path, or no file."""
        return self.analytes[analyte].user_files.get(role, [])

    def molecule(self, analyte: str) -> dict[str, Any]:
        """Return what `topology.molecule_from_smiles` needs to know of an analyte."""
        compound = self.analytes[analyte]
        return {
            "smiles": compound.smiles,
            "native_charge": compound.native_charge,
            "source": compound.source,
        }

    def box(self, simulation: Simulation) -> dict[str, Any]:
        """Return what `box.build_box` needs to know of a simulation."""
        if simulation.system == "droplet":
            counts = droplet_counts(self.analytes[simulation.analyte].percent_b, self.protocol)
        else:
            counts = surface_counts(self.protocol)
        return {
            "counts": counts,
            "proton_lj": (self.protocol["proton_sigma_nm"], self.protocol["proton_epsilon_kj_mol"]),
            "seed": self._seed(simulation, "box"),
        }

    def mdp(self, simulation: Simulation, stage: str) -> str:
        """Return the text of a stage's .mdp file. As a param, it reruns only a stage it changes."""
        return run_parameters(stage, self.protocol, self._seed(simulation, stage))

    def time_limit_minutes(self, *stages: str) -> int:
        """Return a cluster's time limit for the longest of these stages."""
        longest_ps = max(self.protocol[f"{stage}_ps"] for stage in stages)
        steps = longest_ps * 1000 / self.protocol["step_fs"]
        return _SPARE_MINUTES + round(steps * _SECONDS_PER_STEP / 60)

    def _seed(self, simulation: Simulation, step: str) -> int:
        return seed_for(
            self.protocol, simulation.analyte, simulation.system, simulation.replicate, step
        )


def plan_dynamics(
    sheet: Sheet, sheet_name: str, protocol: Protocol, *, has_given_energies: bool
) -> DynamicsPlan:
    """Plan to simulate each compound of the sheet that has a SMILES or a topology.

    Other compounds are allowed only if the user gives energies too. `sheet_name` is the sheet's
    path as the configuration spells it.
    """
    check_protocol(protocol)
    cells = sheet.cells.reindex(columns=_MOLECULE_COLUMNS, fill_value="")
    has_topology = cells["topology"] != ""
    is_simulated = has_topology | (cells["smiles"] != "")
    if not has_given_energies or not is_simulated.any():
        cause = "there is no smiles or topology to simulate"
        refuse_rows(~is_simulated, sheet.path, cause, "Give one.")
    for column in ("structure", "topology_force_field"):
        is_lacking = has_topology & (cells[column] == "")
        refuse_rows(is_lacking, sheet.path, f"{column} is blank", "A topology needs it.")

    labels = cells["topology_force_field"].where(has_topology, _FORCE_FIELD_FROM_SMILES)
    analyte_force_field = common_force_field(labels[is_simulated], sheet.path)
    analytes = _read_analytes(sheet.rows(is_simulated.to_numpy()), sheet_name, protocol["gradient"])
    return DynamicsPlan(protocol, analytes, force_field_label(str(analyte_force_field), protocol))


def _read_analytes(
    sheet: Sheet, sheet_name: str, gradient: Mapping[str, list[float]]
) -> dict[str, Analyte]:
    """Return the sheet's compounds, by the name of their folders."""
    table = sheet.cells.reindex(columns=_MOLECULE_COLUMNS, fill_value="")
    table["rt_min"] = sheet.values("rt_min")
    refuse_rows(table["rt_min"] < 0, sheet.path, "rt_min is negative", "Correct it.")
    table["percent_b"] = np.interp(table["rt_min"], gradient["minutes"], gradient["percent_b"])
    if "native_charge" in sheet.cells:
        table["native_charge"] = sheet.values("native_charge", allow_blanks=True)
    else:
        table["native_charge"] = np.nan

    analytes = {}
    for row in table.to_dict("records"):
        user_files = {}
        if row["topology"]:
            for role in ("topology", "structure"):
                user_files[role] = str(existing(sheet.path.parent / row[role]))
        analytes[folder_name(row["code"])] = Analyte(
            code=row["code"],
            smiles=row["smiles"],
            native_charge=None if pd.isna(row["native_charge"]) else float(row["native_charge"]),
            user_files=user_files,
            percent_b=float(row["percent_b"]),
            source=f"{sheet_name}, compound {row['code']!r}",
        )
    return analytes
