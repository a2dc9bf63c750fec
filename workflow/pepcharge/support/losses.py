"""The warnings that a user gets when much of an input is left out."""

from collections import Counter
from collections.abc import Iterable, Mapping

LARGE_SHARE = 0.2  # of an input; a smaller loss is only counted in the summary
_MOST_REASONS_NAMED = 4


def loss_warnings(what: str, total: int, lost: Mapping[str, int]) -> list[str]:
    """Return one warning if the counts in `lost`, by reason, are a large share of `total`."""
    lost_in_all = sum(lost.values())
    if lost_in_all == 0 or lost_in_all < LARGE_SHARE * total:
        return []
    commonest = Counter(lost).most_common(_MOST_REASONS_NAMED)
    reasons = "; ".join(f"{reason}: {count:,}" for reason, count in commonest)
    return [f"{lost_in_all:,} of {total:,} {what} are left out ({reasons})."]


def invalid_warnings(invalid: int, points: int) -> list[str]:
    """Return one warning if any peak is invalid, as even a few can take a charge out of a CSD."""
    if invalid == 0:
        return []
    return [
        f"{invalid:,} of {points:,} peaks have a negative or non-finite value, or an impossibly "
        "large one, and are left out. Convert the raw file again."
    ]


def without_lost_rows(warnings: Iterable[str]) -> list[str]:
    """Drop a file's warning about lost rows, for a caller that counts the losses of one run."""
    return [text for text in warnings if " rows are left out" not in text]
