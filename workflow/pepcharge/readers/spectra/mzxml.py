"""mzXML, through pyteomics."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pyteomics import mzxml

from pepcharge.readers.spectra import scan
from pepcharge.readers.spectra.scan import Batch, Fragments, Scan, Source, batches_of
from pepcharge.readers.text import decode
from pepcharge.readers.xml import open_xml
from pepcharge.support.files import first_bytes


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    model = re.search(r'<msModel[^>]*value="([^"]*)"', decode(first_bytes(path)))
    source.instrument = model[1] if model else ""
    return batches_of(found for _, found in _scans(path, level=1))


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    for entry, found in _scans(path, level=2):
        for precursor in entry.get("precursorMz", [])[:1]:
            charge = int(precursor.get("precursorCharge") or 0)
            yield Fragments(found, float(precursor["precursorMz"]), charge)


def _scans(path: Path, level: int) -> Iterator[tuple[dict[str, Any], Scan]]:
    low_resolution = _low_resolution_instruments(decode(first_bytes(path)))
    with open_xml(path, "mzXML") as stream:
        reader = mzxml.MzXML(
            stream, use_index=False, read_schema=False, decode_binary=False, huge_tree=True
        )
        for entry in reader:
            if entry.get("msLevel") == level:
                instrument = str(entry.get("msInstrumentID", next(iter(low_resolution), "")))
                yield entry, _scan(entry, low_resolution.get(instrument, False))


def _low_resolution_instruments(head: str) -> dict[str, bool]:
    instruments = {}
    for attributes, body in re.findall(r"<msInstrument([^>]*)>(.*?)</msInstrument>", head, re.S):
        name = re.search(r'(?:msInstrumentID|id)="([^"]*)"', attributes)
        analysers = re.findall(r'<msMassAnalyzer[^>]*value="([^"]*)"', body)
        model = " ".join(re.findall(r'<msModel[^>]*value="([^"]*)"', body))
        instruments[name[1] if name else ""] = scan.is_low_resolution(
            scan.named_analysers(analysers, model)
        )
    return instruments


def _scan(entry: dict[str, Any], low_resolution: bool) -> Scan:
    unfit, high_resolution, window = scan.read_filter(entry.get("filterLine", ""))
    if entry.get("polarity") == "-":
        unfit = scan.NEGATIVE
    elif low_resolution and not high_resolution:
        unfit = scan.LOW_RESOLUTION
    elif "compensationVoltage" in entry:
        unfit = scan.FAIMS
    elif entry.get("scanType", "").lower() in ("sim", "zoom", "srm", "mrm"):
        unfit = scan.PARTIAL
    mz, intensity = (
        np.asarray(entry[name].decode(), float) if entry.get("peaksCount") else np.empty(0)
        for name in ("m/z array", "intensity array")
    )
    return Scan(
        rt=scan.time_or_nan(float(entry.get("retentionTime", math.nan))),  # pyteomics gives minutes
        mz=mz,
        intensity=intensity,
        number=float(entry["num"]),
        tic=float(entry.get("totIonCurrent", math.nan)),
        window=(float(entry.get("startMz", window[0])), float(entry.get("endMz", window[1]))),
        unfit=unfit,
        profile=entry.get("centroided") in (False, "0", "false"),
    )
