"""Reading a folder in the output format of Xu et al.'s own program, as in their public data set.

| file | contents |
|---|---|
| `csd.csv` | each peptide's CSD |
| `extracted_intensity_df.csv` | each peptide's intensity at each charge, scan by scan |
| `raw_properties/rt_array.csv`, `tic_array.csv` | each scan's time and total ion current |
| `raw_properties/mz_bounds.csv` | the scan window |
| `parameters.txt` | the program's settings, as JSON |
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, I_COLUMNS, P_COLUMNS
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, build_peptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing

_CSD_FILE = "csd.csv"
_SCANS_FILE = "extracted_intensity_df.csv"
_PROPERTIES_FOLDER = "raw_properties"
_USE_THE_ORIGINAL = "Use the file as it was written or downloaded."
_SUM_TOLERANCE = 0.01  # how far from 1 the shares of a CSD may sum

_NOTATION = re.compile(r"(?:(?P<n_terminal>[a-z]+)-)?(?P<chain>(?:[a-z]*[A-Z])+)")
_UNIMOD_NAMES = {
    "ac": "Acetyl",
    "ox": "Oxidation",
    "cam": "Carbamidomethyl",
    "nem": "Nethylmaleimide",
}


@dataclass(frozen=True)
class Extracted:
    """What a folder holds. Its peptides are in the notation that `parse_notation` reads."""

    csd: pd.DataFrame | None  # peptide, p1..p5
    scans: pd.DataFrame | None  # peptide, scan, i1..i5, rt, tic
    window: tuple[float, float] | None  # the lowest and the highest m/z that were scanned
    settings: dict[str, Any]


def parse_notation(text: str) -> Peptide:
    """Read `ac-AoxMcamCK`, in which a label in lower case stands before its residue."""
    parts = _NOTATION.fullmatch(text)
    if not parts:
        raise InvalidPeptide(text)
    tags = []
    if parts["n_terminal"]:
        tags.append((0, _unimod_name(parts["n_terminal"])))
    sequence = ""
    for label, residue in re.findall(r"([a-z]*)([A-Z])", parts["chain"]):
        sequence += residue
        if label:
            tags.append((len(sequence), _unimod_name(label)))
    return build_peptide(sequence, tags)


def _unimod_name(label: str) -> str:
    if label not in _UNIMOD_NAMES:
        raise UnknownModification(label)
    return _UNIMOD_NAMES[label]


def read_extracted(folder: StrPath) -> Extracted:
    """Return the contents of one run's folder. Either table may be missing, but not both."""
    folder = existing(folder)
    csd = _read_csds(folder / _CSD_FILE)
    scans = _read_scans(folder / _SCANS_FILE, folder / _PROPERTIES_FOLDER)
    if csd is None and scans is None:
        cause = f"it holds neither {_CSD_FILE} nor {_SCANS_FILE}"
        raise InputError(folder, cause, "Name the folder of one extracted run.")
    window = _read_window(folder / _PROPERTIES_FOLDER / "mz_bounds.csv")
    return Extracted(csd, scans, window, _read_settings(folder / "parameters.txt"))


def _read_csds(path: Path) -> pd.DataFrame | None:
    if not path.is_file():
        return None
    table = _read_by_charge(path, ["peptide"], P_COLUMNS)
    shares = table[P_COLUMNS]
    sums_to_one = np.isclose(shares.sum(axis=1, skipna=False), 1, atol=_SUM_TOLERANCE)
    is_damaged = table["peptide"].isna() | (shares < 0).any(axis=1) | ~sums_to_one
    has_csd = shares.notna().any(axis=1)  # a peptide that could not be measured has a blank row
    _refuse_damaged_rows(path, is_damaged & has_csd)
    return table


def _read_scans(path: Path, properties: Path) -> pd.DataFrame | None:
    if not path.is_file():
        return None
    table = _read_by_charge(path, ["peptide", "scan"], I_COLUMNS)
    _refuse_damaged_rows(path, table["peptide"].isna() | (table[I_COLUMNS] < 0).any(axis=1))
    for name in ("rt", "tic"):
        by_scan = pd.Series(_read_numbers(properties / f"{name}_array.csv"), dtype=float)
        table[name] = by_scan.reindex(table["scan"]).to_numpy()
    return table


def _read_by_charge(path: Path, key_columns: list[str], charge_columns: list[str]) -> pd.DataFrame:
    """Read a table whose last columns are headed 1 to 5, and give all its columns these names."""
    types = {"peptide": str, "scan": np.int32} | dict.fromkeys(charge_columns, float)
    try:
        header = list(pd.read_csv(existing(path), nrows=0).columns)
        if header[len(key_columns) :] != [str(charge) for charge in CHARGES]:
            raise InputError(path, "its columns are not the charges 1 to 5", _USE_THE_ORIGINAL)
        return pd.read_csv(
            path,
            header=0,
            names=key_columns + charge_columns,
            dtype=types,
            keep_default_na=False,  # `NA` is a peptide
            na_values=[""],
        )
    except ValueError as error:
        cause = f"it cannot be read ({str(error).strip()})"
        raise InputError(path, cause, _USE_THE_ORIGINAL) from error


def _refuse_damaged_rows(path: Path, is_damaged: pd.Series) -> None:
    if is_damaged.any():
        line = is_damaged.argmax() + 2  # lines count from 1, and the first is the header
        raise InputError(path, f"line {line} is cut off or damaged", _USE_THE_ORIGINAL)


def _read_window(path: Path) -> tuple[float, float] | None:
    bounds = _read_numbers(path)
    if len(bounds) != 2:
        return None
    lowest_mz, highest_mz = bounds
    return lowest_mz, highest_mz


def _read_numbers(path: Path) -> list[float]:
    """Return the numbers that a file lists. One that is absent or empty lists none."""
    if not path.is_file() or path.stat().st_size == 0:
        return []
    try:
        return [float(word) for word in read_text(path).split()]
    except ValueError as error:
        raise InputError(path, "it is not a list of numbers", "Restore or remove it.") from error


def _read_settings(path: Path) -> dict[str, Any]:
    if not path.is_file():
        return {}
    try:
        return json.loads(read_text(path))
    except ValueError as error:
        raise InputError(path, "this is not JSON", "Restore or remove the file.") from error
