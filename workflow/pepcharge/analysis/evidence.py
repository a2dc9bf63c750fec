"""All that a run's folder says of one peptide."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, I_COLUMNS, P_COLUMNS
from pepcharge.chemistry.peptide import InvalidPeptide, parse_proforma
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import read_json, read_result

_MOST_FORMS = 8


class Evidence(NamedTuple):
    peptide: str
    verdict: str
    scans: pd.DataFrame  # rt, intensities and shares; a blank intensity is an ambiguous reading
    shares: np.ndarray | None  # None without a CSD
    errors: np.ndarray
    hidden: str  # the charges that the instrument could not see
    ions: pd.DataFrame  # charge, inverse_mobility and ccs


def read_evidence(folder: Path, wanted: str) -> tuple[dict[str, Any], list[Evidence]]:
    for name in ("csd.tsv", "left_out.tsv", "scans.parquet", "summary.json"):
        if not (folder / name).is_file():
            remedy = "Name what `pepcharge extract` wrote, or a folder in results/runs."
            raise InputError(folder, f"it has no {name}, so it is not a run's folder", remedy)
    csd = read_result(folder / "csd.tsv", ("peptide", "outside_window")).set_index("peptide")
    lost = read_result(folder / "left_out.tsv", ("peptide", "reason")).set_index("peptide")[
        "reason"
    ]
    names = _forms(wanted, [*csd.index, *lost.index], folder)
    with (folder / "scans.parquet").open("rb") as stream:
        scans = pd.read_parquet(stream)
    summary = read_json(folder / "summary.json")
    ions = _ions_of_run(folder / "ions.tsv", summary["run"])
    forms = []
    for name in names:
        own = _with_shares(scans[scans["peptide"] == name].sort_values("rt"))
        if name in csd.index:
            row = csd.loc[name]
            shares, hidden = row[P_COLUMNS].to_numpy(float), row["outside_window"]
            stated = row.reindex([f"{column}_se" for column in P_COLUMNS]).to_numpy(float)
            errors = stated if "p1_se" in row else _scatter(own, shares)
            listed = (f"{p:.1%} at {z}+" for z, p in enumerate(shares, 1) if p >= 0.0005)
            verdict = ", ".join(listed)
        else:
            shares, errors, hidden = None, np.full(len(CHARGES), np.nan), ""
            verdict = f"no CSD ({lost[name]})"
        forms.append(
            Evidence(name, verdict, own, shares, errors, hidden, ions[ions["peptide"] == name])
        )
    return summary, forms


def _ions_of_run(path: Path, run: str) -> pd.DataFrame:
    """Read the run's ions. There are none if `path` is another run's table, or another tool's."""
    needed = ["run", "peptide", "charge", "inverse_mobility", "ccs"]
    if path.is_file():
        with path.open(encoding="utf-8", errors="replace") as lines:
            header = lines.readline().rstrip("\n").split("\t")
        if set(needed) <= set(header):
            ions = read_result(path, ("run", "peptide"))
            return ions[ions["run"] == run]
    return pd.DataFrame(columns=needed)


def _forms(wanted: str, known: list[str], folder: Path) -> list[str]:
    def bare(name: str) -> str:
        return re.sub(r"\[(?:[^][]|\[[^][]*\])*\]|\([^)]*\)+|[^A-Z]", "", name)

    wanted = wanted.strip()
    if wanted.isalpha():
        found = [name for name in known if bare(name) == wanted.upper()]
    else:
        with suppress(InvalidPeptide, UnknownModification):  # left_out.tsv keeps an engine's text
            wanted = parse_proforma(wanted).proforma
        found = [name for name in known if name == wanted]
    if not found:
        nearest = f"The nearest are {closest_names(wanted, known)}." if known else ""
        raise InputError(folder, f"it has no peptide {wanted!r}", nearest)
    if len(found) > _MOST_FORMS:
        cause = f"it has {len(found)} forms of {wanted}, too many for one picture"
        raise InputError(folder, cause, f"Name one of {', '.join(found)}.")
    return found


def _with_shares(scans: pd.DataFrame) -> pd.DataFrame:
    """Where a charge is ambiguous, the shares are of the others."""
    intensity = scans[I_COLUMNS].astype(float)
    shares = intensity.div(intensity.sum(axis=1).replace(0, np.nan), axis=0)
    return scans.assign(
        **shares.set_axis(P_COLUMNS, axis=1), complete=intensity.notna().all(axis=1)
    )


def _scatter(scans: pd.DataFrame, shares: np.ndarray) -> np.ndarray:
    """The published method states no error. This is that of a ratio of sums over its scans."""
    intensity = scans.loc[scans["complete"], I_COLUMNS].to_numpy(float)
    total = intensity.sum(axis=1)
    if (count := int((total > 0).sum())) < 2:
        return np.full(len(CHARGES), np.nan)
    residual = intensity - np.outer(total, shares)
    return np.sqrt((residual**2).sum(axis=0) * count / (count - 1)) / total.sum()
