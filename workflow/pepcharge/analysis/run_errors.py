"""The error between every two runs, before and after a one-parameter batch correction."""

from itertools import combinations

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import MAX_CHARGE, P_COLUMNS, QUANTITIES
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import ordered_map

_LOG_BETA_REACH, _GRID_POINTS = 5.0, 21


def run_errors(
    csds: pd.DataFrame, runs: list[str], min_common: int, threads: int = 1
) -> pd.DataFrame:
    """A row per pair with enough common peptides. `beta` is applied to `run_b`."""
    peptide = pd.factorize(csds["peptide"], sort=True)[0]
    p = csds[P_COLUMNS].to_numpy()
    by_run = {}
    for run, rows in csds.groupby("run", observed=True).indices.items():
        rows = rows[np.argsort(peptide[rows])]
        by_run[run] = peptide[rows], np.ascontiguousarray(p[rows])

    def compare(pair: tuple[str, str]) -> tuple:
        return *pair, *_compare(*by_run[pair[0]], *by_run[pair[1]], max(min_common, 1))

    # A censored CSD differs from an extracted one by more than any batch effect.
    censored = set(csds["run"][csds["method"] == QUANTITIES]) if "method" in csds else set()
    pairs = combinations([run for run in runs if run in by_run], 2)
    alike = (pair for pair in pairs if (pair[0] in censored) == (pair[1] in censored))
    columns = ["run_a", "run_b", "common", "error", "corrected_error", "beta"]
    table = pd.DataFrame(ordered_map(compare, alike, threads), columns=columns)
    return table[table["error"].notna()].reset_index(drop=True)


@kernel
def _summed_error(a: np.ndarray, b: np.ndarray, log_beta: float) -> float:
    factor = np.exp(log_beta * np.arange(MAX_CHARGE))
    total = 0.0
    for row in range(len(a)):
        norm = 0.0
        for z in range(MAX_CHARGE):
            norm += b[row, z] * factor[z]
        norm = 1 / norm
        for z in range(MAX_CHARGE):
            total += abs(a[row, z] - b[row, z] * factor[z] * norm)
    return total / 2


@kernel
def _compare(
    peptides_a: np.ndarray, a: np.ndarray, peptides_b: np.ndarray, b: np.ndarray, least: int
) -> tuple[int, float, float, float]:
    # Only a CSD with two charges or more moves with beta.
    size = len(b)  # each of its rows can match, even more than `a` has if a peptide is repeated
    moving_a, moving_b = np.empty((size, MAX_CHARGE)), np.empty((size, MAX_CHARGE))
    i = common = moving = 0
    constant = 0.0
    for j in range(len(b)):
        while i < len(a) and peptides_a[i] < peptides_b[j]:
            i += 1
        if i == len(a) or peptides_a[i] != peptides_b[j]:
            continue
        common += 1
        charges, error = 0, 0.0
        for z in range(MAX_CHARGE):
            moving_a[moving, z], moving_b[moving, z] = a[i, z], b[j, z]
            charges, error = charges + (b[j, z] > 0), error + abs(a[i, z] - b[j, z]) / 2
        moving, constant = moving + (charges > 1), constant + error * (charges == 1)
    if common < least:
        return common, np.nan, np.nan, np.nan
    a, b = moving_a[:moving], moving_b[:moving]

    # The error can have several minima, so a grid comes before the golden-section search.
    before = lowest = _summed_error(a, b, 0.0)
    best, step = 0.0, 2 * _LOG_BETA_REACH / (_GRID_POINTS - 1)
    for point in range(_GRID_POINTS):
        error = _summed_error(a, b, point * step - _LOG_BETA_REACH)
        if error < lowest:
            best, lowest = point * step - _LOG_BETA_REACH, error
    low, high = best - step, best + step
    while high - low > 1e-6:
        wide_side = low if best - low > high - best else high
        trial = best + 0.381966 * (wide_side - best)
        error = _summed_error(a, b, trial)
        if error < lowest:
            low, high = (low, best) if trial < best else (best, high)
            best, lowest = trial, error
        else:
            low, high = (trial, high) if trial < best else (low, trial)
    return common, (constant + before) / common, (constant + lowest) / common, np.exp(best)
