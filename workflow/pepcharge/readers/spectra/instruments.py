"""Tells from the descriptions of an instrument and a scan whether the scan can give a CSD."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from pepcharge.readers.spectra.scan import FAIMS, LOW_RESOLUTION, NEGATIVE, PARTIAL

# Parts of the names of analysers and of instrument models, in lower case.
_HIGH_RESOLUTION_NAME = re.compile(
    r"orbitrap|flight|tof|fourier|ftms|ft-?icr|astral|lossless|sector"
    r"|exactive|exploris|fusion|eclipse|ascend|maxis|impact|compact|synapt|xevo g"
)
_LOW_RESOLUTION_NAME = re.compile(r"trap|quadrupole|itms")

# Words of Thermo's filter strings.
_HIGH_RESOLUTION_WORDS = {"FTMS", "ASTMS", "TOFMS"}
_LOW_RESOLUTION_WORDS = {"ITMS", "SQMS", "TQMS"}
_PARTIAL_SCAN_WORDS = {"SIM", "Z", "SRM", "msx"}  # Z is a zoom scan, and msx is multiplexed
_MZ_RANGE = re.compile(r"(?P<low>\d+\.?\d*)-\s*(?P<high>\d+\.?\d*)")


class ThermoFilter(NamedTuple):
    """What a filter string such as `FTMS + p NSI Full ms [300.00-1500.00]` says of a scan."""

    unfit: str  # why the scan would distort a CSD, or ""
    high_resolution: bool  # whether it names a high-resolution analyser
    lowest_mz: float  # NaN if it states no window
    highest_mz: float


@lru_cache(maxsize=4096)  # most scans of a run share their filter string
def read_filter(text: str) -> ThermoFilter:
    """Read a Thermo filter string. Scans of other instruments have "", which says nothing."""
    description, _, brackets = text.partition("[")
    words = set(description.split())
    mz_ranges = list(_MZ_RANGE.finditer(brackets))

    if "-" in words:
        unfit = NEGATIVE
    elif words & _LOW_RESOLUTION_WORDS:
        unfit = LOW_RESOLUTION
    elif any(word.startswith("cv=") for word in words):  # a compensation voltage
        unfit = FAIMS
    elif len(mz_ranges) > 1 or words & _PARTIAL_SCAN_WORDS:
        unfit = PARTIAL
    else:
        unfit = ""
    return ThermoFilter(
        unfit=unfit,
        high_resolution=bool(words & _HIGH_RESOLUTION_WORDS),
        lowest_mz=float(mz_ranges[0]["low"]) if mz_ranges else math.nan,
        highest_mz=float(mz_ranges[-1]["high"]) if mz_ranges else math.nan,
    )


def is_low_resolution(analysers: list[str], model: str) -> bool:
    """Tell whether an instrument with these analysers measures with a trap or quadrupole alone."""
    names = " ".join(analysers).lower()
    # Converters may name only a hybrid's first analyser. A lone quadrupole only selects ions, so
    # the model decides. A hybrid's ion trap, though, takes scans of its own.
    if names == "quadrupole":
        names += " " + model.lower()
    if _HIGH_RESOLUTION_NAME.search(names):
        return False
    return _LOW_RESOLUTION_NAME.search(names) is not None
