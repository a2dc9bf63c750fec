"""Scores how much speaks against each mobility peak being an ion of its peptide.

A penalty is a weighted sum of terms, and is zero for a perfect peak. Less a limit, it stands for
the log odds against the peak. The limits, which are the prior odds in its favour, are in
`assignment`.

Most terms are log(1 + z^2 / 3), as under a distribution with heavy tails, where z is a deviation in
standard deviations. Where it can be, the standard deviation is learnt from the run's own anchors.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import SCATTER
from pepcharge.extraction.calibration.scatter import MAD_TO_SD

# The weights are rounded from a logistic regression of mass-shifted decoys against identified
# ions, in the real timsTOF run of docs/adaptive.md. benchmarks/mobility_accuracy.py counts the
# decoys that they let through.
_ENVELOPE_WEIGHTS = {
    "m/z error": 1.1,
    "third isotope too low": 0.3,
    "third isotope too high": 0.6,
    "peak below the first isotope": 3.0,
}
_SIBLING_WEIGHTS = {
    "far from the expected mobility": 1.0,
    "elutes unlike the anchor": 2.0,
    "second isotope off": 0.3,
    "few ions": 1.0,
}
_IDENTIFICATION_WEIGHTS = {
    "apex far from the identification": 1.5,
    "faint": 1.7,
    "off the stated mobility": 1.4,
    "off the expected mobility": 0.7,  # only where none is stated
}

# The standard deviations that are assumed of a run's anchors, with the weight of this many anchors.
_PRIOR_ANCHORS = 10
_ASSUMED_ERROR_SD_PPM = 2.0
_ASSUMED_STATED_SD = 0.008  # of log 1/K0
_ASSUMED_LOG_IONS_SD = 1.5
_LEAST_ERROR_SD_PPM = 1.0
_LEAST_STATED_SD = 0.004

# A mean of n ions has the variance of one ion over n.
_ONE_ION_ERROR_VARIANCE = 300  # in ppm^2
_ONE_ION_ISOTOPE_VARIANCE = 20  # of the log ratio of two isotopes
_LASTING_ISOTOPE_VARIANCE = 0.01  # what remains however many ions there are

_FREE_MOBILITY_SIGMAS = 2  # a sibling may lie this far from its expected mobility at no cost
_FREE_DELAY = 1.2  # and an anchor's apex this many half-widths from its identification
# A peak of this many ions has a term of 1 for being faint.
_FEW_IONS_FOR_SIBLING = 10
_FEW_IONS_FOR_ANCHOR = 30


class Penalties(NamedTuple):
    """How much speaks against each peak."""

    as_anchor: np.ndarray  # against it being the ion that was identified
    as_sibling: np.ndarray  # against it being another charge or conformer of the anchor's peptide


class _Bulk(NamedTuple):
    """Where most of the anchors lie in some measure."""

    centre: float
    sd: float


def peak_penalties(peaks: pd.DataFrame, log_expected_mobility: np.ndarray) -> Penalties:
    """Return the penalties of each row of a `peak_table`.

    `log_expected_mobility` is the log of 1/K0, with a row per peptide and a column per charge.
    """
    column = peaks["charge"].to_numpy() - 1
    expected = log_expected_mobility[peaks["peptide"].to_numpy(), column]
    mobility_sigmas = (peaks["log_mobility"] - expected) / SCATTER[column]

    envelope = _weighted_sum(_envelope_terms(peaks), _ENVELOPE_WEIGHTS)
    sibling = _weighted_sum(_sibling_terms(peaks, mobility_sigmas), _SIBLING_WEIGHTS)
    identification = _weighted_sum(
        _identification_terms(peaks, mobility_sigmas), _IDENTIFICATION_WEIGHTS
    )
    return Penalties(as_anchor=envelope + identification, as_sibling=envelope + sibling)


def _envelope_terms(peaks: pd.DataFrame) -> dict[str, pd.Series]:
    """Return what speaks against a peak being any ion of this m/z and charge."""
    anchor_errors = _bulk(peaks.loc[peaks["is_anchor"], "error_ppm"], _ASSUMED_ERROR_SD_PPM)
    run_variance = max(anchor_errors.sd, _LEAST_ERROR_SD_PPM) ** 2
    error_variance = run_variance + _over_ion_count(_ONE_ION_ERROR_VARIANCE, peaks)
    third_shortfall = peaks["third_isotope"].clip(upper=0)
    return {
        "m/z error": _heavy_tailed(peaks["error_ppm"] ** 2 / error_variance),
        "third isotope too low": _heavy_tailed(third_shortfall**2 / _isotope_variance(peaks)),
        "third isotope too high": peaks["third_isotope"].clip(lower=0, upper=1),
        "peak below the first isotope": peaks["below"].clip(upper=1.5),
    }


def _sibling_terms(peaks: pd.DataFrame, mobility_sigmas: pd.Series) -> dict[str, pd.Series]:
    """Return what speaks against a peak belonging to the same peptide as the anchor."""
    excess_sigmas = (mobility_sigmas.abs() - _FREE_MOBILITY_SIGMAS).clip(lower=0)
    second_isotope_squared = peaks["second_isotope"] ** 2 / _isotope_variance(peaks)
    return {
        "far from the expected mobility": excess_sigmas**2,
        "elutes unlike the anchor": 1 - peaks["coelution"],
        "second isotope off": _heavy_tailed(second_isotope_squared),
        "few ions": _over_ion_count(_FEW_IONS_FOR_SIBLING, peaks).clip(upper=4),
    }


def _identification_terms(peaks: pd.DataFrame, mobility_sigmas: pd.Series) -> dict[str, pd.Series]:
    """Return what speaks against a peak being the ion that was identified."""
    is_anchor = peaks["is_anchor"]
    log_ions = np.log(peaks["ion_count"])
    anchor_ions = _bulk(log_ions[is_anchor], _ASSUMED_LOG_IONS_SD)
    fainter_than_others = ((anchor_ions.centre - log_ions) / anchor_ions.sd).clip(lower=0, upper=4)
    few_ions = _over_ion_count(_FEW_IONS_FOR_ANCHOR, peaks).clip(upper=4)

    off_stated = peaks["off_stated"]
    is_stated = off_stated.notna()
    anchor_offsets = _bulk(off_stated[is_anchor & is_stated], _ASSUMED_STATED_SD)
    stated_sigmas = (off_stated - anchor_offsets.centre) / max(anchor_offsets.sd, _LEAST_STATED_SD)
    return {
        "apex far from the identification": (peaks["delay"] - _FREE_DELAY).clip(lower=0, upper=2),
        "faint": fainter_than_others + few_ions,
        "off the stated mobility": _heavy_tailed(stated_sigmas**2).where(is_stated, 0),
        "off the expected mobility": _heavy_tailed(mobility_sigmas**2 / 2).where(~is_stated, 0),
    }


def _weighted_sum(terms: dict[str, pd.Series], weights: dict[str, float]) -> np.ndarray:
    return np.asarray(sum(weights[name] * term for name, term in terms.items()))


def _heavy_tailed(squared_sigmas: pd.Series) -> pd.Series:
    return np.log1p(squared_sigmas / 3)


def _over_ion_count(value: float, peaks: pd.DataFrame) -> pd.Series:
    return value * (1 / peaks["ion_count"])


def _isotope_variance(peaks: pd.DataFrame) -> pd.Series:
    """Return the variance of the log ratio of two of a peak's isotopes."""
    return _LASTING_ISOTOPE_VARIANCE + _over_ion_count(_ONE_ION_ISOTOPE_VARIANCE, peaks)


def _bulk(values: pd.Series, assumed_sd: float) -> _Bulk:
    """Return the median, and a robust standard deviation that is as assumed if values are few."""
    if values.empty:
        return _Bulk(centre=0.0, sd=assumed_sd)
    centre = values.median()
    median_deviation = (values - centre).abs().median()
    data_weight = len(values) / (len(values) + _PRIOR_ANCHORS)
    sd = data_weight * MAD_TO_SD * median_deviation + (1 - data_weight) * assumed_sd
    return _Bulk(centre, sd)
