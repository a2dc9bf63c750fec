"""What a step read, kept and left out. A job's log gets these lines; a command is quiet."""

import logging
from collections.abc import Mapping

log = logging.getLogger("pepcharge")
log.addHandler(logging.NullHandler())


def counted(reasons: Mapping[str, int], most: int = 4) -> str:
    commonest = sorted(reasons.items(), key=lambda item: -item[1])
    text = "; ".join(f"{reason}: {count}" for reason, count in commonest[:most])
    return text + "; ..." * (len(commonest) > most) or "there are none"


def log_kept(what: str, total: int, left_out: Mapping[str, int]) -> None:
    why = counted(left_out, most=50) if left_out else "none"
    log.info(f"Kept {total - sum(left_out.values())} of {total} {what}. Left out: {why}.")
