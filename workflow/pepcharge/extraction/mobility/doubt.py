"""How much speaks against each mobility peak being its peptide's ion."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import SCATTER
from pepcharge.extraction.calibration.adaptive import MAD_TO_SD

_FEW = 10  # the weight, in peaks, of what is assumed about a run before its own are seen


def doubts(peaks: pd.DataFrame, log_expected: np.ndarray) -> pd.DataFrame:
    """For each peak, the log odds against it by its `shape`; and what else speaks against it as a
    `sibling` of the anchor or, for an anchor, by its fit to the `identification`.

    A deviation costs log(1 + z^2 / 3), as under heavy tails, with z in units of the scatter of
    this run's own anchors. The weights are rounded from a logistic regression of mass-shifted
    decoys against identified ions in a real run.
    """
    anchors, counting = peaks[peaks["anchor"] > 0], 1 / peaks["ions"]
    scatter = _typical(anchors["ppm"], 2.0)[1]
    isotope_variance = 0.01 + 20 * counting
    shape = (
        1.1 * _cost(peaks["ppm"] ** 2 / (max(scatter, 1) ** 2 + 300 * counting))
        + 0.3 * _cost(peaks["third"].clip(upper=0) ** 2 / isotope_variance)
        + 0.6 * peaks["third"].clip(0, 1)
        + 3.0 * peaks["below"].clip(upper=1.5)
    )
    column = peaks["charge"].to_numpy(int) - 1
    off_trend = peaks["log_mobility"] - log_expected[peaks["peptide"].to_numpy(int), column]
    mobility = 0.7 * _cost((off_trend / SCATTER[column]) ** 2 / 2)
    centre, scatter = _typical(anchors["stated"].dropna(), 0.008)
    off_stated = 1.4 * _cost(((peaks["stated"] - centre) / max(scatter, 0.004)) ** 2)
    centre, scatter = _typical(np.log(anchors["ions"]), 1.5)
    faint = ((centre - np.log(peaks["ions"])) / scatter).clip(0, 4) + (30 * counting).clip(upper=4)
    identification = (
        1.5 * (peaks["delay"] - 1.2).clip(0, 2) + 1.7 * faint + off_stated.fillna(mobility)
    )
    sibling = (
        (off_trend.abs() / SCATTER[column] - 2).clip(lower=0) ** 2
        + 2 * (1 - peaks["eluting"])
        + 0.3 * _cost(peaks["second"] ** 2 / isotope_variance)
        + (10 * counting).clip(upper=4)
    )
    return pd.DataFrame({"shape": shape, "sibling": sibling, "identification": identification})


def _cost(squared: pd.Series) -> pd.Series:
    return np.log1p(squared / 3)


def _typical(values: pd.Series, assumed_sd: float) -> tuple[float, float]:
    """The centre and standard deviation of the bulk, the latter as assumed if there are few."""
    if values.empty:
        return 0.0, assumed_sd
    own, centre = len(values) / (len(values) + _FEW), values.median()
    return centre, own * MAD_TO_SD * (values - centre).abs().median() + (1 - own) * assumed_sd
