"""Sums each peptide's own mobility peaks into an intensity and a variance for each charge.

For a run with ion mobility, `read_peaks` takes the place of the adaptive readings, and `sum_peaks`
that of the adaptive aggregation. A "table by charge" has a row per peptide and a column per charge.
"""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.extraction.aggregation.standard_errors import UNSEEN_SD, standard_errors
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.assignment import assign_peaks
from pepcharge.extraction.mobility.peak_table import peak_table
from pepcharge.extraction.mobility.penalties import peak_penalties
from pepcharge.extraction.pairs import Pairs, pair_up
from pepcharge.extraction.readings.types import (
    Estimates,
    MobilityPeaks,
    MobilityReadings,
    row_peptides,
)
from pepcharge.extraction.results.ions import expected_mobility
from pepcharge.extraction.settings import AdaptiveSettings
from pepcharge.extraction.targets.types import Targets

_LASTING_CV = 0.03  # of a peak's signal, however many ions it holds
_IMPURITY_SIGMAS = 3  # the foreign share of a peak's intensity counts as this many of its errors
_HIDDEN_SD = 0.3  # of a charge under a refused peak, as a share of that peak
_UNDER_FLOOR_SD = 0.15  # of what a minor charge loses under the detector's floor, as a share of it
_FLOOR_QUANTILE = 0.05  # of the accepted anchors' signals, which is taken for that floor


def read_peaks(
    ms1: Ms1, targets: Targets, found: MobilityPeaks, settings: AdaptiveSettings
) -> MobilityReadings:
    """Return each charge's signal, variance and 1/K0, and its intensity frame by frame."""
    peptide_count = len(targets.peptide)
    peaks = peak_table(found)
    anchor_mobility = _strongest_mobility(peaks[peaks["is_anchor"]], peptide_count)
    penalties = peak_penalties(peaks, np.log(expected_mobility(targets.mass, anchor_mobility)))
    assignment = assign_peaks(peaks, penalties, targets, settings.identity_sigmas)
    peaks["weight"] = assignment.weight

    signal = _sum_by_charge(peaks, peaks["weight"] * peaks["signal"], peptide_count)
    pairs = pair_up(ms1, targets.start, targets.finish)
    return MobilityReadings(
        bounds=pairs.bounds,
        scan=pairs.scan,
        intensity=_frame_intensities(peaks, found.trace, pairs),
        info={},
        signal=signal,
        variance=_signal_variance(peaks, signal),
        mobility=_strongest_mobility(peaks[peaks["weight"] > 0.5], peptide_count),
        reason=assignment.reason,
    )


def sum_peaks(readings: MobilityReadings) -> Estimates:
    """Return each peptide's intensity by charge, and the standard errors of its CSD."""
    signal = readings.signal
    peptide_count = len(signal)
    is_seen = signal > 0
    log_variance = np.where(is_seen, readings.variance / np.maximum(signal, 1e-100) ** 2, 0)
    unseen_bound = np.where(is_seen, 0, np.sqrt(readings.variance) / UNSEEN_SD)
    no_swing = np.zeros(peptide_count)
    errors = standard_errors(signal, log_variance, unseen_bound, no_swing)

    has_signal = readings.intensity.any(axis=1)
    scans = np.bincount(row_peptides(readings.bounds)[has_signal], minlength=peptide_count)
    return Estimates(signal, scans, readings.reason, columns=errors, mobility=readings.mobility)


def _cells(peaks: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return each peak's row and column in a table by charge."""
    return peaks["peptide"].to_numpy(), peaks["charge"].to_numpy() - 1


def _sum_by_charge(peaks: pd.DataFrame, values: pd.Series, peptide_count: int) -> np.ndarray:
    """Return a table by charge, with the sum of the values of each ion's peaks."""
    sums = np.zeros((peptide_count, MAX_CHARGE))
    np.add.at(sums, _cells(peaks), values.to_numpy())
    return sums


def _strongest_mobility(peaks: pd.DataFrame, peptide_count: int) -> np.ndarray:
    """Return a table by charge, with the 1/K0 of each ion's strongest peak, or NaN."""
    by_signal = peaks.sort_values("signal", kind="stable")
    strongest = by_signal.drop_duplicates(["peptide", "charge"], keep="last")
    mobility = np.full((peptide_count, MAX_CHARGE), np.nan)
    mobility[_cells(strongest)] = np.exp(strongest["log_mobility"].to_numpy())
    return mobility


def _signal_variance(peaks: pd.DataFrame, signal: np.ndarray) -> np.ndarray:
    """Return the variance of each charge's `signal`. Both are tables by charge."""
    # Apart from the noise of counting, a peak that counts in part may be all or nothing, and one
    # that stands on foreign signal may hold some of that.
    weight = peaks["weight"]
    impurity = 1 - peaks["purity"].clip(upper=1)
    if_own = _LASTING_CV**2 + impurity**2 / _IMPURITY_SIGMAS**2
    relative_variance = weight * (1 - weight) + weight * if_own
    peak_variance = weight * peaks["noise"] ** 2 + relative_variance * peaks["signal"] ** 2
    variance = _sum_by_charge(peaks, peak_variance, len(signal))

    # A refused peak may have hidden a charge next to one that was read.
    padded = np.pad(signal, ((0, 0), (1, 1)))
    stronger_neighbour = np.maximum(padded[:, :-2], padded[:, 2:])
    refused = peaks[weight == 0]
    strongest_refused = np.zeros_like(signal)
    np.maximum.at(strongest_refused, _cells(refused), refused["signal"].to_numpy())
    variance += (_HIDDEN_SD * np.minimum(strongest_refused, stronger_neighbour)) ** 2

    # A minor charge loses what lies under the detector's floor, which the faintest anchors show.
    anchor_signals = peaks.loc[peaks["is_anchor"] & (weight > 0), "signal"].to_numpy()
    if len(anchor_signals):
        floor = np.minimum(np.quantile(anchor_signals, _FLOOR_QUANTILE), stronger_neighbour)
        is_minor = signal < stronger_neighbour
        variance[is_minor] += (_UNDER_FLOOR_SD * floor[is_minor]) ** 2
    return variance


def _frame_intensities(peaks: pd.DataFrame, traces: np.ndarray, pairs: Pairs) -> np.ndarray:
    """Return the weighted sum of the peaks' traces, with a row per pair and a column per charge."""
    peptide, column = _cells(peaks)
    weight = peaks["weight"].to_numpy()
    first_row = pairs.bounds[peptide]
    stop_row = pairs.bounds[peptide + 1]
    trace_bounds = np.append(0, np.cumsum(stop_row - first_row))

    intensity = np.zeros((len(pairs.scan), MAX_CHARGE), np.float32)
    for peak in np.flatnonzero(weight):
        trace = traces[trace_bounds[peak] : trace_bounds[peak + 1]]
        intensity[first_row[peak] : stop_row[peak], column[peak]] += weight[peak] * trace
    return intensity
