"""Reads the part of an mzML file that comes before its spectra and describes the instrument."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pepcharge.readers.damage import damaged
from pepcharge.readers.spectra.instruments import is_low_resolution
from pepcharge.readers.spectra.scan import SIMULATED_MARK
from pepcharge.readers.xml import local_name

Term = dict[str, str]  # the attributes of a cvParam or userParam: name, value, accession, ...

_BLOCK_BYTES = 1 << 13
_NUMBER = re.compile(r"[-+\d.eE]+")


@dataclass
class Preamble:
    """What a file states once for all of its spectra."""

    instrument: str = ""  # the first model that it names
    simulated: bool = False
    # Instrument configurations are known by their ids. A scan that names none has the default.
    default_configuration: str = ""
    low_resolution_configurations: set[str] = field(default_factory=set)
    # Parameter groups are lists of terms to which other elements refer by id.
    groups: dict[str, list[Term]] = field(default_factory=dict)
    instrument_groups: set[str] = field(default_factory=set)  # those that describe an instrument

    @property
    def spectra_may_use_groups(self) -> bool:
        return any(name not in self.instrument_groups for name in self.groups)


def read_preamble(stream: IO[bytes], path: Path) -> Preamble:
    """Read the stream up to the start of its `<run>`, and a little beyond."""
    preamble = Preamble()
    for event, element in _parser_events(stream, path):
        tag = local_name(element.tag)
        if tag == "run":
            preamble.default_configuration = element.get("defaultInstrumentConfigurationRef", "")
            return preamble
        if event == "start":
            continue  # its children have not been read yet
        if tag == "referenceableParamGroup":
            preamble.groups[element.get("id", "")] = _terms_of(element, preamble)
        elif tag == "userParam" and element.get("name") == SIMULATED_MARK:
            preamble.simulated = True
        elif tag == "instrumentConfiguration":
            _add_configuration(element, preamble)
    raise damaged(path, "mzML", "it ends before its spectra")


def _parser_events(stream: IO[bytes], path: Path) -> Iterator[tuple[str, Element]]:
    """Yield "start" or "end" with each element, reading no more of the stream than that takes."""
    parser: Any = ElementTree.XMLPullParser(["start", "end"])
    try:
        while block := stream.read(_BLOCK_BYTES):
            parser.feed(block)
            yield from parser.read_events()
    except ElementTree.ParseError as error:
        raise damaged(path, "mzML", error) from error


def _add_configuration(configuration: Element, preamble: Preamble) -> None:
    preamble.instrument_groups.update(_group_references(configuration))
    analysers = _analyser_names(configuration, preamble)
    model = _model_name(_terms_of(configuration, preamble), analysers)
    configuration_id = configuration.get("id")
    if configuration_id and is_low_resolution(analysers, model):
        preamble.low_resolution_configurations.add(configuration_id)
    if not preamble.instrument:
        preamble.instrument = model


def _analyser_names(configuration: Element, preamble: Preamble) -> list[str]:
    names = []
    for analyser in configuration.iterfind(".//{*}analyzer"):
        for term in _terms_of(analyser, preamble):
            value = term.get("value", "")
            # A term with a number is a property of the analyser, and not its kind.
            if not _NUMBER.fullmatch(value):
                names.append(value or term.get("name", ""))
    return names


def _model_name(terms: list[Term], analysers: list[str]) -> str:
    """Return the instrument's model or, failing that, the name of its last analyser."""
    for term in terms:
        name = term.get("name", "")
        value = term.get("value", "")
        if name.endswith("instrument model"):  # a general term, with the model as its value
            if value:
                return value
        elif "accession" in term and not value and "serial" not in name:  # the model's own term
            return name
    return analysers[-1] if analysers else ""


def _terms_of(element: Element, preamble: Preamble) -> list[Term]:
    """Return the element's own terms, and then those of the groups to which it refers."""
    terms = [child.attrib for child in element if child.tag.endswith("Param")]
    for group in _group_references(element):
        terms += preamble.groups.get(group, [])
    return terms


def _group_references(element: Element) -> list[str]:
    references = element.iterfind("{*}referenceableParamGroupRef")
    return [reference.get("ref", "") for reference in references]
