"""Tables of how well the runs of a study agree on their cross sections."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pepcharge.companions.ccs.alignment import FeatureNumbers, number_features

MIN_FOR_CORRELATION = 5  # shared ions
_CV_BIN_EDGES = np.arange(51) / 10  # from 0 to 5%, in steps of 0.1%
_ROUNDING = 1e-10  # a variance below this share of the mean square is only rounding error


class _Correlations(NamedTuple):
    """Two matrices of runs by runs."""

    shared_ions: np.ndarray
    pearson_r: np.ndarray


def cv_histogram(merged: pd.DataFrame) -> pd.DataFrame:
    """Count the ions of `merge_runs` by their CV. The last bin also takes all that lie above it."""
    return pd.DataFrame(
        {
            "cv_from_percent": _CV_BIN_EDGES[:-1],
            "cv_to_percent": _CV_BIN_EDGES[1:],
            "aligned": _count_by_cv(merged["cv_percent"]),
            "unaligned": _count_by_cv(merged["unaligned_cv_percent"]),
        }
    )


def run_correlations(features: pd.DataFrame) -> pd.DataFrame:
    """Return, for each pair of runs, Pearson's r of CCS and of retention time over shared ions."""
    numbers = number_features(features)
    run_a, run_b = np.triu_indices(len(numbers.run_names), k=1)
    by_ccs = _correlate_runs(numbers, features["ccs"])
    by_rt = _correlate_runs(numbers, features["rt"])
    return pd.DataFrame(
        {
            "run_a": numbers.run_names[run_a],
            "run_b": numbers.run_names[run_b],
            "shared": by_ccs.shared_ions[run_a, run_b].astype(int),
            "ccs_r": by_ccs.pearson_r[run_a, run_b],
            "rt_r": by_rt.pearson_r[run_a, run_b],
        }
    )


def _count_by_cv(cv_percent: pd.Series) -> np.ndarray:
    capped = cv_percent.dropna().clip(upper=_CV_BIN_EDGES[-1])
    counts, _ = np.histogram(capped, _CV_BIN_EDGES)
    return counts


def _correlate_runs(numbers: FeatureNumbers, column: pd.Series) -> _Correlations:
    """Correlate every run with every other, over the n ions for which both have a value.

        r = (n sum(xy) - sum(x) sum(y)) / sqrt((n sum(xx) - sum(x)^2) (n sum(yy) - sum(y)^2))

    Products of sparse matrices give these sums for all pairs at once. `DataFrame.corr` would need
    a dense table of ions by runs, which is gigabytes for a large study.
    """
    centred = (column - column.mean()).to_numpy(float)  # smaller sums lose less to rounding
    is_known = np.isfinite(centred)
    values = centred[is_known]
    cells = (numbers.runs[is_known], numbers.ions[is_known])
    shape = (len(numbers.run_names), numbers.ions.max() + 1)
    is_present = sparse.csr_array((np.ones(len(values)), cells), shape)
    x = sparse.csr_array((values, cells), shape)
    x_squared = sparse.csr_array((values**2, cells), shape)

    # In cell [a, b], x is from run a and y from run b. So the transpose has the same sum for y.
    count = (is_present @ is_present.T).toarray()
    sum_x = (x @ is_present.T).toarray()
    sum_xx = (x_squared @ is_present.T).toarray()
    sum_xy = (x @ x.T).toarray()

    spread_x = count * sum_xx - sum_x**2
    is_defined = (spread_x > _ROUNDING * count * sum_xx) & (count >= MIN_FOR_CORRELATION)
    spread_x[~is_defined] = np.nan
    pearson_r = (count * sum_xy - sum_x * sum_x.T) / np.sqrt(spread_x * spread_x.T)
    return _Correlations(count, pearson_r.clip(-1, 1))
