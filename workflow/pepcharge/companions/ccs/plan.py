"""Which files the workflow reads and writes, given the `ccs` section of its configuration."""

from collections.abc import Mapping
from typing import Any

from pepcharge.support.errors import InputError
from pepcharge.support.files import existing

SIMULATED = {
    "evidence": "results/ccs/simulated/evidence.txt",
    "peptides": "results/ccs/simulated/peptides.tsv",
    "fasta": "results/ccs/simulated/simulated.fasta",
}
ALIGNED = "results/ccs/aligned/ccs.tsv"
CCS_MODEL, CHARGE_MODEL = "results/ccs/models/ccs.npz", "results/ccs/models/charge.npz"

_STAND_INS = {
    "evidence": "evidence",
    "charge_tables": "evidence",
    "predict": "peptides",
    "explain": "peptides",
    "fasta": "fasta",
}
_RESULTS = {
    "evidence": ["results/ccs/analysis/analysis.json"],
    "charge_tables": [CHARGE_MODEL],
    "predict": ["results/ccs/predicted.tsv"],
    "explain": ["results/ccs/explained/attributions.tsv"],
    "fasta": ["results/ccs/proteome/proteome.tsv"],
}
_SOURCE = "configuration, section ccs"


def input_files(section: Mapping[str, Any]) -> dict[str, list[str]]:
    """The files behind each key; an empty list where it is not given."""
    files: dict[str, list[str]] = {}
    for key, stand_in in _STAND_INS.items():
        given = section.get(key, [])
        files[key] = [
            SIMULATED[stand_in] if name == "simulated" else _checked(name, key)
            for name in ([given] if isinstance(given, str) else given)
        ]
    if not any(files.values()):
        raise InputError(_SOURCE, "it names no input", f"Give one of {', '.join(_STAND_INS)}.")
    if section["model"] == "train" and not files["evidence"]:
        raise InputError(_SOURCE, "`model: train` has nothing to train on", "Give evidence.")
    named = {"shipped": [], "train": [CCS_MODEL]}
    model = section["model"]
    return files | {
        "model": named[model] if model in named else [_checked(model, "model")],
        "charge_model": [CHARGE_MODEL] if files["charge_tables"] else [],
        "measured": [ALIGNED] if files["evidence"] else [],
    }


def targets(files: Mapping[str, list[str]]) -> list[str]:
    wanted = [path for key, paths in _RESULTS.items() if files[key] for path in paths]
    return wanted + [path for path in files["model"] if path == CCS_MODEL]


def _checked(name: str, key: str) -> str:
    if "{" in name or "}" in name:
        raise InputError(name, "Snakemake reads braces in a path as wildcards", "Rename the file.")
    # The main job may still have to make its CSD tables.
    if not (key == "charge_tables" and name.startswith("results/")):
        existing(name)
    return name
