"""What the workflow has to do for the configuration's `rrf` section, settled before any job starts.

The inputs are checked here as far as they can be, so that no simulation runs for a study whose fit
would then be refused. `config` is always that section, as a dictionary without the unset keys.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from pepcharge.companions.rrf.energies import listed_files
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.layout import FIGURES, FIT_FILES, WORKFLOW_FOLDER, figure_files
from pepcharge.companions.rrf.settings import FitSettings
from pepcharge.companions.rrf.simulations import DynamicsPlan, plan_dynamics
from pepcharge.support.errors import InputError
from pepcharge.support.files import existing, keep_inputs

_CONFIG_SECTION = "configuration, section rrf"  # for messages
_KEYS_OF_REAL_INPUTS = ("compounds", "areas", "sample_areas", "energies", "dynamics")


@dataclass(frozen=True)
class Plan:
    """The files that the rules read. An optional file is a list of one path or none."""

    compounds: str  # the sheet
    standard_areas: list[str]
    sample_areas: list[str]
    given_energies: list[str]  # tables of frames, and lists of GROMACS files
    listed_energies: list[str]  # the GROMACS files that those lists name
    given_model: str | None  # a model to use in place of a fit
    has_responses: bool  # whether there are areas of standards, or a column log_rrf
    dynamics: DynamicsPlan

    @property
    def energies(self) -> list[str]:
        """The table of all given and simulated series, if there are any."""
        if self.given_energies or self.dynamics.analytes:
            return [_result("energies.tsv")]
        return []

    @property
    def responses(self) -> list[str]:
        """The table of the standards' response factors, if they are measured from areas."""
        if self.standard_areas:
            return [_result("responses.tsv")]
        return []

    @property
    def model(self) -> str:
        """The model that predicts: the given one, or else the fitted one."""
        return self.given_model or _result("model.json")

    @property
    def can_predict(self) -> bool:
        """Whether there is a model, or responses to fit one to."""
        return self.has_responses or bool(self.given_model)

    @property
    def needs_gromacs_to_read(self) -> bool:
        """Whether any given energies are in GROMACS's binary format."""
        return any(path.lower().endswith(".edr") for path in self.listed_energies)

    @property
    def targets(self) -> list[str]:
        """The final outputs that these inputs allow."""
        targets = self.energies + self.responses
        if self.has_responses and not self.given_model:
            targets += [_result(file) for file in figure_files(*FIGURES)]
        if self.can_predict:
            targets.append(_result("predictions.tsv"))
            if self.sample_areas:
                targets.append(_result("concentrations.tsv"))
        return targets


def fit_settings(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return those keys of the section that are fields of FitSettings."""
    names = [field.name for field in fields(FitSettings)]
    return {name: config[name] for name in names if name in config}


def make_plan(config: Mapping[str, Any]) -> Plan:
    """Check the section and the files that it names, and return the plan."""
    FitSettings(**fit_settings(config))  # raises if the fit would refuse them
    if config["example"]:
        return _plan_example(config)

    plan = _plan_user_inputs(config)
    if plan.sample_areas and not plan.can_predict:
        raise InputError(
            _CONFIG_SECTION, "sample_areas has no model to go by", "Add log_rrf, areas or model."
        )
    if not plan.targets:
        raise InputError(
            plan.compounds, "there is nothing to do", "Add log_rrf, areas, energies or dynamics."
        )
    _check_no_input_is_overwritten(plan)
    return plan


def _result(name: str) -> str:
    return f"{WORKFLOW_FOLDER}/{name}"


def _plan_example(config: Mapping[str, Any]) -> Plan:
    """Take the outputs of the rule `simulate_rrf_example` as the inputs."""
    if any(config.get(key) for key in _KEYS_OF_REAL_INPUTS):
        raise InputError(_CONFIG_SECTION, "example is set beside real inputs", "Remove example.")
    return Plan(
        compounds=_result("example/compounds.tsv"),
        standard_areas=[_result("example/areas.tsv")],
        sample_areas=[_result("example/samples.tsv")],
        given_energies=[_result("example/energies.tsv")],
        listed_energies=[],
        given_model=config.get("model"),
        has_responses=True,
        dynamics=DynamicsPlan(config["protocol"]),
    )


def _plan_user_inputs(config: Mapping[str, Any]) -> Plan:
    if "compounds" not in config:
        raise InputError(_CONFIG_SECTION, "compounds is missing", "Name the sheet, or set example.")
    for key in ("areas", "sample_areas", "model"):
        if config.get(key):
            existing(config[key])
    given_energies = _paths_under(config, "energies")
    listed_energies = []
    for path in given_energies:
        listed_energies += listed_files(path)

    sheet = read_sheet(config["compounds"])
    if config["dynamics"]:
        dynamics = plan_dynamics(
            sheet, config["compounds"], config["protocol"], has_given_energies=bool(given_energies)
        )
    else:
        dynamics = DynamicsPlan(config["protocol"])
    return Plan(
        compounds=config["compounds"],
        standard_areas=_paths_under(config, "areas"),
        sample_areas=_paths_under(config, "sample_areas"),
        given_energies=given_energies,
        listed_energies=listed_energies,
        given_model=config.get("model"),
        has_responses="areas" in config or "log_rrf" in sheet.cells,
        dynamics=dynamics,
    )


def _paths_under(config: Mapping[str, Any], key: str) -> list[str]:
    """Return a key's paths as a list, whether it has none, one or several."""
    paths = config.get(key, [])
    if isinstance(paths, str):
        return [paths]
    return list(paths)


def _check_no_input_is_overwritten(plan: Plan) -> None:
    inputs = [
        plan.compounds,
        *plan.standard_areas,
        *plan.sample_areas,
        *plan.given_energies,
        *plan.listed_energies,
    ]
    outputs = [*plan.targets, _result("descriptors.tsv")]
    if not plan.given_model:
        fit_outputs = [_result(file) for file in FIT_FILES]
        outputs += [path for path in fit_outputs if path not in plan.targets]
    keep_inputs(inputs, outputs)
