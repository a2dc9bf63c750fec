"""Charge state distributions (CSDs), and the table of them that extraction writes.

A CSD is the share p_z of a peptide's ions that have each charge z, from 1+ to 5+. An array of CSDs
has a row for each peptide and a column for each charge, and each of its rows sums to 1.
"""

from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON

MAX_CHARGE = 5
CHARGES = tuple(range(1, MAX_CHARGE + 1))
P_COLUMNS = [f"p{charge}" for charge in CHARGES]  # the shares
I_COLUMNS = [f"i{charge}" for charge in CHARGES]  # the intensities
# The method of CSDs that come from a table of search results. They are censored: a charge that the
# engine did not report counts as absent.
QUANTITIES = "quantities"
# Whether a peptide's mean charge is under, at or over its number of basic sites.
REGIMES = ("under", "at", "over")
_REGIME_DECIMALS = 9  # so that rounding noise does not move a peptide out of "at"


def mean_charge(p: np.ndarray) -> np.ndarray:
    """Return each CSD's mean charge, sum_z z p_z."""
    return (p * np.array(CHARGES)).sum(axis=-1)


def total_variation(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    """Return the distance between each pair of CSDs, sum_z |p_z - q_z| / 2, from 0 to 1."""
    return np.abs(p - q).sum(axis=-1) / 2


def batch_corrected(p: np.ndarray, log_beta: np.ndarray | float) -> np.ndarray:
    """Return the CSDs with each p_z scaled by beta^z, and renormalised.

    `log_beta` is the natural logarithm of beta: one number, or one for each row of `p`.
    """
    weights = p * np.exp(np.multiply.outer(log_beta, np.array(CHARGES)))
    return weights / weights.sum(axis=1, keepdims=True)


def outside_window(mass: np.ndarray, window: tuple[float, float]) -> np.ndarray:
    """Say whether the monoisotopic peak lies outside the scan window, as (peptides, charges).

    `mass` is neutral, in Da, and `window` is the lowest and the highest m/z that were scanned.
    """
    lowest_mz, highest_mz = window
    mz = mass[:, None] / np.array(CHARGES) + PROTON
    return (mz < lowest_mz) | (mz > highest_mz)


def csd_table(
    peptide: Any, weights: np.ndarray, mass: np.ndarray, basic_sites: np.ndarray
) -> pd.DataFrame:
    """Return the table of CSDs, with a row for each of the ProForma strings in `peptide`.

    `weights` has the shape (peptides, charges), and each of its rows is normalised to a CSD. The
    columns are `peptide`, `p1` to `p5`, `mean_charge`, `mass`, `basic_sites` and `regime`.
    """
    p = weights / weights.sum(axis=1, keepdims=True)
    mean = mean_charge(p)
    return pd.DataFrame(
        {
            "peptide": np.asarray(peptide, dtype=object),
            **dict(zip(P_COLUMNS, p.T, strict=True)),
            "mean_charge": mean,
            "mass": mass,
            "basic_sites": basic_sites,
            "regime": _regimes(mean, basic_sites),
        }
    )


def _regimes(mean: np.ndarray, basic_sites: np.ndarray) -> np.ndarray:
    excess_charge = np.round(mean - basic_sites, _REGIME_DECIMALS)
    sign = np.sign(excess_charge).astype(int)  # -1, 0 or 1, in the order of REGIMES
    return np.array(REGIMES, dtype=object)[sign + 1]


def charge_labels(chosen: np.ndarray) -> np.ndarray:
    """Return each row's chosen charges as text, such as `1+ 5+` or `none`.

    `chosen` is true or false for each peptide and charge.
    """
    # There are only 32 sets of charges. Each is labelled once, and numbered by a bit per charge.
    bits = 2 ** np.arange(MAX_CHARGE)
    labels = []
    for set_number in range(2**MAX_CHARGE):
        members = [f"{z}+" for z, bit in zip(CHARGES, bits, strict=True) if set_number & bit]
        labels.append(" ".join(members) or "none")
    set_numbers = (chosen * bits).sum(axis=1)
    return np.array(labels, dtype=object)[set_numbers]
