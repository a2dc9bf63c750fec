"""The table of charge state distributions, which extraction writes and every analysis reads."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pepcharge.chemistry.elements import PROTON

if TYPE_CHECKING:
    import pandas as pd

MAX_CHARGE = 5
CHARGES = tuple(range(1, MAX_CHARGE + 1))
P_COLUMNS = [f"p{charge}" for charge in CHARGES]
I_COLUMNS = [f"i{charge}" for charge in CHARGES]
QUANTITIES = "quantities"  # the method of CSDs that come from a result table, and are censored
REGIMES = ("under", "at", "over")


def mean_charge(p: np.ndarray) -> np.ndarray:
    return (p * np.array(CHARGES)).sum(axis=-1)


def total_variation(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    return np.abs(p - q).sum(axis=-1) / 2


def batch_corrected(p: np.ndarray, log_beta: np.ndarray | float) -> np.ndarray:
    """Scale p_k by beta^k and renormalise, with one beta or one per row."""
    weights = p * np.exp(np.multiply.outer(log_beta, np.array(CHARGES)))
    return weights / weights.sum(axis=1, keepdims=True)


def outside_window(mass: np.ndarray, window: tuple[float, float]) -> np.ndarray:
    """For each mass and charge, whether the monoisotopic peak lies outside the scan window."""
    mz = mass[:, None] / np.array(CHARGES) + PROTON
    return (mz < window[0]) | (mz > window[1])


def csd_table(
    peptide: Any, weights: np.ndarray, mass: np.ndarray, basic_sites: np.ndarray
) -> "pd.DataFrame":
    """Normalise each row of `weights`, and describe the distribution."""
    import pandas as pd

    p = weights / weights.sum(axis=1, keepdims=True)
    mean = mean_charge(p)
    side = np.sign(np.round(mean - basic_sites, 9)).astype(int)
    return pd.DataFrame(
        {
            "peptide": np.asarray(peptide, dtype=object),
            **dict(zip(P_COLUMNS, p.T, strict=True)),
            "mean_charge": mean,
            "mass": mass,
            "basic_sites": basic_sites,
            "regime": np.array(REGIMES, dtype=object)[side + 1],
        }
    )


def charge_labels(chosen: np.ndarray) -> np.ndarray:
    """Each row's chosen charges, as text such as `1+ 5+`, or `none`."""
    labels = [
        " ".join(f"{z}+" for z in CHARGES if code >> (z - 1) & 1) or "none"
        for code in range(1 << len(CHARGES))
    ]
    codes = (chosen << np.arange(len(CHARGES))).sum(axis=1)
    return np.array(labels, dtype=object)[codes]
