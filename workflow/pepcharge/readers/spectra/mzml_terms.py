"""From the vocabulary terms of an mzML spectrum to a Scan, for both mzML readers."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np

from pepcharge.readers.spectra import scan
from pepcharge.readers.spectra.scan import Scan, Source
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.xml import damaged
from pepcharge.support.errors import InputError

_MINUTES = {
    **dict.fromkeys(("minute", "UO:0000031", "MS:1000038"), 1.0),
    **dict.fromkeys(("second", "UO:0000010", "MS:1000039"), 60.0),
    **dict.fromkeys(("millisecond", "UO:0000028"), 60_000.0),
    **dict.fromkeys(("hour", "UO:0000032"), 1 / 60),
}
# Waters files call every function's scans MS1. Only the first holds the intact ions.
_LATER_FUNCTION = re.compile(r"(merged=\d+ )?function=(?!1\b)")
_MOBILITY_STEP = 0.0005
_MOBILITY_AXIS = np.arange(6000) * _MOBILITY_STEP
_LARGEST_MOBILITY = 1e6  # in any unit, be it 1/K0 or a drift time


@dataclass
class Preamble:
    """What precedes the spectra."""

    groups: dict[str, list[dict[str, str]]] = field(default_factory=dict)
    low_resolution: set[str] = field(default_factory=set)  # instrument configurations
    default_configuration: str = ""
    spectrum_groups: set[str] = field(default_factory=set)  # those that no instrument refers to


def read_preamble(stream: IO[bytes], path: Path, source: Source) -> Preamble:
    preamble = Preamble()
    parser: Any = ElementTree.XMLPullParser(["start", "end"])

    def terms(element: ElementTree.Element) -> list[dict[str, str]]:
        own = [entry.attrib for entry in element if entry.tag.endswith("Param")]
        references = element.iterfind("{*}referenceableParamGroupRef")
        return own + [
            term for ref in references for term in preamble.groups.get(ref.get("ref", ""), [])
        ]

    try:
        while block := stream.read(1 << 13):
            parser.feed(block)
            for event, element in parser.read_events():
                tag = element.tag.rpartition("}")[2]
                if tag == "run":
                    preamble.default_configuration = element.get(
                        "defaultInstrumentConfigurationRef"
                    )
                    return preamble
                if event == "start":
                    continue
                if tag == "referenceableParamGroup":
                    preamble.groups[element.get("id")] = terms(element)
                    preamble.spectrum_groups.add(element.get("id"))
                elif tag == "userParam" and element.get("name") == scan.SIMULATED_MARK:
                    source.simulated = True
                elif tag == "instrumentConfiguration":
                    references = element.iterfind("{*}referenceableParamGroupRef")
                    preamble.spectrum_groups -= {reference.get("ref") for reference in references}
                    parts = element.iterfind(".//{*}analyzer")
                    # A term with a number is a property of the analyser, and not its kind.
                    analysers = [
                        term.get("value") or term.get("name", "")
                        for part in parts
                        for term in terms(part)
                        if not re.fullmatch(r"[-+\d.eE]+", term.get("value", ""))
                    ]
                    model = _model(terms(element), analysers)
                    if scan.is_low_resolution(scan.named_analysers(analysers, model)):
                        preamble.low_resolution.add(element.get("id"))
                    source.instrument = source.instrument or model
    except ElementTree.ParseError as error:
        raise damaged(path, "mzML", error) from error
    raise damaged(path, "mzML", "it ends before its spectra")


def _model(terms: list[dict[str, str]], analysers: list[str]) -> str:
    for term in terms:
        name, value = term.get("name", ""), term.get("value", "")
        if name.endswith("instrument model"):
            if value:
                return value
        elif "accession" in term and not value and "serial" not in name:
            return name
    return analysers[-1] if analysers else ""


def minutes(value: Any, unit: str | None, path: Path) -> float:
    if unit not in _MINUTES:
        raise InputError(
            path,
            f"its scan times are in {unit or 'no stated unit'}",
            "Convert the raw file again with msconvert or ThermoRawFileParser.",
        )
    return float(value) / _MINUTES[unit]


def to_scan(
    terms: Mapping[str, Any],
    preamble: Preamble,
    mz: np.ndarray,
    intensity: np.ndarray,
    mobility: np.ndarray | None,
) -> Scan:
    """`terms` maps vocabulary names to values, and has `id`, `rt`, `windows`, `configuration`."""
    unfit, high_resolution, window = scan.read_filter(terms.get("filter string", ""))
    configuration = terms.get("configuration") or preamble.default_configuration
    if "negative scan" in terms:
        unfit = scan.NEGATIVE
    elif configuration in preamble.low_resolution and not high_resolution:
        unfit = scan.LOW_RESOLUTION
    elif _LATER_FUNCTION.match(terms["id"]):
        unfit = scan.OTHER_FUNCTION
    elif "FAIMS compensation voltage" in terms:
        unfit = scan.FAIMS
    elif terms["windows"] > 1 or "SIM spectrum" in terms or "zoom scan" in terms:
        unfit = scan.PARTIAL
    if mobility is not None:
        if len(mobility) != len(mz):
            raise ValueError("a spectrum's m/z and mobility arrays differ in length")
        intensity, mobility = _mark_impossible_mobilities(intensity, mobility)
    return Scan(
        rt=scan.time_or_nan(terms.get("rt", math.nan)),
        mz=mz,
        intensity=intensity,
        number=scan_number(terms["id"]),
        tic=float(terms.get("total ion current") or math.nan),
        window=(
            float(terms.get("scan window lower limit") or window[0]),
            float(terms.get("scan window upper limit") or window[1]),
        ),
        unfit=unfit,
        profile="profile spectrum" in terms,
        events=mobility is not None,
        **_pushes(mobility, len(mz)),
    )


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


def _pushes(mobility: np.ndarray | None, size: int) -> dict[str, Any]:
    """Converters name the array in several ways, but 1/K0 lies near 1, and drift times do not."""
    if (
        mobility is None
        or not size
        or not 0.1 < mobility.min() <= mobility.max() < _MOBILITY_AXIS[-1]
    ):
        return {}
    return {
        "push": np.rint(mobility / _MOBILITY_STEP).astype(np.uint16),
        "mobility": _MOBILITY_AXIS,
    }
