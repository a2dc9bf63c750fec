"""Gathering all that a run's folder says about one peptide, for `pepcharge show`."""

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
from pepcharge.support.files import read_json
from pepcharge.support.tables import read_result

_MOST_FORMS = 8  # each modified form takes a row of the picture
_SMALLEST_LISTED_SHARE = 0.0005  # a smaller one would be printed as 0.0%
_STANDARD_ERROR_COLUMNS = [f"{column}_se" for column in P_COLUMNS]

_ALL_BUT_RESIDUES = re.compile(
    r"""
      \[ (?: [^][] | \[ [^][]* \] )* \]   # a modification in brackets, which may hold brackets
    | \( [^)]* \)+                        # one in parentheses, as in MaxQuant's (Oxidation (M))
    | [^A-Z]                              # any other sign, such as the dash after an N-terminus
    """,
    re.VERBOSE,
)


class Evidence(NamedTuple):
    """What a run shows of one modified form of a peptide."""

    peptide: str
    verdict: str  # the CSD in words, or the reason why there is none
    scans: pd.DataFrame  # rt, i1..i5 (blank if ambiguous), p1..p5, and `complete` if none is blank
    shares: np.ndarray | None  # the CSD, if it has one
    standard_errors: np.ndarray  # of the shares; NaN where unknown
    outside_window: str  # the charges that the instrument could not see, such as "1+ 5+"
    ions: pd.DataFrame  # charge, inverse_mobility and ccs; empty without ion mobility


def read_evidence(folder: Path, wanted: str) -> tuple[dict[str, Any], list[Evidence]]:
    """Read the run's summary, and the evidence for each form of the `wanted` peptide.

    A bare sequence finds all its modified forms, and a peptide in ProForma finds only itself.
    """
    _check_run_folder(folder)
    csds = read_result(folder / "csd.tsv", ("peptide", "outside_window")).set_index("peptide")
    left_out = read_result(folder / "left_out.tsv", ("peptide", "reason")).set_index("peptide")
    peptides = _find_forms(wanted, [*csds.index, *left_out.index], folder)
    with (folder / "scans.parquet").open("rb") as stream:
        all_scans = pd.read_parquet(stream)
    summary = read_json(folder / "summary.json")
    all_ions = _ions_of_run(folder / "ions.tsv", summary["run"])

    forms = []
    for peptide in peptides:
        scans = _with_shares(all_scans[all_scans["peptide"] == peptide].sort_values("rt"))
        ions = all_ions[all_ions["peptide"] == peptide]
        if peptide in csds.index:
            forms.append(_with_csd(peptide, csds.loc[peptide], scans, ions))
        else:
            forms.append(_without_csd(peptide, left_out.loc[peptide, "reason"], scans, ions))
    return summary, forms


def _check_run_folder(folder: Path) -> None:
    for name in ("csd.tsv", "left_out.tsv", "scans.parquet", "summary.json"):
        if not (folder / name).is_file():
            remedy = "Name what `pepcharge extract` wrote, or a folder in results/runs."
            raise InputError(folder, f"it has no {name}, so it is not a run's folder", remedy)


def _with_csd(peptide: str, csd: pd.Series, scans: pd.DataFrame, ions: pd.DataFrame) -> Evidence:
    shares = csd[P_COLUMNS].to_numpy(float)
    if "p1_se" in csd:
        standard_errors = csd.reindex(_STANDARD_ERROR_COLUMNS).to_numpy(float)
    else:  # the published method states none
        standard_errors = _standard_errors_from_scans(scans, shares)
    listed = []
    for z, share in zip(CHARGES, shares, strict=True):
        if share >= _SMALLEST_LISTED_SHARE:
            listed.append(f"{share:.1%} at {z}+")
    return Evidence(
        peptide=peptide,
        verdict=", ".join(listed),
        scans=scans,
        shares=shares,
        standard_errors=standard_errors,
        outside_window=csd["outside_window"],
        ions=ions,
    )


def _without_csd(peptide: str, reason: str, scans: pd.DataFrame, ions: pd.DataFrame) -> Evidence:
    return Evidence(
        peptide=peptide,
        verdict=f"no CSD ({reason})",
        scans=scans,
        shares=None,
        standard_errors=np.full(len(CHARGES), np.nan),
        outside_window="",
        ions=ions,
    )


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


def _find_forms(wanted: str, known: list[str], folder: Path) -> list[str]:
    """List the `known` peptides that the user means, or raise an InputError about the folder."""
    wanted = wanted.strip()
    if wanted.isalpha():
        found = [name for name in known if _ALL_BUT_RESIDUES.sub("", name) == wanted.upper()]
    else:
        # A name that cannot be parsed is looked up as it is: left_out.tsv keeps an engine's text.
        with suppress(InvalidPeptide, UnknownModification):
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
    """Add each scan's shares, p1..p5. Where a charge is ambiguous, they are of the others."""
    intensities = scans[I_COLUMNS].astype(float)
    totals = intensities.sum(axis=1).replace(0, np.nan)
    shares = intensities.div(totals, axis=0).set_axis(P_COLUMNS, axis=1)
    return scans.assign(**shares, complete=intensities.notna().all(axis=1))


def _standard_errors_from_scans(scans: pd.DataFrame, shares: np.ndarray) -> np.ndarray:
    """Estimate the standard error of each share, as that of a ratio of sums over the scans.

    With the intensity I of the charge and the total T of all charges in each of n complete scans,
    se = sqrt(n / (n - 1) * sum((I - share * T)^2)) / sum(T). It is NaN for fewer than two scans.
    """
    intensities = scans.loc[scans["complete"], I_COLUMNS].to_numpy(float)
    totals = intensities.sum(axis=1)
    scan_count = int((totals > 0).sum())
    if scan_count < 2:
        return np.full(len(CHARGES), np.nan)
    residuals = intensities - np.outer(totals, shares)
    squares = (residuals**2).sum(axis=0)
    return np.sqrt(squares * scan_count / (scan_count - 1)) / totals.sum()
