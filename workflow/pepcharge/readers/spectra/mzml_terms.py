"""Makes a Scan of an mzML spectrum's terms and arrays. Both ways of reading mzML end here."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pepcharge.readers.spectra.instruments import ThermoFilter, read_filter
from pepcharge.readers.spectra.mzml_preamble import Preamble
from pepcharge.readers.spectra.scan import (
    FAIMS,
    LOW_RESOLUTION,
    NEGATIVE,
    OTHER_FUNCTION,
    PARTIAL,
    Scan,
    time_or_nan,
)
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.support.errors import InputError

# By the unit's name, or its accession in the Unit Ontology or the PSI-MS vocabulary.
_UNITS_PER_MINUTE = {
    "hour": 1 / 60,
    "UO:0000032": 1 / 60,
    "minute": 1.0,
    "UO:0000031": 1.0,
    "MS:1000038": 1.0,
    "second": 60.0,
    "UO:0000010": 60.0,
    "MS:1000039": 60.0,
    "millisecond": 60_000.0,
    "UO:0000028": 60_000.0,
}
# Waters files call every function's scans MS1. Only the first holds the intact ions.
_LATER_WATERS_FUNCTION = re.compile(r"(merged=\d+ )?function=(?!1\b)")

# mzML gives each event a 1/K0 but no push, so the values are rounded to made-up pushes.
_MOBILITY_STEP = 0.0005
_MOBILITY_OF_PUSH = np.arange(6000) * _MOBILITY_STEP
_SMALLEST_INVERSE_MOBILITY = 0.1
_LARGEST_MOBILITY = 1e6  # in any unit, be it 1/K0 or a drift time


class Header(NamedTuple):
    """What an mzML spectrum states apart from its arrays."""

    native_id: str  # such as "controllerType=0 controllerNumber=1 scan=96"
    rt: float  # minutes, or NaN
    configuration: str  # the id of the instrument configuration, or ""
    window_count: int  # of its scan windows
    # Values by the term's name. The fast reader finds only the terms listed in `mzml_tags.py`.
    terms: Mapping[str, Any]


def minutes(time: str | float, unit: str | None, path: Path) -> float:
    """Return a scan's time in minutes, or refuse the file if the unit is unknown."""
    if unit not in _UNITS_PER_MINUTE:
        raise InputError(
            path,
            f"its scan times are in {unit or 'no stated unit'}",
            "Convert the raw file again with msconvert or ThermoRawFileParser.",
        )
    return float(time) / _UNITS_PER_MINUTE[unit]


def to_scan(
    header: Header,
    preamble: Preamble,
    mz: np.ndarray,
    intensity: np.ndarray,
    mobility: np.ndarray | None,
) -> Scan:
    """Return the scan. With a mobility for each point, it is one of timsTOF detector events."""
    terms = header.terms
    thermo_filter = read_filter(terms.get("filter string", ""))
    lowest_mz = float(terms.get("scan window lower limit") or thermo_filter.lowest_mz)
    highest_mz = float(terms.get("scan window upper limit") or thermo_filter.highest_mz)
    scan = Scan(
        rt=time_or_nan(header.rt),
        mz=mz,
        intensity=intensity,
        number=scan_number(header.native_id),
        tic=float(terms.get("total ion current") or math.nan),
        window=(lowest_mz, highest_mz),
        unfit=_why_unfit(header, thermo_filter, preamble),
        profile="profile spectrum" in terms,
    )
    return scan if mobility is None else _as_detector_events(scan, mobility)


def _why_unfit(header: Header, thermo_filter: ThermoFilter, preamble: Preamble) -> str:
    """Return why the scan would distort a CSD, or "" if it would not."""
    terms = header.terms
    configuration = header.configuration or preamble.default_configuration
    low_resolution = configuration in preamble.low_resolution_configurations
    if "negative scan" in terms:
        return NEGATIVE
    if low_resolution and not thermo_filter.high_resolution:
        return LOW_RESOLUTION
    if _LATER_WATERS_FUNCTION.match(header.native_id):
        return OTHER_FUNCTION
    if "FAIMS compensation voltage" in terms:
        return FAIMS
    if header.window_count > 1 or "SIM spectrum" in terms or "zoom scan" in terms:
        return PARTIAL
    return thermo_filter.unfit


def _as_detector_events(scan: Scan, mobility: np.ndarray) -> Scan:
    """Mark the scan's points as events, and give them pushes if `mobility` holds 1/K0."""
    if len(mobility) != len(scan.mz):
        raise ValueError("a spectrum's m/z and mobility arrays differ in length")
    intensity, mobility = _mark_impossible_mobilities(scan.intensity, mobility)
    scan = scan._replace(intensity=intensity, events=True)
    if not _is_inverse_mobility(mobility):
        return scan
    push = np.rint(mobility / _MOBILITY_STEP).astype(np.uint16)
    return scan._replace(push=push, mobility=_MOBILITY_OF_PUSH)


def _mark_impossible_mobilities(
    intensity: np.ndarray, mobility: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give NaN intensity to events of impossible mobility, so that they count as invalid points.

    They borrow another event's mobility, or they would make the whole array pass for drift times.
    """
    possible = (mobility >= 0) & (mobility <= _LARGEST_MOBILITY)
    if possible.all() or not possible.any():
        return intensity, mobility
    borrowed = mobility[possible][0]
    return np.where(possible, intensity, np.nan), np.where(possible, mobility, borrowed)


def _is_inverse_mobility(mobility: np.ndarray) -> bool:
    """Tell 1/K0, which lies near 1, from drift times. The array's name cannot be relied on."""
    if len(mobility) == 0:
        return False
    return mobility.min() > _SMALLEST_INVERSE_MOBILITY and mobility.max() < _MOBILITY_OF_PUSH[-1]
