"""The error between every two runs, before and after a one-parameter batch correction.

The error is the total variation between a peptide's two CSDs, sum_k |p_k - q_k| / 2, averaged over
the peptides that both runs have. The correction scales the second run's q_k by beta^k and
renormalises, with the beta that makes the error least.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import MAX_CHARGE, P_COLUMNS, QUANTITIES
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import ordered_map

# log(beta) is first tried on a grid from -5 to 5, and then refined down to the tolerance.
_LOG_BETA_LIMIT = 5.0
_GRID_POINTS = 21
_LOG_BETA_TOLERANCE = 1e-6
_GOLDEN_SECTION = 0.381966  # (3 - sqrt(5)) / 2


class RunError(NamedTuple):
    """A row of `run_errors.tsv`. The errors are shares from 0 to 1, and `beta` corrects `run_b`."""

    run_a: str
    run_b: str
    common: int
    error: float
    corrected_error: float
    beta: float


class _RunCsds(NamedTuple):
    """One run's CSDs, sorted by peptide."""

    peptide: np.ndarray  # a number that is the same in every run
    shares: np.ndarray  # shape (peptides, MAX_CHARGE)


class _CommonCsds(NamedTuple):
    """The CSDs of the peptides that two runs have in common.

    Beta cannot move a CSD that has a single charge in the second run. Such peptides are left out
    of the arrays, and only the sum of their errors is kept.
    """

    peptides: int
    single_charge_error: float
    shares_a: np.ndarray  # shape (peptides with several charges, MAX_CHARGE)
    shares_b: np.ndarray


def run_errors(
    csds: pd.DataFrame, runs: list[str], min_common: int, threads: int = 1
) -> pd.DataFrame:
    """Compare every two `runs` that have at least `min_common` peptides in common.

    Returns a table of `RunError`s, in which `run_a` is the one that comes first in `runs`.
    """
    csds_by_run = _split_by_run(csds)
    censored_runs = set()
    if "method" in csds:
        censored_runs = set(csds.loc[csds["method"] == QUANTITIES, "run"])

    pairs = []
    for run_a, run_b in combinations([run for run in runs if run in csds_by_run], 2):
        # A censored CSD differs from an extracted one by more than any batch effect.
        if (run_a in censored_runs) == (run_b in censored_runs):
            pairs.append((run_a, run_b))

    def compare(pair: tuple[str, str]) -> RunError:
        run_a, run_b = pair
        common = _common_csds(csds_by_run[run_a], csds_by_run[run_b])
        if common.peptides < max(min_common, 1):
            return RunError(run_a, run_b, common.peptides, np.nan, np.nan, np.nan)
        error, corrected_error, beta = _fit_batch_correction(common)
        return RunError(run_a, run_b, common.peptides, error, corrected_error, beta)

    table = pd.DataFrame(ordered_map(compare, pairs, threads), columns=RunError._fields)
    return table.dropna(subset="error").reset_index(drop=True)


def _split_by_run(csds: pd.DataFrame) -> dict[str, _RunCsds]:
    peptide_numbers, _ = pd.factorize(csds["peptide"], sort=True)
    shares = csds[P_COLUMNS].to_numpy()
    csds_by_run = {}
    for run, rows in csds.groupby("run", observed=True).indices.items():
        sorted_rows = rows[np.argsort(peptide_numbers[rows])]
        csds_by_run[run] = _RunCsds(
            peptide=peptide_numbers[sorted_rows],
            shares=np.ascontiguousarray(shares[sorted_rows]),
        )
    return csds_by_run


@kernel
def _common_csds(run_a: _RunCsds, run_b: _RunCsds) -> _CommonCsds:
    """Match the peptides of two runs, by walking through both sorted lists at once."""
    size_a = len(run_a.peptide)
    size_b = len(run_b.peptide)
    # Every row of run_b may match, even more rows than run_a has if a peptide is repeated.
    shares_a = np.empty((size_b, MAX_CHARGE))
    shares_b = np.empty((size_b, MAX_CHARGE))
    filled = 0
    peptides = 0
    single_charge_error = 0.0

    row_a = 0
    for row_b in range(size_b):
        while row_a < size_a and run_a.peptide[row_a] < run_b.peptide[row_b]:
            row_a += 1
        if row_a == size_a or run_a.peptide[row_a] != run_b.peptide[row_b]:
            continue
        peptides += 1

        charges_in_b = 0
        error = 0.0
        for z in range(MAX_CHARGE):
            error += abs(run_a.shares[row_a, z] - run_b.shares[row_b, z]) / 2
            if run_b.shares[row_b, z] > 0:
                charges_in_b += 1
        if charges_in_b > 1:
            for z in range(MAX_CHARGE):
                shares_a[filled, z] = run_a.shares[row_a, z]
                shares_b[filled, z] = run_b.shares[row_b, z]
            filled += 1
        else:
            single_charge_error += error
    return _CommonCsds(peptides, single_charge_error, shares_a[:filled], shares_b[:filled])


@kernel
def _fit_batch_correction(common: _CommonCsds) -> tuple[float, float, float]:
    """Return the mean error without correction, the least mean error, and the beta that has it."""
    uncorrected_error = _summed_error(common, 0.0)
    best_log_beta = 0.0
    least_error = uncorrected_error

    # The error can have several minima, so a grid finds the deepest one first.
    grid_step = 2 * _LOG_BETA_LIMIT / (_GRID_POINTS - 1)
    for point in range(_GRID_POINTS):
        log_beta = point * grid_step - _LOG_BETA_LIMIT
        error = _summed_error(common, log_beta)
        if error < least_error:
            best_log_beta = log_beta
            least_error = error

    # A golden-section search then narrows the bracket [low, high] around the best point.
    low = best_log_beta - grid_step
    high = best_log_beta + grid_step
    while high - low > _LOG_BETA_TOLERANCE:
        farther_end = low if best_log_beta - low > high - best_log_beta else high
        log_beta = best_log_beta + _GOLDEN_SECTION * (farther_end - best_log_beta)
        error = _summed_error(common, log_beta)
        if error < least_error:
            if log_beta < best_log_beta:
                high = best_log_beta
            else:
                low = best_log_beta
            best_log_beta = log_beta
            least_error = error
        elif log_beta < best_log_beta:
            low = log_beta
        else:
            high = log_beta

    mean_before = (common.single_charge_error + uncorrected_error) / common.peptides
    mean_after = (common.single_charge_error + least_error) / common.peptides
    return mean_before, mean_after, np.exp(best_log_beta)


@kernel
def _summed_error(common: _CommonCsds, log_beta: float) -> float:
    """Sum the total variation over the peptides with several charges, after correcting run b."""
    shares_a = common.shares_a
    shares_b = common.shares_b
    factor = np.exp(log_beta * np.arange(MAX_CHARGE))
    absolute_differences = 0.0
    for row in range(len(shares_a)):
        scaled_total = 0.0
        for z in range(MAX_CHARGE):
            scaled_total += shares_b[row, z] * factor[z]
        normalisation = 1 / scaled_total
        for z in range(MAX_CHARGE):
            corrected_share = shares_b[row, z] * factor[z] * normalisation
            absolute_differences += abs(shares_a[row, z] - corrected_share)
    return absolute_differences / 2
