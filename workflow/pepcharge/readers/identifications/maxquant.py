"""Reading MaxQuant's `evidence.txt` and `msms.txt`, which omit fixed modifications and labels."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed, checked_fixed
from pepcharge.readers.cells import flags, integers, numbers
from pepcharge.readers.identifications.formats import ResultFile
from pepcharge.readers.identifications.maxquant_notation import parse_sequence
from pepcharge.readers.identifications.raw_matches import IsobaricEvidence, RawMatches
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import open_table
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# The columns that are read from both tables.
_REQUIRED = ["Raw file", "Modified sequence", "Charge"]
_OPTIONAL = [
    "Modifications",
    "Mass",
    "MS/MS m/z",
    "Type",
    "Reverse",
    "Decoy",
    "Labeling state",
    "Proteins",
    "Retention time",
    "1/K0",
    "CCS",
]
# The columns of a feature's elution window.
_START = "Calibrated retention time start"
_FINISH = "Calibrated retention time finish"
_CALIBRATION = "Retention time calibration"

_UNFILTERED_DECOY_SHARE = 0.05  # a table that was filtered at the usual 1% has fewer decoys


def read_evidence(file: ResultFile) -> RawMatches:
    """Return a row for each feature of `evidence.txt`, with its elution window."""
    header_names = file.table.header_names()
    # Tables that were cut down to their intensities are common. One with part of a window, or with
    # neither a window nor intensities, has lost a column by mistake.
    has_part_of_window = _START.lower() in header_names or _FINISH.lower() in header_names
    needs_windows = has_part_of_window or "intensity" not in header_names
    required = [*_REQUIRED, _START, _FINISH, _CALIBRATION] if needs_windows else _REQUIRED
    table = file.table.read(required, [*_OPTIONAL, "Intensity", "Intensity L"], exported=True)

    # In a SILAC search, `Intensity` is the sum of the light and the heavy forms.
    intensity_column = "Intensity L" if "Intensity L" in table else "Intensity"
    matches = _read_shared_columns(table, file.path, intensity_column, header_names)
    matches.features = True
    if needs_windows:
        _add_windows(matches.rows, table, file.path)
    if "Type" in table:
        _add_types(matches, table["Type"])
    decoy_share = matches.rows["decoy"].mean()
    if decoy_share > _UNFILTERED_DECOY_SHARE:
        warning = f"{decoy_share:.0%} of the evidence is decoys: it seems unfiltered."
        matches.warnings.append(warning)
    return matches


def _add_windows(rows: pd.DataFrame, table: pd.DataFrame, path: StrPath) -> None:
    """Add `start` and `finish` in the run's own time. MaxQuant's are aligned across runs."""
    calibrated_start = numbers(table, _START, path, blanks=True)
    calibrated_finish = numbers(table, _FINISH, path, blanks=True)
    calibration = numbers(table, _CALIBRATION, path, blanks=True)
    rows["start"] = calibrated_start - calibration
    rows["finish"] = calibrated_finish - calibration


def _add_types(matches: RawMatches, types: pd.Series) -> None:
    """Note what `Type` says: which features were matched between runs, and whether this is DIA."""
    distinct_types = types.unique()
    matched_types = [name for name in distinct_types if name.upper().endswith("MATCH")]
    matches.rows["matched"] = types.isin(matched_types).to_numpy()
    if any("DIA" in name for name in distinct_types):
        matches.dia = True
        matches.no_intensity = "MaxDIA's 'Intensity' counts fragments"


def read_msms(file: ResultFile) -> RawMatches:
    """Return a row for each identified spectrum of `msms.txt`."""
    required = [*_REQUIRED, "Retention time", "Score"]
    optional = [*_OPTIONAL, "Scan number", "Precursor intensity"]
    table = file.table.read(required, optional, exported=True)
    header_names = file.table.header_names()
    matches = _read_shared_columns(table, file.path, "Precursor intensity", header_names)
    matches.rows["scan"] = numbers(table, "Scan number", file.path, blanks=True)
    # MaxQuant filters this table, unless it was run at 100% FDR for rescoring.
    if matches.rows["decoy"].mean() > _UNFILTERED_DECOY_SHARE:
        matches.scores = pd.DataFrame({"score": numbers(table, "Score", file.path, blanks=True)})
    return matches


def _read_shared_columns(
    table: pd.DataFrame, path: StrPath, intensity_column: str, header_names: set[str]
) -> RawMatches:
    """Return what `evidence.txt` and `msms.txt` have in common."""
    rows = _rows(table, path, intensity_column)
    warnings = []
    selected_mz = numbers(table, "MS/MS m/z", path, blanks=True)
    labelling_state = numbers(table, "Labeling state", path, blanks=True)
    if (labelling_state > 0).any():
        # A heavy precursor would look like a peptide with an unknown label.
        selected_mz = np.where(labelling_state == 0, selected_mz, np.nan)
        warnings.append("This is a SILAC search: only the light form of each peptide is read.")
    reporters = [name for name in header_names if re.fullmatch(r"reporter intensity \d+", name)]
    return RawMatches(
        rows,
        parse_sequence,
        filtered_to=0,
        fixed=_fixed_declared_beside(Path(path)),
        omits_fixed=True,
        isobaric_evidence=IsobaricEvidence(selected_mz, reporter_channels=len(reporters)),
        warnings=warnings,
    )


def _rows(table: pd.DataFrame, path: StrPath, intensity_column: str) -> pd.DataFrame:
    lines_without_run = table.index[table["Raw file"] == ""]
    if not lines_without_run.empty:
        cause = f"line {lines_without_run[0]}: Raw file is blank"
        raise InputError(path, cause, "Name every row's run.")
    # The mark of a decoy has either name, depending on the version.
    decoy_marks = [flags(table, name, path) for name in ("Reverse", "Decoy") if name in table]
    rows = pd.DataFrame(
        {
            "run": table["Raw file"],
            "notation": table["Modified sequence"],
            "modifications": table.get("Modifications", ""),
            "charge": integers(table, "Charge", path),
            "decoy": np.any(decoy_marks, axis=0) if decoy_marks else np.nan,
            "proteins": table.get("Proteins", ""),
        }
    )
    numeric_columns = {
        "engine_mass": "Mass",
        "rt": "Retention time",
        "intensity": intensity_column,
        "inverse_mobility": "1/K0",
        "ccs": "CCS",
    }
    for name, column in numeric_columns.items():
        if column in table:
            rows[name] = numbers(table, column, path, blanks=True)
    return rows


def _fixed_declared_beside(path: Path) -> Fixed | dict[str, Fixed] | None:
    """Return the fixed modifications from the other files of MaxQuant's folder, or None."""
    try:
        by_run = _fixed_in_summary(path.with_name("summary.txt"))
        if by_run is not None:
            return by_run
        return _fixed_in_parameters(path.with_name("parameters.txt"))
    except InputError:
        # Usually a name of the lab's own making. The masses will tell which modification it is.
        return None


def _fixed_in_summary(path: Path) -> dict[str, Fixed] | None:
    if not path.is_file():
        return None
    summary = open_table(path)
    if not {"raw file", "fixed modifications"} <= summary.header_names():
        return None
    table = summary.read(["Raw file", "Fixed modifications"], []).drop_duplicates("Raw file")
    return {
        run_name(raw_file): checked_fixed(text, path)
        for raw_file, text in zip(table["Raw file"], table["Fixed modifications"], strict=True)
    }


def _fixed_in_parameters(path: Path) -> Fixed | None:
    if not path.is_file():
        return None
    line = re.search(r"^Fixed modifications\t(?P<value>.*)", read_text(path), re.MULTILINE)
    return checked_fixed(line["value"], path) if line else None
