"""A simulated run's identifications as MaxQuant's tables, with rows that a reader must ignore."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.simulation.run import SimulatedRun

# MaxQuant's names. It does not write fixed modifications into its peptides.
_VARIABLE_MODIFICATIONS = {"Acetyl": "Acetyl (Protein N-term)", "Oxidation": "Oxidation (M)"}
_FEATURELESS_SHARE = 0.05
_IONS_PER_IGNORED_ROW = 50


def evidence_table(run: SimulatedRun, name: str) -> pd.DataFrame:
    """Return evidence.txt for the run, whose raw file is called `name`."""
    rng = np.random.default_rng([run.design.seed, 3])
    ions = _with_types(run.ions, rng)
    ions = pd.concat([ions, _rows_to_ignore(ions)])

    peptides = ions["peptide"]
    mass = np.array([peptide.mass for peptide in peptides])
    mz = mass / ions["charge"] + PROTON
    # MaxQuant states windows on a time axis that it has aligned between runs.
    calibration_min = np.round(rng.uniform(-2, 2) + 0.01 * ions["rt"], 4)
    return pd.DataFrame(
        {
            "Sequence": [peptide.sequence for peptide in peptides],
            "Modifications": [_modification_list(peptide) for peptide in peptides],
            "Modified sequence": [_modified_sequence(peptide) for peptide in peptides],
            "Proteins": "simulated",
            "Type": ions["Type"],
            "Raw file": name,
            "MS/MS m/z": np.round(mz, 4),
            "Charge": ions["charge"],
            "m/z": np.round(mz, 6),
            "Mass": np.round(mass, 5),
            "Retention time": np.round(ions["rt"], 4),
            "Calibrated retention time start": np.round(ions["start"] + calibration_min, 4),
            "Calibrated retention time finish": np.round(ions["finish"] + calibration_min, 4),
            "Retention time calibration": calibration_min,
            "Reverse": ions["Reverse"],
            "id": np.arange(len(ions)),
        }
    )


def summary_table(name: str, cysteine: str) -> pd.DataFrame:
    """Return summary.txt, which names the fixed modification. `cysteine` may be blank."""
    fixed = f"{cysteine} (C)" if cysteine else ""
    return pd.DataFrame({"Raw file": [name], "Fixed modifications": [fixed]})


def _with_types(ions: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Make a few ions matches without a feature, for which MaxQuant makes up a minute's window."""
    ions = ions.assign(Type="MULTI-MSMS", Reverse="")
    featureless = rng.random(len(ions)) < _FEATURELESS_SHARE
    ions.loc[featureless, "Type"] = "MSMS"
    ions.loc[featureless, "start"] = ions["rt"] - 0.5
    ions.loc[featureless, "finish"] = ions["rt"] + 0.5
    return ions


def _rows_to_ignore(ions: pd.DataFrame) -> pd.DataFrame:
    """Return rows of reversed peptides: half are decoys, and half are matches between runs."""
    rows = ions.head(len(ions) // _IONS_PER_IGNORED_ROW).copy()
    rows["peptide"] = [_reversed(peptide) for peptide in rows["peptide"]]
    half = len(rows) // 2
    decoys = rows.iloc[:half].assign(Reverse="+")
    matched_between_runs = rows.iloc[half:].assign(Type="MULTI-MATCH")
    return pd.concat([decoys, matched_between_runs])


def _reversed(peptide: Peptide) -> Peptide:
    """Reverse the sequence, and keep only the cysteines' fixed modification."""
    fixed_names = {name for _, name in peptide.modifications} - set(_VARIABLE_MODIFICATIONS)
    return Peptide(peptide.sequence[::-1]).with_fixed(("C", name) for name in fixed_names)


def _modification_list(peptide: Peptide) -> str:
    names = []
    for _position, name in peptide.modifications:
        if name in _VARIABLE_MODIFICATIONS:
            names.append(_VARIABLE_MODIFICATIONS[name])
    return ",".join(names) or "Unmodified"


def _modified_sequence(peptide: Peptide) -> str:
    """Return text such as `_AM(Oxidation (M))K_`, in which the underscores are the termini."""
    pieces = ["_", *peptide.sequence, "_"]
    for position, name in peptide.modifications:
        if name in _VARIABLE_MODIFICATIONS:
            pieces[position] += f"({_VARIABLE_MODIFICATIONS[name]})"
    return "".join(pieces)
