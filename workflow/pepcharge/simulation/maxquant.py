"""Writing a simulated run's identifications as MaxQuant would, with the rows to be ignored."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.simulation.run import SimulatedRun

_VARIABLE = {"Acetyl": "Acetyl (Protein N-term)", "Oxidation": "Oxidation (M)"}


def evidence_table(run: SimulatedRun, name: str) -> pd.DataFrame:
    rng = np.random.default_rng([run.design.seed, 3])
    ions = run.ions.assign(Type="MULTI-MSMS", Reverse="")
    # A match without a feature gets a made-up width of a minute.
    featureless = rng.random(len(ions)) < 0.05
    ions.loc[featureless, "Type"] = "MSMS"
    ions.loc[featureless, "start"], ions.loc[featureless, "finish"] = ions.rt - 0.5, ions.rt + 0.5
    others = ions.iloc[: len(ions) // 50].copy()
    others["peptide"] = [_reversed(peptide) for peptide in others["peptide"]]
    half = len(others) // 2
    ions = pd.concat(
        [
            ions,
            others.iloc[:half].assign(Reverse="+"),
            others.iloc[half:].assign(Type="MULTI-MATCH"),
        ]
    )
    mass = np.array([peptide.mass for peptide in ions["peptide"]])
    shift = np.round(rng.uniform(-2, 2) + 0.01 * ions["rt"], 4)
    return pd.DataFrame(
        {
            "Sequence": [peptide.sequence for peptide in ions["peptide"]],
            "Modifications": [_listed(peptide) for peptide in ions["peptide"]],
            "Modified sequence": [_notation(peptide) for peptide in ions["peptide"]],
            "Proteins": "simulated",
            "Type": ions["Type"],
            "Raw file": name,
            "MS/MS m/z": np.round(mass / ions["charge"] + PROTON, 4),
            "Charge": ions["charge"],
            "m/z": np.round(mass / ions["charge"] + PROTON, 6),
            "Mass": np.round(mass, 5),
            "Retention time": np.round(ions["rt"], 4),
            "Calibrated retention time start": np.round(ions["start"] + shift, 4),
            "Calibrated retention time finish": np.round(ions["finish"] + shift, 4),
            "Retention time calibration": shift,
            "Reverse": ions["Reverse"],
            "id": np.arange(len(ions)),
        }
    )


def summary_table(name: str, cysteine: str) -> pd.DataFrame:
    return pd.DataFrame({"Raw file": [name], "Fixed modifications": cysteine and f"{cysteine} (C)"})


def _reversed(peptide: Peptide) -> Peptide:
    fixed = {("C", name) for _, name in peptide.modifications if name not in _VARIABLE}
    return Peptide(peptide.sequence[::-1]).with_fixed(fixed)


def _listed(peptide: Peptide) -> str:
    names = [_VARIABLE[name] for _, name in peptide.modifications if name in _VARIABLE]
    return ",".join(names) or "Unmodified"


def _notation(peptide: Peptide) -> str:
    pieces = ["_", *peptide.sequence, "_"]
    for position, name in peptide.modifications:
        if name in _VARIABLE:
            pieces[position] += f"({_VARIABLE[name]})"
    return "".join(pieces)
