"""Folders in the output format of Xu et al.'s own program, as in their public data set."""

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

_LABELS = {"ac": "Acetyl", "ox": "Oxidation", "cam": "Carbamidomethyl", "nem": "Nethylmaleimide"}
_CSD, _SCANS = "csd.csv", "extracted_intensity_df.csv"


@dataclass(frozen=True)
class Extracted:
    csd: pd.DataFrame | None  # peptide, p1..p5
    scans: pd.DataFrame | None  # peptide, scan, rt, i1..i5, tic
    window: tuple[float, float] | None
    settings: dict[str, Any]


def parse_notation(text: str) -> Peptide:
    """Read `ac-AoxMcamCK`: a label stands before its residue."""
    parts = re.fullmatch(r"(?:([a-z]+)-)?((?:[a-z]*[A-Z])+)", text)
    if not parts:
        raise InvalidPeptide(text)
    residues = re.findall(r"([a-z]*)([A-Z])", parts[2])
    labels = [(0, parts[1]), *((i, label) for i, (label, _) in enumerate(residues, 1))]
    try:
        tags = [(position, _LABELS[label]) for position, label in labels if label]
    except KeyError as error:
        raise UnknownModification(error.args[0]) from None
    return build_peptide("".join(letter for _, letter in residues), tags)


def read_extracted(folder: StrPath) -> Extracted:
    """Peptides stay in the folder's notation. Either table may be missing, but not both."""
    folder = existing(folder)
    csd = _read(folder / _CSD, ["peptide"], P_COLUMNS)
    scans = _read(folder / _SCANS, ["peptide", "scan"], I_COLUMNS)
    if csd is None and scans is None:
        raise InputError(
            folder, f"it holds neither {_CSD} nor {_SCANS}", "Name the folder of one extracted run."
        )
    if scans is not None:
        for name in ("rt", "tic"):
            values = _array(folder / "raw_properties" / f"{name}_array.csv")
            scans[name] = pd.Series(values, dtype=float).reindex(scans["scan"]).to_numpy()
    bounds, settings = (
        _array(folder / "raw_properties" / "mz_bounds.csv"),
        folder / "parameters.txt",
    )
    try:
        stated = json.loads(read_text(settings)) if settings.is_file() else {}
    except ValueError as error:
        raise InputError(settings, "this is not JSON", "Restore or remove the file.") from error
    return Extracted(csd, scans, (bounds[0], bounds[1]) if len(bounds) == 2 else None, stated)


def _read(path: Path, keys: list[str], values: list[str]) -> pd.DataFrame | None:
    if not path.is_file():
        return None
    remedy = "Use the file as it was written or downloaded."
    kinds = {"peptide": str, "scan": np.int32, **dict.fromkeys(values, float)}
    try:
        header = pd.read_csv(existing(path), nrows=0).columns[len(keys) :]
        if list(header) != list(map(str, CHARGES)):
            raise InputError(path, "its columns are not the charges 1 to 5", remedy)
        table = pd.read_csv(
            path, header=0, names=keys + values, dtype=kinds, keep_default_na=False, na_values=[""]
        )
    except ValueError as error:
        raise InputError(path, f"it cannot be read ({str(error).strip()})", remedy) from error
    unsound = table["peptide"].isna() | (table[values] < 0).any(axis=1)
    if values == P_COLUMNS:
        unsound |= ~np.isclose(table[values].sum(axis=1, skipna=False), 1, atol=0.01)
        unsound &= table[values].notna().any(axis=1)
    if unsound.any():
        raise InputError(path, f"line {unsound.argmax() + 2} is cut off or damaged", remedy)
    return table


def _array(path: Path) -> list[float]:
    if not path.is_file() or not path.stat().st_size:
        return []
    try:
        return list(map(float, read_text(path).split()))
    except ValueError as error:
        raise InputError(path, "it is not a list of numbers", "Restore or remove it.") from error
