"""The line by which simulated files are known, so that all results from them say so."""

from pepcharge.files import StrPath, first_bytes

MARK = "SIMULATED by pepcharge"


def is_simulated(path: StrPath) -> bool:
    return MARK.encode() in first_bytes(path, 400)
