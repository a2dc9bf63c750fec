"""Which files the rules of `ccs.smk` read, given the `ccs` section of the configuration."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pepcharge.support.errors import InputError
from pepcharge.support.files import existing

# For each key that names an input, the output of `simulate_ccs` that the word `simulated` means.
_SIMULATED_FILES = {
    "evidence": "results/ccs/simulated/evidence.txt",
    "charge_tables": "results/ccs/simulated/evidence.txt",
    "predict": "results/ccs/simulated/peptides.tsv",
    "explain": "results/ccs/simulated/peptides.tsv",
    "fasta": "results/ccs/simulated/simulated.fasta",
}
_TRAINED_MODEL = "results/ccs/models/ccs.npz"  # the output of `train_ccs`
_SOURCE = "configuration, section ccs"


@dataclass(frozen=True)
class InputFiles:
    """The files behind each key of the section. A key that is not given has an empty list."""

    evidence: list[str]
    charge_tables: list[str]
    predict: list[str]
    explain: list[str]
    fasta: list[str]
    model: list[str]  # empty for the shipped model


def input_files(section: Mapping[str, Any]) -> InputFiles:
    """Find the files that a validated section names, and refuse a section that cannot run."""
    files = {key: _files_of_key(section, key) for key in _SIMULATED_FILES}
    if not any(files.values()):
        raise InputError(_SOURCE, "it names no input", f"Give one of {', '.join(files)}.")
    if section["model"] == "train" and not files["evidence"]:
        raise InputError(_SOURCE, "`model: train` has nothing to train on", "Give evidence.")
    return InputFiles(**files, model=_model_files(section["model"]))


def _files_of_key(section: Mapping[str, Any], key: str) -> list[str]:
    names = section.get(key, [])
    if isinstance(names, str):
        names = [names]
    files = []
    for name in names:
        if name == "simulated":
            files.append(_SIMULATED_FILES[key])
            continue
        _refuse_braces(name)
        # The main job may still have to make its CSD tables.
        may_be_made_later = key == "charge_tables" and name.startswith("results/")
        if not may_be_made_later:
            existing(name)
        files.append(name)
    return files


def _model_files(model: str) -> list[str]:
    if model == "shipped":
        return []
    if model == "train":
        return [_TRAINED_MODEL]
    _refuse_braces(model)
    existing(model)
    return [model]


def _refuse_braces(name: str) -> None:
    if "{" in name or "}" in name:
        raise InputError(name, "Snakemake reads braces in a path as wildcards", "Rename the file.")
