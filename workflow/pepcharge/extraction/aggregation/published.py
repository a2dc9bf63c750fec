"""The published aggregation, which sums a peptide's scans in which no charge is ambiguous."""

import numpy as np

from pepcharge.extraction.readings.types import NO_SIGNAL, Estimates, row_peptides

ALWAYS_AMBIGUOUS = "an ambiguous charge in every scan with signal"


def aggregate(bounds: np.ndarray, intensity: np.ndarray) -> Estimates:
    """Return each peptide's summed intensity by charge, or the reason why it has none.

    `bounds` and `intensity` are those of `Readings`.
    """
    peptide_count = len(bounds) - 1
    peptide = row_peptides(bounds)
    by_charge = np.asarray(intensity, np.float32).T

    # A row's total is NaN if any of its charges is ambiguous.
    total = np.zeros(len(peptide), np.float32)
    for charge_intensity in by_charge:
        total += charge_intensity
    used = np.flatnonzero(total > 0)
    used_peptide = peptide[used]

    sums = np.zeros((peptide_count, len(by_charge)))
    for column, charge_intensity in enumerate(by_charge):
        sums[:, column] = np.bincount(used_peptide, charge_intensity[used], minlength=peptide_count)
    used_scans = np.bincount(used_peptide, minlength=peptide_count)
    ambiguous_scans = np.bincount(peptide[np.isnan(total)], minlength=peptide_count)
    reason = np.select([used_scans > 0, ambiguous_scans > 0], ["", ALWAYS_AMBIGUOUS], NO_SIGNAL)
    return Estimates(intensity=sums, scans=used_scans, reason=reason.astype(object))
