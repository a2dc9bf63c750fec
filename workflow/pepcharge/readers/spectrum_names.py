"""Scan numbers inside the names that programs give to spectra."""

import math
import re

_SCAN = re.compile(r"\b(?:scan|scanId|frame)[=:] ?(\d+)")


def scan_number(native_id: str) -> float:
    """From `controllerType=0 controllerNumber=1 scan=96`; NaN if there is none."""
    found = _SCAN.search(native_id)
    return float(found[1]) if found else math.nan


def split_spectrum_name(name: str) -> tuple[str, float]:
    """The run and scan of `run.first.last.charge`."""
    parts = re.fullmatch(r"(.*)\.(\d+)\.\d+\.\d*(?:_rank\d+)?", name)
    return (parts[1], float(parts[2])) if parts else ("", math.nan)
