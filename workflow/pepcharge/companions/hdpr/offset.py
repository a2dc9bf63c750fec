"""Whether a search's matches follow the line that they are judged by."""

from typing import NamedTuple

import numpy as np

from pepcharge.companions.hdpr.fit import ideal_denominators
from pepcharge.companions.hdpr.rule import TOLERANCE_DA, distance

# Half the scatter of peptides around their line, and more than lies between ordinary proteomes.
_NOTABLE_DA = 0.03
_STANDARD_ERRORS, _FEWEST = 3, 10  # so that a handful of matches raises no alarm by chance


class OwnLine(NamedTuple):
    """The matches' denominator, as `fit` finds it, and a warning if another was used."""

    denominator: float
    warning: str | None


def own_line(masses: np.ndarray, used: float) -> OwnLine:
    masses = masses[np.isfinite(masses)]
    if len(masses) < _FEWEST:
        return OwnLine(np.nan, None)
    ideal = ideal_denominators(masses)
    own = float(ideal.mean().round())
    apart = np.median(masses) * (1 / own - 1 / used)
    error = ideal.std(ddof=1) / np.sqrt(len(ideal))
    if abs(apart) < _NOTABLE_DA or abs(own - used) < _STANDARD_ERRORS * error:
        return OwnLine(own, None)
    lost, lost_by_own = ((distance(masses, line) > TOLERANCE_DA).mean() for line in (used, own))
    return OwnLine(
        own,
        f"Warning: the PSMs lie off the line of denominator {used:g}, by {apart:+.2f} Da, as with "
        f"labels such as TMT or enriched modifications, so these losses and gains mislead. Their "
        f"own denominator is {own:g}, at which {TOLERANCE_DA} Da rejects {lost_by_own:.1%} of "
        f"them, against {lost:.1%}. Use --denominator {own:g} (hdpr.denominator in a "
        "configuration) to evaluate and to filter.",
    )
