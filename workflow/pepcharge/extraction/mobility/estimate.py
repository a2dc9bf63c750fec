"""From mobility peaks to each peptide's charges: which peaks are its own, and what they sum to."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.extraction.aggregation.adaptive import UNSEEN_SD, standard_errors
from pepcharge.extraction.aggregation.identity import DOUBTFUL, NO_ENVELOPE
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.conformers import FACTS
from pepcharge.extraction.mobility.doubt import doubts
from pepcharge.extraction.peaks import pair_up
from pepcharge.extraction.readings.types import Estimates, MobilityPeaks, MobilityReadings
from pepcharge.extraction.results.ions import expected_mobility
from pepcharge.extraction.targets.types import Targets

if TYPE_CHECKING:
    from pepcharge.extraction.settings import AdaptiveSettings

ELSEWHERE = "no envelope at the identification's ion mobility"
_MOST_OFF_STATED = 0.04  # in log 1/K0
# The doubt at which a peak is as likely foreign as not, by what it would be to its peptide.
_ANCHOR, _IDENTIFIED, _NEIGHBOUR, _CONFORMER, _STRAY = 5.4, 7.0, 4.0, 2.0, 1.0
_HIDDEN_SD = 0.3  # of a charge under a refused peak, as a share of that peak
_FAINTEST = 0.05
_LASTING_CV = 0.03  # of a peak's signal, however many ions it holds


def read_peaks(
    ms1: Ms1, targets: Targets, found: MobilityPeaks, settings: AdaptiveSettings
) -> MobilityReadings:
    peaks, size = pd.DataFrame(found.facts, columns=FACTS), len(targets.peptide)
    peptide, column = peaks["peptide"].to_numpy(int), peaks["charge"].to_numpy(int) - 1
    anchors = np.flatnonzero(peaks["anchor"])
    mobility = np.full((size, MAX_CHARGE), np.nan)
    mobility[peptide[anchors], column[anchors]] = np.exp(peaks["log_mobility"].to_numpy()[anchors])
    doubt = doubts(peaks, np.log(expected_mobility(targets.mass, mobility)))
    belief, reason = _beliefs(peaks, doubt, targets, (settings.identity_sigmas / 3.5) ** 2)

    own, signal, variance = peaks["signal"].to_numpy(), *np.zeros((2, size, MAX_CHARGE))
    # A peak that is in doubt, or stands on foreign signal, may be off by that much.
    unsure = belief * (1 - belief) + belief * (
        _LASTING_CV**2 + (1 - peaks["purity"].clip(upper=1)) ** 2 / 9
    )
    np.add.at(signal, (peptide, column), belief * own)
    np.add.at(variance, (peptide, column), belief * peaks["noise"] ** 2 + unsure * own**2)
    # A refused peak may have hidden a charge next to one that was read.
    read = np.pad(signal, ((0, 0), (1, 1)))
    beside = np.maximum(read[:, :-2], read[:, 2:])
    refused = np.zeros_like(signal)
    np.maximum.at(refused, (peptide, column), own * (belief == 0))
    variance += (_HIDDEN_SD * np.minimum(refused, beside)) ** 2
    # A minor charge loses what lies under the detector's floor, which the faintest anchors show.
    if len(seen := own[anchors][belief[anchors] > 0]):
        floor = np.minimum(np.quantile(seen, _FAINTEST), beside)
        variance += (_HIDDEN_SD / 2 * floor * (signal < beside)) ** 2
    kept = np.flatnonzero(belief > 0.5)
    kept, mobility[:] = kept[np.argsort(own[kept], kind="stable")], np.nan
    mobility[peptide[kept], column[kept]] = np.exp(peaks["log_mobility"].to_numpy()[kept])

    pairs = pair_up(*ms1.within(targets.start, targets.finish), np.ones(len(ms1.rt), bool))
    frames = np.diff(pairs.bounds)[peptide]
    intensity, starts = (
        np.zeros((len(pairs.scan), MAX_CHARGE), np.float32),
        frames.cumsum() - frames,
    )
    for peak in np.flatnonzero(belief):
        rows = slice(*pairs.bounds[peptide[peak] : peptide[peak] + 2])
        intensity[rows, column[peak]] += belief[peak] * found.trace[starts[peak] :][: frames[peak]]
    return MobilityReadings(
        pairs.bounds, pairs.scan, intensity, {}, signal, variance, mobility, reason
    )


def _beliefs(
    peaks: pd.DataFrame, doubt: pd.DataFrame, targets: Targets, lenience: float
) -> tuple[np.ndarray, np.ndarray]:
    """The share of each peak that counts, and why a peptide has none."""
    size, peptide, charge = (
        len(targets.peptide),
        peaks["peptide"].to_numpy(int),
        peaks["charge"].to_numpy(int),
    )
    anchors = np.flatnonzero(peaks["anchor"])
    anchor_charge = np.zeros(size, int)
    anchor_charge[peptide[anchors]] = charge[anchors]
    identified = np.isin(peptide * 100 + charge, targets.ion_peptide * 100 + targets.ion_charge)
    strongest = peaks["signal"] == peaks.groupby(["peptide", "charge"])["signal"].transform("max")
    distance = np.abs(charge - anchor_charge[peptide])
    limit = np.select(
        [distance == 0, identified & strongest, (distance == 1) & strongest, distance == 1],
        [_CONFORMER, _IDENTIFIED, _NEIGHBOUR, _CONFORMER],
        _STRAY,
    )
    odds = limit - (doubt["shape"] + doubt["sibling"]).to_numpy()
    belief = np.clip(0.5 + odds / 2, 0, 1)  # a peak on the edge of belief counts in part
    # A charge beyond a neighbour that holds next to nothing is another ion.
    held = np.zeros((size, MAX_CHARGE + 2))
    np.add.at(held, (peptide, charge), belief * peaks["signal"])
    inner = held[peptide, charge + np.sign(anchor_charge[peptide] - charge)]
    belief[(distance > 1) & ~identified & (inner < 0.5 * peaks["signal"])] = 0

    own, stated = peptide[anchors], peaks["stated"].to_numpy()[anchors]
    against = (doubt["shape"] + doubt["identification"]).to_numpy()[anchors]
    reason = np.full(size, NO_ENVELOPE, object)
    reason[own] = np.select(
        [
            np.abs(stated) > _MOST_OFF_STATED,
            against > lenience * _ANCHOR,
        ],
        [ELSEWHERE, DOUBTFUL],
        "",
    )
    belief[anchors] = 1
    return belief * (reason[peptide] == ""), reason


def sum_peaks(readings: MobilityReadings) -> Estimates:
    signal, size = readings.signal, len(readings.signal)
    relative = readings.variance / np.maximum(signal, 1e-100) ** 2 * (signal > 0)
    unseen = np.sqrt(readings.variance) * (signal == 0) / UNSEEN_SD
    errors = standard_errors(signal, relative, unseen, np.zeros(size))
    owner = np.repeat(np.arange(size), np.diff(readings.bounds))
    scans = np.bincount(owner[readings.intensity.any(axis=1)], minlength=size)
    return Estimates(signal, scans, readings.reason, errors, readings.mobility)
