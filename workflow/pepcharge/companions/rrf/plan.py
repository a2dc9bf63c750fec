"""What the workflow has to do for a configuration, settled before any job starts."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from pepcharge.companions.rrf.dynamics import protocol
from pepcharge.companions.rrf.energies import listed_files
from pepcharge.companions.rrf.inputs import Sheet, one_force_field, read_sheet, refuse
from pepcharge.companions.rrf.layout import FIGURE_FILES, FIT_FILES
from pepcharge.companions.rrf.settings import Settings
from pepcharge.support.errors import InputError
from pepcharge.support.files import existing, keep_inputs

RESULTS = "results/rrf"
_SOURCE = "configuration, section rrf"


@dataclass(frozen=True)
class Analyte:
    code: str
    smiles: str
    native_charge: float | None
    files: dict[str, str]  # the user's own `topology` and `structure`, if any
    percent_b: float


def folder_name(code: str) -> str:
    """A name that is safe in a path, and distinct even where file names ignore case."""
    plain = re.sub(r"[^A-Za-z0-9]+", "-", code).strip("-")[:30]
    return f"{plain}_{hashlib.sha256(code.encode()).hexdigest()[:8]}"


class Plan:
    """The files and parameters of the rules. Methods that take `wildcards` are for the rules."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config, self.protocol = config, config["protocol"]
        self.settings = {f.name: config[f.name] for f in fields(Settings) if f.name in config}
        Settings(**self.settings)  # to refuse now what the fit would refuse after the simulations
        self.analytes: dict[str, Analyte] = {}
        self.force_field: str | None = None
        self.listed: list[str] = []
        if config["example"]:
            real = ("compounds", "areas", "sample_areas", "energies", "dynamics")
            if any(map(config.get, real)):
                raise InputError(_SOURCE, "example is set beside real inputs", "Remove example.")
            self.compounds = f"{RESULTS}/example/compounds.tsv"
            self.areas = [f"{RESULTS}/example/areas.tsv"]
            self.samples = [f"{RESULTS}/example/samples.tsv"]
            self.energies = [f"{RESULTS}/example/energies.tsv"]
            measured = True
        else:
            measured = self._read_inputs()
        self.series = [f"{RESULTS}/energies.tsv"] if self.energies or self.analytes else []
        self.responses = [f"{RESULTS}/responses.tsv"] if self.areas else []
        self.model = config.get("model") or f"{RESULTS}/model.json"
        self.targets = [*self.series, *self.responses]
        if measured and not config.get("model"):
            self.targets += [f"{RESULTS}/{name}" for name in FIGURE_FILES]
        if measured or config.get("model"):
            self.targets.append(f"{RESULTS}/predictions.tsv")
            self.targets += [f"{RESULTS}/concentrations.tsv"] if self.samples else []
        elif self.samples:
            raise InputError(
                _SOURCE, "sample_areas has no model to go by", "Add log_rrf, areas or model."
            )
        if not self.targets:
            raise InputError(
                self.compounds,
                "there is nothing to do",
                "Add log_rrf, areas, energies or dynamics.",
            )
        written = [*self.targets, f"{RESULTS}/descriptors.tsv"]
        if not config.get("model"):
            written += [f"{RESULTS}/{name}" for name in FIT_FILES]
        if not config["example"]:
            inputs = [self.compounds, *self.areas, *self.samples, *self.energies, *self.listed]
            keep_inputs(inputs, dict.fromkeys(written))  # the figures are listed twice

    def _read_inputs(self) -> bool:
        """Find the user's files, and say whether they hold responses."""
        config = self.config
        if "compounds" not in config:
            raise InputError(_SOURCE, "compounds is missing", "Name the sheet, or set example.")
        self.compounds = config["compounds"]
        self.areas = [config["areas"]] if "areas" in config else []
        self.samples = [config["sample_areas"]] if "sample_areas" in config else []
        energies = config.get("energies", [])
        self.energies = [energies] if isinstance(energies, str) else list(energies)
        for path in filter(None, [*self.areas, *self.samples, config.get("model")]):
            existing(path)
        self.listed = [file for path in self.energies for file in listed_files(path)]
        sheet = read_sheet(self.compounds)
        if config["dynamics"]:
            protocol.check(self.protocol)
            self._read_analytes(sheet)
        return bool(self.areas) or "log_rrf" in sheet.cells

    def _read_analytes(self, sheet: Sheet) -> None:
        text = ("code", "smiles", "topology", "structure", "topology_force_field")
        cells, path = sheet.cells.reindex(columns=text, fill_value=""), sheet.path
        own = cells["topology"] != ""
        wanted = own | (cells["smiles"] != "")
        if not self.energies or not wanted.any():
            refuse(~wanted, path, "there is no smiles or topology to simulate", "Give one.")
        for column in ("structure", "topology_force_field"):
            refuse(own & (cells[column] == ""), path, f"{column} is blank", "A topology needs it.")
        label = one_force_field(cells["topology_force_field"].where(own, "gaff2")[wanted], path)
        self.force_field = protocol.force_field_label(str(label), self.protocol)

        sheet, gradient = sheet.rows(wanted.to_numpy()), self.protocol["gradient"]
        minutes, charges = sheet.values("rt_min"), np.full(wanted.sum(), np.nan)
        refuse(sheet.cells.assign(rt=minutes)["rt"] < 0, path, "rt_min is negative", "Correct it.")
        if "native_charge" in sheet.cells:
            charges = sheet.values("native_charge", blanks=True)
        percents = np.interp(minutes, gradient["minutes"], gradient["percent_b"])
        rows = cells[wanted].to_dict("records")
        for row, charge, percent_b in zip(rows, charges, percents, strict=True):
            roles = ("topology", "structure") if row["topology"] else ()
            self.analytes[folder_name(row["code"])] = Analyte(
                row["code"],
                row["smiles"],
                None if np.isnan(charge) else float(charge),
                {role: str(existing(Path(path).parent / row[role])) for role in roles},
                float(percent_b),
            )

    @property
    def simulations(self) -> list[tuple[str, str, str, str]]:
        """The code, system, replicate and energy file of each."""
        return [
            (analyte.code, system, str(n), f"{RESULTS}/dynamics/{name}/{system}/{n}/energies.xvg")
            for name, analyte in self.analytes.items()
            for system in protocol.SYSTEMS
            for n in range(1, int(self.protocol["replicates"]) + 1)
        ]

    @property
    def reads_edr(self) -> bool:
        return any(file.lower().endswith(".edr") for file in self.listed)

    def minutes_allowed(self, *stages: str) -> int:
        """A cluster time limit for the longest of these stages, at 30 ms a step: one slow core."""
        longest_ps = max(self.protocol[f"{stage}_ps"] for stage in stages)
        return 30 + round(longest_ps * 1000 / self.protocol["step_fs"] * 0.03 / 60)

    def own_files(self, wildcards: Any) -> dict[str, str]:
        return self.analytes[wildcards.analyte].files

    def molecule(self, wildcards: Any) -> dict[str, Any]:
        analyte = self.analytes[wildcards.analyte]
        source = f"{self.compounds}, compound {analyte.code!r}"
        return {"smiles": analyte.smiles, "native_charge": analyte.native_charge, "source": source}

    def box(self, wildcards: Any) -> dict[str, Any]:
        settings, percent_b = self.protocol, self.analytes[wildcards.analyte].percent_b
        is_droplet = wildcards.system == "droplet"
        return {
            "counts": protocol.droplet(percent_b, settings)
            if is_droplet
            else protocol.surface(settings),
            "proton_lj": (settings["proton_sigma_nm"], settings["proton_epsilon_kj_mol"]),
            "seed": self._seed(wildcards, "box"),
        }

    def run_parameters(self, stage: str | None = None) -> Any:
        """A function for a rule's params. As text, they rerun only the stages that changed."""

        def text(wildcards: Any) -> str:
            name = stage or wildcards.stage
            return protocol.run_parameters(name, self.protocol, self._seed(wildcards, name))

        return text

    def before_equilibration(self, wildcards: Any) -> dict[str, str]:
        folder = f"{RESULTS}/dynamics/{wildcards.analyte}/{wildcards.system}/{wildcards.replicate}"
        if wildcards.stage == "nvt":
            return {"structure": f"{folder}/minimisation.gro"}
        return {"structure": f"{folder}/nvt.gro", "checkpoint": f"{folder}/nvt.cpt"}

    def _seed(self, wildcards: Any, step: str) -> int:
        names = wildcards.analyte, wildcards.system, wildcards.replicate, step
        return protocol.seed_for(self.protocol, *names)
