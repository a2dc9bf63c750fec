"""Fixed modifications, which engines leave unwritten, settled against the masses they state."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Fixed, Peptide, checked_fixed, format_fixed
from pepcharge.chemistry.unimod import N_TERM, UnknownModification
from pepcharge.readers.identifications.rows import leave_out, per_peptide
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

AMINE_LABELS = ("TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex", "TMT2plex", "TMT", "Dimethyl")
_SITE_SETS = ("C", "CK", "C" + N_TERM, "CK" + N_TERM, "CKR", "CM")
_ENOUGH = 0.8  # share of peptides whose masses must agree
_SAMPLE = 2000


def read_fixed(text: str | None, source: object) -> Fixed | None:
    """None stays None: nothing was declared."""
    return None if text is None else checked_fixed(text, source)


def apply_fixed(rows: pd.DataFrame, fixed: Fixed) -> np.ndarray:
    return per_peptide(rows["parsed"], lambda peptide: peptide.with_fixed(fixed), None)


def settle_fixed(
    rows: pd.DataFrame,
    path: StrPath,
    declared: Fixed | dict[str, Fixed] | None,
    relabel: Callable[[pd.DataFrame], None] | None = None,
) -> None:
    """Add the declared fixed modifications (by run, if a dict), or those that `stated_mass` needs.

    Single rows whose mass still differs are left out. If many do, the file is refused.
    """
    if relabel and isinstance(declared, tuple):
        # A label that the stated masses leave out is found later, whether or not it was declared.
        unlabelled = tuple(pair for pair in declared if pair[1] not in AMINE_LABELS)
        declared = (
            unlabelled if _fits(*_sample(rows), unlabelled) and _has_masses(rows) else declared
        )
    places = rows.groupby("run").indices
    by_run = declared if isinstance(declared, dict) else dict.fromkeys(places, declared)
    known = rows[["parsed", "stated_mass"]]
    settled: dict[Fixed, list[str]] = {}
    for stated in dict.fromkeys(map(by_run.get, places)):
        runs = [run for run in places if by_run.get(run) == stated]
        sample = _sample(known.iloc[np.concatenate([places[run] for run in runs])])
        if stated is not None and not _fits(*sample, stated):
            raise _mismatch(path, stated, infer_fixed(*sample))
        common = infer_fixed(*sample) if stated is None else stated
        for run in runs:
            fixed = common
            if stated is None and len(runs) > 1:  # they may have been searched differently
                own = _sample(known.iloc[places[run]])
                if common is None or not _fits(*own, common):
                    fixed = common if (inferred := infer_fixed(*own)) is None else inferred
            if fixed is None:
                raise _mismatch(path, None, None)
            settled.setdefault(fixed, []).append(run)
    parsed = rows["parsed"].to_numpy().copy()
    for fixed, runs in settled.items():
        mine = np.concatenate([places[run] for run in runs])
        if fixed:
            parsed[mine] = apply_fixed(known.iloc[mine], fixed)
    rows["parsed"] = parsed
    rows["mass"] = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
    differs = ~_agree(rows["mass"].to_numpy(), rows["stated_mass"].to_numpy())
    leave_out(rows, differs & rows["stated_mass"].notna(), "mass differs from the engine's")
    rows.attrs["fixed_modifications"] = " | ".join(sorted(map(format_fixed, settled)))
    if relabel:
        relabel(rows)


def _has_masses(rows: pd.DataFrame) -> bool:
    return bool(rows["stated_mass"].notna().any())


def infer_fixed(peptides: list[Peptide], stated: np.ndarray) -> Fixed | None:
    """The fewest fixed modifications that explain the stated masses, or None."""
    if _fits(peptides, stated, ()):
        return ()
    missing = stated - [peptide.mass for peptide in peptides]
    for sites in _SITE_SETS:
        counts = np.array([[free_sites(peptide, site) for site in sites] for peptide in peptides])
        weights = np.ones(len(missing))
        for _ in range(30):  # least absolute deviations, so that a few wrong rows do not matter
            shifts = np.linalg.lstsq(counts * weights[:, None], missing * weights)[0]
            weights = (np.abs(missing - counts @ shifts) + 1e-4) ** -0.5
        try:
            fixed = tuple(
                (site, unimod.by_mass(round(shift, 4), site, 0.005, 0.0005).name)
                for site, shift in zip(sites, shifts, strict=True)
                if abs(shift) > 0.1
            )
        except UnknownModification:
            continue
        if _fits(peptides, stated, fixed):
            return fixed
    return None


def free_sites(peptide: Peptide, site: str) -> int:
    return len(peptide.with_fixed([(site, "")]).modifications) - len(peptide.modifications)


def _sample(rows: pd.DataFrame) -> tuple[list[Peptide], np.ndarray]:
    known = rows[["parsed", "stated_mass"]].dropna()
    known = known.iloc[:: max(1, len(known) // _SAMPLE)].drop_duplicates()
    return list(known["parsed"]), known["stated_mass"].to_numpy()


def _agree(computed: np.ndarray, stated: np.ndarray) -> np.ndarray:
    return np.abs(computed - stated) <= 0.01 + 3e-6 * stated


def _fits(peptides: list[Peptide], stated: np.ndarray, fixed: Fixed) -> bool:
    agree = _agree(np.array([peptide.with_fixed(fixed).mass for peptide in peptides]), stated)
    # Cysteine is rare enough to hide in the overall share.
    cysteine = agree[np.array(["C" in peptide.sequence for peptide in peptides], dtype=bool)]
    return all(part.sum() >= _ENOUGH * part.size for part in (agree, cysteine))


def _mismatch(path: StrPath, declared: Fixed | None, inferred: Fixed | None) -> InputError:
    cause = "its masses do not match its peptides"
    if declared is not None:
        cause += f" under the fixed modifications '{format_fixed(declared)}'"
    remedy = "Name the search's fixed modifications"
    if inferred is not None:
        remedy = f"They fit '{format_fixed(inferred)}': give that"
    return InputError(path, cause, f"{remedy} with --fixed or identifications.fixed_modifications.")
