"""What MaxQuant's tables share: its sequence notation and the modifications it leaves out."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Fixed, InvalidPeptide, Peptide, build_peptide, format_fixed
from pepcharge.chemistry.unimod import N_TERM, UnknownModification
from pepcharge.readers.identifications.fixed import (
    apply_fixed,
    free_sites,
    read_fixed,
    settle_fixed,
)
from pepcharge.readers.identifications.rows import is_true, new_rows
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import header_names, integers, numbers, read_table
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

REQUIRED = ("Raw file", "Modified sequence", "Charge")
OPTIONAL = ("Modifications", "Mass", "MS/MS m/z", "Type", "Reverse", "Decoy")
UNFILTERED_DECOY_SHARE = 0.05

_TOKEN = re.compile(r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|[A-Z]+|p|_")
_USUAL_NAMES = "Oxidation,Acetyl,Phospho,Deamidation,Carbamidomethyl"
_AMINE_LABELS = ("TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex", "TMT2plex", "TMT", "Dimethyl")


def parse_sequence(text: str, modifications: str = "") -> Peptide:
    """Read `_(ac)AM(ox)pSK_` or `_AM(Oxidation (M))K_`, given the row's `Modifications`."""
    core = text.strip("_")
    if core.isalpha() and core.isupper():
        return build_peptide(core)
    tokens = _TOKEN.findall(text)
    if "".join(tokens) != text:
        raise InvalidPeptide(text)
    sequence, closed, labels = "", False, []
    for token in tokens:
        if token == "_":
            closed = bool(sequence)
        elif token == "p":
            labels.append((len(sequence) + 1, "Phospho"))
        elif token[0] == "(":
            labels.append((len(sequence) + closed, token[1:-1]))
        else:
            sequence += token
    bare = build_peptide(sequence)
    tags = [
        (position, name)
        for position, label in labels
        for name in _unimod_names(label, modifications, bare.site(position))
    ]
    return build_peptide(sequence, tags)


def _unimod_names(label: str, modifications: str, site: str) -> list[str]:
    if len(label) != 2 or label != label.lower():
        return _parts(label)
    # A short label is the first two letters of a name, so several names can share it.
    listed = [name.strip().lstrip("0123456789").strip() for name in modifications.split(",")]
    names = [name for name in listed if name[:2].lower() == label] or [
        name for name in _USUAL_NAMES.split(",") if not modifications and name[:2].lower() == label
    ]
    if len(names) > 1:
        names = [name for name in names if set(site) & set(_sites(name))]
    candidates = {tuple(_parts(name)) for name in names}
    if len(candidates) != 1:
        raise UnknownModification(f"({label})")
    return list(candidates.pop())


def _sites(name: str) -> str:
    """Those in the name, as in `GlyGly (K)`; else all that Unimod allows."""
    stated = re.search(r" \(([A-Z]+)\)$", name)
    return stated[1] if stated else unimod.by_name(_parts(name)[0]).sites


def _parts(name: str) -> list[str]:
    """Unimod names for `Oxidation (M)` or `Lys8+TMT6`."""
    bare = re.sub(r"\s+\([^()]*\)$|-(Lys|Nter)\d*[NC]?$", "", name)
    for parts in ([bare], bare.split("+")):
        try:
            return [unimod.by_name(part).name for part in parts]
        except UnknownModification:
            continue
    raise UnknownModification(name)


def maxquant_rows(
    table: pd.DataFrame, path: StrPath, settings: IdentificationSettings, **columns: Any
) -> pd.DataFrame:
    """The rows of any MaxQuant table, with fixed modifications and isobaric labels put back."""
    names = table["Modifications"] if "Modifications" in table else [""] * len(table)
    rows = new_rows(
        table["Raw file"],
        zip(table["Modified sequence"], names, strict=True),
        lambda notation: parse_sequence(*notation),
        charge=integers(table, "Charge", path),
        stated_mass=numbers(table, "Mass", path, blanks=True),
        decoy=is_true(table, "Reverse", "Decoy"),
        **columns,
    )
    given = read_fixed(settings.fixed_modifications, "fixed modifications")
    declared = _declared_beside(Path(path)) if given is None else given
    if declared is None and rows["stated_mass"].isna().all() and len(rows):
        raise InputError(
            path,
            "with no Mass column and no summary.txt beside it, its fixed modifications are unknown",
            "Name them with --fixed or identifications.fixed_modifications.",
        )
    selected = numbers(table, "MS/MS m/z", path, blanks=True)
    if isinstance(declared, tuple):
        # Labels that Mass leaves out are found below, whether or not they were declared too.
        declared = _without_hidden_label(declared, rows, selected)
    settle_fixed(rows, path, declared)
    _add_hidden_label(rows, selected, path)
    return rows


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


def _unexplained(rows: pd.DataFrame, selected_mz: np.ndarray, mass: str) -> pd.DataFrame:
    """Some rows, with the mass that the selected precursor has beyond the peptide's."""
    shift = (selected_mz - PROTON) * rows["charge"] - rows[mass]
    known = rows.assign(shift=shift).dropna(subset=["shift", "parsed"])
    return known.iloc[:: max(1, len(known) // 500)]


def _share_near(shift: Any) -> float:
    # The selected peak may be a few isotopes up.
    return float(np.mean((shift > -1.5) & (shift < 4.5))) if len(shift) else 1.0


def _without_hidden_label(declared: Fixed, rows: pd.DataFrame, selected_mz: np.ndarray) -> Fixed:
    if _share_near(_unexplained(rows, selected_mz, "stated_mass")["shift"]) > 0.3:
        return declared
    return tuple(pair for pair in declared if pair[1] not in _AMINE_LABELS)


def _add_hidden_label(rows: pd.DataFrame, selected_mz: np.ndarray, path: StrPath) -> None:
    """TMT and iTRAQ show only in the precursor that was selected for MS/MS."""
    sample = _unexplained(rows, selected_mz, "mass")
    if _share_near(sample["shift"]) > 0.3:
        return
    amines = np.array([free_sites(p, "K") + free_sites(p, N_TERM) for p in sample["parsed"]])
    channels = sum(bool(re.fullmatch(r"reporter intensity \d+", n)) for n in header_names(path))
    # iTRAQ8plex is 2 mDa from TMTpro; the number of channels tells them apart.
    for name in sorted(_AMINE_LABELS, key=lambda name: channels == 8 and name != "iTRAQ8plex"):
        if _share_near(sample["shift"] - amines * unimod.by_name(name).mass - 0.5) > 0.7:
            label = ((N_TERM, name), ("K", name))
            rows["parsed"] = apply_fixed(rows, label)
            del rows["mass"]
            rows.attrs["fixed_modifications"] += f"; {format_fixed(label)}"
            return
    raise InputError(
        path,
        "its MS/MS m/z values do not match its peptides, so they carry a label that is not known",
        "List the labelled peptides in a plain table instead.",
    )
