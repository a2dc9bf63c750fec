"""MaxQuant's `evidence.txt` and `msms.txt`, which omit fixed modifications and labels."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Fixed, format_fixed
from pepcharge.chemistry.unimod import N_TERM
from pepcharge.readers.cells import flags, integers, numbers
from pepcharge.readers.identifications.fixed import (
    AMINE_LABELS,
    apply_fixed,
    free_sites,
    read_fixed,
)
from pepcharge.readers.identifications.maxquant_notation import parse_sequence
from pepcharge.readers.identifications.rows import per_peptide
from pepcharge.readers.identifications.stated import Stated
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import header_names, read_table
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_REQUIRED = ("Raw file", "Modified sequence", "Charge")
_OPTIONAL = (
    *("Modifications", "Mass", "MS/MS m/z", "Type", "Reverse", "Decoy", "Labeling state"),
    *("Proteins", "Retention time", "1/K0", "CCS"),
)
_WINDOW = (
    "Calibrated retention time start",
    "Calibrated retention time finish",
    "Retention time calibration",
)
_UNFILTERED_DECOY_SHARE = 0.05


def read_evidence(path: StrPath) -> Stated:
    """A row per feature, with its elution window."""
    # Cut-down tables are common. One with part of a window has lost a column by mistake.
    names = header_names(path)
    windows = any(name.lower() in names for name in _WINDOW[:2]) or "intensity" not in names
    required = (*_REQUIRED, *(_WINDOW if windows else ()))
    table = read_table(path, required, (*_OPTIONAL, "Intensity", "Intensity L"), exported=True)
    stated = _state(table, path, "Intensity L" if "Intensity L" in table else "Intensity")
    stated.features = True
    if windows:
        start, finish, shift = (numbers(table, column, path, blanks=True) for column in _WINDOW)
        # The calibrated times are aligned across runs; the spectra have the run's own.
        stated.rows["start"], stated.rows["finish"] = start - shift, finish - shift
    if "Type" in table:
        stated.rows["matched"] = table["Type"].str.upper().str.endswith("MATCH").to_numpy()
        if table["Type"].str.contains("DIA").any():
            stated.dia = True
            stated.no_intensity = "MaxDIA's 'Intensity' counts fragments"
    if (share := stated.rows["decoy"].mean()) > _UNFILTERED_DECOY_SHARE:
        stated.warnings.append(f"{share:.0%} of the evidence is decoys: it seems unfiltered.")
    return stated


def read_msms(path: StrPath) -> Stated:
    """A row per identified spectrum."""
    required = (*_REQUIRED, "Retention time", "Score")
    optional = (*_OPTIONAL, "Scan number", "Precursor intensity")
    table = read_table(path, required, optional, exported=True)
    stated = _state(table, path, "Precursor intensity")
    stated.rows["scan"] = numbers(table, "Scan number", path, blanks=True)
    # MaxQuant filters this table, unless it was run at 100% FDR for rescoring.
    if stated.rows["decoy"].mean() > _UNFILTERED_DECOY_SHARE:
        stated.scores = pd.DataFrame({"score": numbers(table, "Score", path, blanks=True)})
    return stated


def _state(table: pd.DataFrame, path: StrPath, intensity: str) -> Stated:
    if (blank := table.index[table["Raw file"] == ""]).size:
        raise InputError(path, f"line {blank[0]}: Raw file is blank", "Name every row's run.")
    names = table["Modifications"] if "Modifications" in table else [""] * len(table)
    columns = {
        "stated_mass": "Mass",
        "rt": "Retention time",
        "intensity": intensity,
        "inverse_mobility": "1/K0",
        "ccs": "CCS",
    }
    marks = [flags(table, name, path) for name in ("Reverse", "Decoy") if name in table]
    rows = pd.DataFrame(
        {
            "run": table["Raw file"].to_numpy(),
            "notation": pd.Series(
                zip(table["Modified sequence"], names, strict=True), dtype=object
            ),
            "charge": integers(table, "Charge", path),
            "decoy": np.any(marks, axis=0) if marks else np.nan,
            "proteins": table["Proteins"].to_numpy() if "Proteins" in table else "",
            **{
                name: numbers(table, column, path, blanks=True)
                for name, column in columns.items()
                if column in table
            },
        }
    )
    selected = numbers(table, "MS/MS m/z", path, blanks=True)
    warnings = []
    if ((state := numbers(table, "Labeling state", path, blanks=True)) > 0).any():
        selected = np.where(state == 0, selected, np.nan)
        warnings.append("This is a SILAC search: only the light form of each peptide is read.")
    return Stated(
        rows,
        lambda notation: parse_sequence(*notation),
        filtered_to=0,
        fixed=_declared_beside(Path(path)),
        unwritten_fixed=True,
        warnings=warnings,
        relabel=lambda settled: _add_hidden_label(settled, selected, path),
    )


def _declared_beside(path: Path) -> Fixed | dict[str, Fixed] | None:
    summary, stated = path.with_name("summary.txt"), path.with_name("parameters.txt")
    try:
        if summary.is_file() and {"raw file", "fixed modifications"} <= header_names(summary):
            table = read_table(summary, ["Raw file", "Fixed modifications"], [])
            return {
                run_name(run): read_fixed(text, summary) or ()
                for run, text in table.drop_duplicates("Raw file").itertuples(index=False)
            }
        if stated.is_file():
            line = re.search(r"^Fixed modifications\t(.*)", read_text(stated), re.MULTILINE)
            return read_fixed(line and line[1], stated)
    except InputError:
        pass  # a name of the lab's own making: the masses will tell which modification it is
    return None


def _share_near(shift: Any) -> float:
    # The selected peak may be a few isotopes up.
    return float(np.mean((shift > -1.5) & (shift < 4.5))) if len(shift) else 1.0


def _add_hidden_label(rows: pd.DataFrame, selected_mz: np.ndarray, path: StrPath) -> None:
    """TMT and iTRAQ show only in the precursor that was selected for MS/MS."""
    shift = (selected_mz - PROTON) * rows["charge"] - rows["mass"]
    sample = rows[["parsed"]].assign(shift=shift).dropna()
    sample = sample.iloc[:: max(1, len(sample) // 500)]
    if _share_near(sample["shift"]) > 0.3:
        return
    amines = np.array([free_sites(p, "K") + free_sites(p, N_TERM) for p in sample["parsed"]])
    channels = sum(bool(re.fullmatch(r"reporter intensity \d+", n)) for n in header_names(path))
    # iTRAQ8plex is 2 mDa from TMTpro; the number of channels tells them apart.
    for name in sorted(AMINE_LABELS, key=lambda name: channels == 8 and name != "iTRAQ8plex"):
        if _share_near(sample["shift"] - amines * unimod.by_name(name).mass - 0.5) > 0.7:
            label = ((N_TERM, name), ("K", name))
            rows["parsed"] = apply_fixed(rows, label)
            rows["mass"] = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
            rows.attrs["fixed_modifications"] += f"; {format_fixed(label)}"
            return
    raise InputError(
        path,
        "its MS/MS m/z values do not match its peptides, so they carry a label that is not known",
        "List the labelled peptides in a plain table instead.",
    )
