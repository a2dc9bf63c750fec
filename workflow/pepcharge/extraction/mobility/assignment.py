"""Decides which mobility peaks are their peptide's own, from their penalties."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.extraction.aggregation.identity import DOUBTFUL, NO_ENVELOPE
from pepcharge.extraction.mobility.penalties import Penalties
from pepcharge.extraction.targets.types import Targets

ELSEWHERE = "no envelope at the identification's ion mobility"
_MOST_OFF_STATED = 0.04  # in log 1/K0, so about 4%

# The penalty at which a peak is as likely foreign as not, by what it would be to its peptide.
_ANCHOR_LIMIT = 5.4
_IDENTIFIED_LIMIT = 7.0  # the strongest peak of another charge that was identified too
_NEIGHBOUR_LIMIT = 4.0  # the strongest peak of a charge next to the anchor's
_CONFORMER_LIMIT = 2.0  # any other peak of the anchor's charge, or of one next to it
_STRAY_LIMIT = 1.0  # any other peak

_USUAL_IDENTITY_SIGMAS = 3.5  # the setting for which _ANCHOR_LIMIT holds
_FADE = 2.0  # a peak goes from counting wholly to not at all over this range of penalties
_LEAST_INNER_SIGNAL = 0.5  # of a far charge's peak, in the next charge towards the anchor


class Assignment(NamedTuple):
    """Which peaks count towards their peptide's CSD."""

    weight: np.ndarray  # for each peak, the share of it that counts, from 0 to 1
    reason: np.ndarray  # for each peptide, why none of its peaks counts; blank if some do


def assign_peaks(
    peaks: pd.DataFrame, penalties: Penalties, targets: Targets, identity_sigmas: float
) -> Assignment:
    """Return how much each row of a `peak_table` counts.

    An accepted anchor counts wholly, and its siblings by their penalties. If a peptide's anchor is
    missing or refused, none of its peaks counts.
    """
    reason = _judge_anchors(peaks, penalties.as_anchor, len(targets.peptide), identity_sigmas)
    weight = _weigh_siblings(peaks, penalties.as_sibling, targets)
    weight[peaks["is_anchor"].to_numpy()] = 1
    weight[reason[peaks["peptide"].to_numpy()] != ""] = 0
    return Assignment(weight, reason)


def _judge_anchors(
    peaks: pd.DataFrame, penalty: np.ndarray, peptide_count: int, identity_sigmas: float
) -> np.ndarray:
    """Return for each peptide why it has no accepted anchor, or a blank if it has one."""
    is_anchor = peaks["is_anchor"].to_numpy()
    anchors = peaks[is_anchor]
    limit = (identity_sigmas / _USUAL_IDENTITY_SIGMAS) ** 2 * _ANCHOR_LIMIT
    is_elsewhere = anchors["off_stated"].abs().to_numpy() > _MOST_OFF_STATED
    is_doubtful = penalty[is_anchor] > limit

    reason = np.full(peptide_count, NO_ENVELOPE, object)
    verdicts = np.select([is_elsewhere, is_doubtful], [ELSEWHERE, DOUBTFUL], "")
    reason[anchors["peptide"].to_numpy()] = verdicts
    return reason


def _weigh_siblings(peaks: pd.DataFrame, penalty: np.ndarray, targets: Targets) -> np.ndarray:
    """Return the share of each peak that counts, if its peptide's anchor is accepted."""
    peptide = peaks["peptide"].to_numpy()
    charge = peaks["charge"].to_numpy()
    signal = peaks["signal"].to_numpy()
    is_anchor = peaks["is_anchor"].to_numpy()

    anchor_charge = np.zeros(len(targets.peptide), int)
    anchor_charge[peptide[is_anchor]] = charge[is_anchor]
    to_anchor = anchor_charge[peptide] - charge
    charges_apart = np.abs(to_anchor)
    is_identified = _identified_ions(targets)[peptide, charge - 1]
    is_strongest = signal == peaks.groupby(["peptide", "charge"])["signal"].transform("max")

    # The first case that holds for a peak gives its limit.
    cases = [
        (charges_apart == 0, _CONFORMER_LIMIT),
        (is_identified & is_strongest, _IDENTIFIED_LIMIT),
        ((charges_apart == 1) & is_strongest, _NEIGHBOUR_LIMIT),
        (charges_apart == 1, _CONFORMER_LIMIT),
    ]
    limit = np.select([holds for holds, _ in cases], [value for _, value in cases], _STRAY_LIMIT)
    # A peak near its limit counts in part, so that a CSD does not jump.
    weight = np.clip(0.5 + (limit - penalty) / _FADE, 0, 1)

    # A peak beyond a charge that holds next to nothing is another ion's. The columns of this
    # table are charges from 0, which is the anchor charge of a peptide without an anchor.
    signal_by_charge = np.zeros((len(targets.peptide), MAX_CHARGE + 1))
    np.add.at(signal_by_charge, (peptide, charge), weight * signal)
    inner_signal = signal_by_charge[peptide, charge + np.sign(to_anchor)]
    is_cut_off = (charges_apart > 1) & (inner_signal < _LEAST_INNER_SIGNAL * signal)
    weight[is_cut_off & ~is_identified] = 0
    return weight


def _identified_ions(targets: Targets) -> np.ndarray:
    """Tell which ions were identified, with a row per peptide and a column per charge."""
    is_identified = np.zeros((len(targets.peptide), MAX_CHARGE), bool)
    was_read = targets.ion_charge <= MAX_CHARGE
    is_identified[targets.ion_peptide[was_read], targets.ion_charge[was_read] - 1] = True
    return is_identified
