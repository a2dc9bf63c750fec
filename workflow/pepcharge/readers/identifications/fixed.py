"""Adding the fixed modifications that engines leave unwritten, checked against their masses.

Declared fixed modifications are used if they explain the masses that the engine states, and the
file is refused if they do not. Where none are declared, they are inferred from those masses.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Fixed, Peptide, format_fixed
from pepcharge.chemistry.unimod import N_TERM, UnknownModification
from pepcharge.readers.identifications.rows import evenly_sampled, per_peptide
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# Two masses agree within 0.01 Da plus 3 ppm.
_ABSOLUTE_TOLERANCE = 0.01
_RELATIVE_TOLERANCE = 3e-6
_LEAST_AGREEING_SHARE = 0.8  # of the peptides, for fixed modifications to explain their masses
_SAMPLE_ROWS = 2000

# The sets of sites on which fixed modifications are looked for, in this order.
_CANDIDATE_SITES = (
    ("C",),
    ("C", "K"),
    ("C", N_TERM),
    ("C", "K", N_TERM),
    ("C", "K", "R"),
    ("C", "M"),
)
_FIT_ROUNDS = 30
_SMALLEST_RESIDUAL = 1e-4  # Da; it keeps the weight of a perfect fit finite
_SMALLEST_SHIFT = 0.1  # Da; a site whose fitted shift is less than this is unmodified
_SHIFT_TOLERANCE = 0.005  # Da, between a fitted shift and its modification
_SHIFT_ROUNDING = 0.0005  # Da; a fit cannot tell apart modifications that are this near to it

RowNumbers = np.ndarray


class MassSample(NamedTuple):
    """Some distinct peptides as they are written, and the engine's mass for each, in Da."""

    peptides: list[Peptide]
    engine_masses: np.ndarray

    def fits(self, fixed: Fixed) -> bool:
        """Say whether these fixed modifications explain most of the masses, or there are none."""
        masses = np.array([peptide.with_fixed(fixed).mass for peptide in self.peptides])
        agrees = masses_agree(masses, self.engine_masses)
        # Cysteine is rare enough to hide in the overall share, so its peptides are judged apart.
        has_cysteine = np.array(["C" in peptide.sequence for peptide in self.peptides], dtype=bool)
        return _mostly_true(agrees) and _mostly_true(agrees[has_cysteine])


def _mostly_true(flags: np.ndarray) -> bool:
    return bool(flags.sum() >= _LEAST_AGREEING_SHARE * flags.size)


def masses_agree(computed: np.ndarray, engine_masses: np.ndarray) -> np.ndarray:
    """Say for each pair of masses whether they are the same. NaN agrees with nothing."""
    tolerance = _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * engine_masses
    return np.abs(computed - engine_masses) <= tolerance


def sample_masses(rows: pd.DataFrame) -> MassSample:
    """Return an even sample of the rows that have both a peptide and the engine's mass."""
    with_masses = rows[["parsed", "engine_mass"]].dropna()
    sample = evenly_sampled(with_masses, _SAMPLE_ROWS).drop_duplicates()
    return MassSample(list(sample["parsed"]), sample["engine_mass"].to_numpy())


def apply_fixed(parsed: pd.Series, fixed: Fixed) -> np.ndarray:
    """Return each row's peptide with the fixed modifications on its free sites."""
    return per_peptide(parsed, lambda peptide: peptide.with_fixed(fixed), None)


def add_fixed(
    rows: pd.DataFrame, path: StrPath, declared: Fixed | dict[str, Fixed] | None
) -> list[Fixed]:
    """Put fixed modifications on the peptides in `parsed`, and return each distinct set used.

    `declared` holds for all runs, or is by run. Runs without any get those that their masses need.
    """
    rows_of_run = rows.groupby("run").indices
    fixed_of_run = _choose_for_runs(rows[["parsed", "engine_mass"]], rows_of_run, declared, path)
    runs_with_fixed = defaultdict(list)
    for run, fixed in fixed_of_run.items():
        runs_with_fixed[fixed].append(run)

    parsed = rows["parsed"].to_numpy().copy()
    for fixed, runs in runs_with_fixed.items():
        if fixed:
            row_numbers = np.concatenate([rows_of_run[run] for run in runs])
            parsed[row_numbers] = apply_fixed(rows["parsed"].iloc[row_numbers], fixed)
    rows["parsed"] = parsed
    return list(runs_with_fixed)


def _choose_for_runs(
    rows: pd.DataFrame,
    rows_of_run: dict[str, RowNumbers],
    declared: Fixed | dict[str, Fixed] | None,
    path: StrPath,
) -> dict[str, Fixed]:
    """Return each run's fixed modifications. Runs with the same declaration are judged together."""
    groups: dict[Fixed | None, dict[str, RowNumbers]] = defaultdict(dict)
    for run, row_numbers in rows_of_run.items():
        declaration = declared.get(run) if isinstance(declared, dict) else declared
        groups[declaration][run] = row_numbers

    fixed_of_run = {}
    for declaration, group in groups.items():
        sample = sample_masses(rows.iloc[np.concatenate(list(group.values()))])
        if declaration is None:
            fixed_of_run.update(_infer_for_runs(rows, group, sample, path))
        elif sample.fits(declaration):
            fixed_of_run.update(dict.fromkeys(group, declaration))
        else:
            raise _masses_do_not_match(path, declared=declaration, inferred=infer_fixed(sample))
    return fixed_of_run


def _infer_for_runs(
    rows: pd.DataFrame, rows_of_run: dict[str, RowNumbers], pooled: MassSample, path: StrPath
) -> dict[str, Fixed]:
    """Infer one set from the pooled runs, and another for a run that was searched differently."""
    common = infer_fixed(pooled)
    fixed_of_run = {}
    for run, row_numbers in rows_of_run.items():
        fixed = common
        if len(rows_of_run) > 1:
            fixed = _infer_for_one_run(sample_masses(rows.iloc[row_numbers]), common)
        if fixed is None:
            raise _masses_do_not_match(path, declared=None, inferred=None)
        fixed_of_run[run] = fixed
    return fixed_of_run


def _infer_for_one_run(sample: MassSample, common: Fixed | None) -> Fixed | None:
    """Return the `common` set, unless it does not fit this run and another does."""
    if common is not None and sample.fits(common):
        return common
    inferred = infer_fixed(sample)
    return common if inferred is None else inferred


def infer_fixed(sample: MassSample) -> Fixed | None:
    """Return the fewest fixed modifications that explain the engine's masses, or None."""
    if sample.fits(()):
        return ()
    unexplained = sample.engine_masses - [peptide.mass for peptide in sample.peptides]
    for sites in _CANDIDATE_SITES:
        shifts = _fit_shifts(count_free_sites(sample.peptides, sites), unexplained)
        fixed = _modifications_of_shifts(sites, shifts)
        if fixed is not None and sample.fits(fixed):
            return fixed
    return None


def count_free_sites(peptides: list[Peptide], sites: tuple[str, ...]) -> np.ndarray:
    """Return how many of each site every peptide has unmodified, as (peptides, sites)."""
    counts = np.zeros((len(peptides), len(sites)), dtype=np.int64)
    for column, site in enumerate(sites):
        counts[:, column] = [len(peptide.free_positions(site)) for peptide in peptides]
    return counts


def _fit_shifts(site_counts: np.ndarray, unexplained: np.ndarray) -> np.ndarray:
    """Return the mass on each site, in Da, that minimises sum |unexplained - site_counts @ mass|.

    Absolute deviations let a few wrong rows not matter. They are minimised by least squares, with
    each row weighted by the inverse of its residual in the round before.
    """
    weights = np.ones(len(unexplained))
    for _ in range(_FIT_ROUNDS):
        shifts = np.linalg.lstsq(site_counts * weights[:, None], unexplained * weights)[0]
        residuals = np.abs(unexplained - site_counts @ shifts)
        weights = (residuals + _SMALLEST_RESIDUAL) ** -0.5  # lstsq squares them
    return shifts


def _modifications_of_shifts(sites: tuple[str, ...], shifts: np.ndarray) -> Fixed | None:
    """Name the shift on each site, or return None if Unimod has nothing for one of them."""
    fixed = []
    for site, shift in zip(sites, shifts, strict=True):
        if abs(shift) > _SMALLEST_SHIFT:
            try:
                found = unimod.by_mass(round(shift, 4), site, _SHIFT_TOLERANCE, _SHIFT_ROUNDING)
            except UnknownModification:
                return None
            fixed.append((site, found.name))
    return tuple(fixed)


def _masses_do_not_match(
    path: StrPath, declared: Fixed | None, inferred: Fixed | None
) -> InputError:
    cause = "its masses do not match its peptides"
    if declared is not None:
        cause += f" under the fixed modifications '{format_fixed(declared)}'"
    if inferred is None:
        remedy = "Name the search's fixed modifications"
    else:
        remedy = f"They fit '{format_fixed(inferred)}': give that"
    return InputError(path, cause, f"{remedy} with --fixed or identifications.fixed_modifications.")
