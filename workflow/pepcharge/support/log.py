"""The log of what a step read, kept and left out. Jobs write it to a file; commands are quiet."""

import logging
from collections import Counter
from collections.abc import Mapping

log = logging.getLogger("pepcharge")
log.addHandler(logging.NullHandler())


def counted(reasons: Mapping[str, int], most: int = 4) -> str:
    """List the commonest reasons with their counts, as in `decoy: 12; no signal: 3`."""
    if not reasons:
        return "there are none"
    parts = [f"{reason}: {count}" for reason, count in Counter(reasons).most_common(most)]
    if len(reasons) > most:
        parts.append("...")
    return "; ".join(parts)


def log_kept(what: str, total: int, left_out: Mapping[str, int]) -> None:
    """Log how many of the `total` rows, scans or peptides were kept, and why the rest were not."""
    kept = total - sum(left_out.values())
    reasons = counted(left_out, most=50) if left_out else "none"
    log.info(f"Kept {kept} of {total} {what}. Left out: {reasons}.")
