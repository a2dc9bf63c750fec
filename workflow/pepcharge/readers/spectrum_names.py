"""Finding scan numbers in the names that programs give to spectra."""

import math
import re
from typing import NamedTuple

_SCAN_IN_NATIVE_ID = re.compile(r"\b(?:scan|scanId|frame)[=:] ?(?P<scan>\d+)")
_DOTTED_NAME = re.compile(r"(?P<run>.*)\.(?P<first_scan>\d+)\.\d+\.\d*(?:_rank\d+)?")


class SpectrumName(NamedTuple):
    run: str
    scan: float  # a float, so that it can be NaN


def scan_number(native_id: str) -> float:
    """Return the scan of `controllerType=0 controllerNumber=1 scan=96`, or NaN if there is none."""
    found = _SCAN_IN_NATIVE_ID.search(native_id)
    return float(found["scan"]) if found else math.nan


def split_spectrum_name(name: str) -> SpectrumName:
    """Return the run and scan of `run.first_scan.last_scan.charge`, or else a blank and NaN."""
    parts = _DOTTED_NAME.fullmatch(name)
    if not parts:
        return SpectrumName(run="", scan=math.nan)
    return SpectrumName(parts["run"], float(parts["first_scan"]))
