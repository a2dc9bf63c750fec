"""What became of a run's peptides, for the table of bars under "Run quality"."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

_MOST_REASONS = 4  # any further reasons share one row


class Outcome(NamedTuple):
    """A row of the table. The length of its bar is a percentage of the longest one."""

    name: str
    peptides: int
    bar_percent: float


def peptide_outcomes(summary: Mapping[str, Any]) -> list[Outcome]:
    """Count a run's peptides with a CSD, and then those left out, the commonest reason first."""
    left_out = Counter(summary["left_out"]["peptides"])
    commonest_reasons = dict(left_out.most_common(_MOST_REASONS))
    counts = {"has a CSD": summary["csds"], **commonest_reasons}
    for_other_reasons = left_out.total() - sum(commonest_reasons.values())
    if for_other_reasons > 0:
        counts["other reasons"] = for_other_reasons

    largest = max(1, *counts.values())
    return [Outcome(name, count, 100 * count / largest) for name, count in counts.items()]
