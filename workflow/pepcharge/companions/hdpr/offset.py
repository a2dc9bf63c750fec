"""Checking whether a search's PSMs follow the line that they are judged by.

Labels and enriched modifications move peptides off the usual line. A filter would then reject good
spectra, and its evaluation would mislead.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.companions.hdpr.fit import ideal_denominators
from pepcharge.companions.hdpr.rule import TOLERANCE_DA, distance

# Half the scatter of peptides around their line, and more than lies between ordinary proteomes.
_MIN_OFFSET_DA = 0.03
# These two keep a handful of PSMs from raising an alarm by chance.
_MIN_STANDARD_ERRORS = 3
_MIN_PSMS = 10


class PsmLine(NamedTuple):
    denominator: float  # the PSMs' own, as `fit` finds it but rounded; NaN if they are too few
    warning: str | None  # for the user, if it differs notably from the one used


def fit_psm_line(masses: np.ndarray, used_denominator: float) -> PsmLine:
    """Fit a denominator to the PSMs' neutral masses, and compare it with the one used."""
    masses = masses[np.isfinite(masses)]
    if len(masses) < _MIN_PSMS:
        return PsmLine(np.nan, warning=None)

    ideal = ideal_denominators(masses)
    psm_denominator = float(ideal.mean().round())
    standard_error = ideal.std(ddof=1) / np.sqrt(len(ideal))
    # How far apart the two lines predict the decimals of the median mass.
    offset_da = np.median(masses) * (1 / psm_denominator - 1 / used_denominator)
    is_small = abs(offset_da) < _MIN_OFFSET_DA
    may_be_chance = abs(psm_denominator - used_denominator) < _MIN_STANDARD_ERRORS * standard_error
    if is_small or may_be_chance:
        return PsmLine(psm_denominator, warning=None)

    warning = (
        f"Warning: the PSMs lie off the line of denominator {used_denominator:g}, by "
        f"{offset_da:+.2f} Da, as with labels such as TMT or enriched modifications, so these "
        f"losses and gains mislead. Their own denominator is {psm_denominator:g}, at which "
        f"{TOLERANCE_DA} Da rejects {_rejected_share(masses, psm_denominator):.1%} of them, "
        f"against {_rejected_share(masses, used_denominator):.1%}. Use --denominator "
        f"{psm_denominator:g} (hdpr.denominator in a configuration) to evaluate and to filter."
    )
    return PsmLine(psm_denominator, warning)


def _rejected_share(masses: np.ndarray, denominator: float) -> float:
    return float((distance(masses, denominator) > TOLERANCE_DA).mean())
