"""One rule for when so much of an input is left out that its owner must be told."""

from collections import Counter
from collections.abc import Iterable, Mapping

LARGE_SHARE = 0.2


def loss_warnings(what: str, total: int, lost: Mapping[str, int]) -> list[str]:
    """A warning with the counts by reason, or none."""
    count = sum(lost.values())
    if not count or count < LARGE_SHARE * total:
        return []
    reasons = "; ".join(f"{reason}: {n:,}" for reason, n in Counter(lost).most_common(4))
    return [f"{count:,} of {total:,} {what} are left out ({reasons})."]


def invalid_warnings(invalid: int, points: int) -> list[str]:
    """Even a few lost peaks can take a charge out of a CSD."""
    text = (
        f"{invalid:,} of {points:,} peaks have a negative or non-finite value, or an impossibly "
        "large one, and are left out."
    )
    return [f"{text} Convert the raw file again."] if invalid else []


def without_lost_rows(warnings: Iterable[str]) -> list[str]:
    """A file's warnings, for a caller that counts its own share of the rows, or uses them all."""
    return [text for text in warnings if " rows are left out" not in text]
