"""Reads mzXML through pyteomics."""

import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pyteomics.mzxml import MzXML

from pepcharge.readers.spectra.batches import Prepared, prepare_scans
from pepcharge.readers.spectra.instruments import ThermoFilter, is_low_resolution, read_filter
from pepcharge.readers.spectra.scan import (
    FAIMS,
    LOW_RESOLUTION,
    NEGATIVE,
    PARTIAL,
    Fragments,
    Scan,
    Source,
    time_or_nan,
)
from pepcharge.readers.text import decode
from pepcharge.readers.xml import open_xml
from pepcharge.support.files import first_bytes

Entry = dict[str, Any]  # pyteomics' dictionary of a scan's attributes and arrays

_PARTIAL_SCAN_TYPES = ("sim", "zoom", "srm", "mrm")

# The instruments are described at the start of the file.
_INSTRUMENT = re.compile(r"<msInstrument(?P<tag>[^>]*)>(?P<body>.*?)</msInstrument>", re.DOTALL)
_INSTRUMENT_ID = re.compile(r'(?:msInstrumentID|id)="([^"]*)"')
_MODEL = re.compile(r'<msModel[^>]*value="([^"]*)"')
_ANALYSER = re.compile(r'<msMassAnalyzer[^>]*value="([^"]*)"')


def ms1_scans(
    path: Path, source: Source, prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for each MS1 scan in the file's order, and fill in `source`."""
    models = _MODEL.findall(decode(first_bytes(path)))
    if models:
        source.instrument = models[0]
    scans = (scan for _, scan in _read_scans(path, ms_level=1))
    return prepare_scans(scans, prepare, threads)


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    """Yield each MS2 spectrum with its first precursor."""
    for entry, scan in _read_scans(path, ms_level=2):
        precursors = entry.get("precursorMz")
        if not precursors:
            continue
        precursor = precursors[0]
        charge = int(precursor.get("precursorCharge") or 0)
        yield Fragments(scan, float(precursor["precursorMz"]), charge)


def _read_scans(path: Path, ms_level: int) -> Iterator[tuple[Entry, Scan]]:
    """Yield each scan of this level, both as pyteomics gives it and as a Scan."""
    low_resolution_by_id = _low_resolution_by_instrument(path)
    first_instrument = next(iter(low_resolution_by_id), "")
    with open_xml(path, "mzXML") as stream:
        entries = MzXML(
            stream, use_index=False, read_schema=False, decode_binary=False, huge_tree=True
        )
        for entry in entries:
            if entry.get("msLevel") != ms_level:
                continue
            instrument = str(entry.get("msInstrumentID", first_instrument))
            yield entry, _to_scan(entry, low_resolution_by_id.get(instrument, False))


def _low_resolution_by_instrument(path: Path) -> dict[str, bool]:
    """Tell for each of the file's instruments, by its id, whether it is of low resolution."""
    low_resolution_by_id = {}
    for instrument in _INSTRUMENT.finditer(decode(first_bytes(path))):
        ids = _INSTRUMENT_ID.findall(instrument["tag"])
        instrument_id = ids[0] if ids else ""
        analysers = _ANALYSER.findall(instrument["body"])
        model = " ".join(_MODEL.findall(instrument["body"]))
        low_resolution_by_id[instrument_id] = is_low_resolution(analysers, model)
    return low_resolution_by_id


def _to_scan(entry: Entry, low_resolution: bool) -> Scan:
    thermo_filter = read_filter(entry.get("filterLine", ""))
    lowest_mz = float(entry.get("startMz", thermo_filter.lowest_mz))
    highest_mz = float(entry.get("endMz", thermo_filter.highest_mz))
    return Scan(
        rt=time_or_nan(float(entry.get("retentionTime", math.nan))),  # pyteomics gives minutes
        mz=_decode(entry, "m/z array"),
        intensity=_decode(entry, "intensity array"),
        number=float(entry["num"]),
        tic=float(entry.get("totIonCurrent", math.nan)),
        window=(lowest_mz, highest_mz),
        unfit=_why_unfit(entry, thermo_filter, low_resolution),
        profile=entry.get("centroided") in (False, "0", "false"),
    )


def _decode(entry: Entry, array_name: str) -> np.ndarray:
    if not entry.get("peaksCount"):
        return np.empty(0)
    return np.asarray(entry[array_name].decode(), float)


def _why_unfit(entry: Entry, thermo_filter: ThermoFilter, low_resolution: bool) -> str:
    """Return why the scan would distort a CSD, or "" if it would not."""
    if entry.get("polarity") == "-":
        return NEGATIVE
    if low_resolution and not thermo_filter.high_resolution:
        return LOW_RESOLUTION
    if "compensationVoltage" in entry:
        return FAIMS
    if entry.get("scanType", "").lower() in _PARTIAL_SCAN_TYPES:
        return PARTIAL
    return thermo_filter.unfit
