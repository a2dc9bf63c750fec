"""Recognising the format of search results by their content, or saying why a file is none.

The formats' names are the keys of `READERS`, in this package's `__init__.py`. The readers are not
imported here, so that code which only asks what a file is does not depend on them.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pepcharge.readers.formats import spectra_format, xml_root
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.tables import TableFile, open_table, squeeze
from pepcharge.readers.tables.columns import describe_header, describe_missing
from pepcharge.readers.text import decode
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes

_FORMAT_OF_XML_ROOT = {
    "MzIdentML": "mzidentml",
    "msms_pipeline_analysis": "pepxml",
    "IdXML": "idxml",
}
_MZTAB_VERSION_LINE = re.compile(r'^"?MTD"?\t"?mzTab-version', re.MULTILINE)
_SQLITE_SIGNATURE = b"SQLite format 3"

# A table is recognised by any two columns of one of these groups. msms.txt has those of
# evidence.txt too, so it is looked for first.
_MAXQUANT_MSMS = [("All modified sequences", "Scan event number", "Scan number")]
_MAXQUANT_EVIDENCE = [
    ("Raw file", "Modified sequence"),
    ("Calibrated retention time start", "Calibrated retention time finish"),
]
_PEPTIDES_OR_PROTEINS = [  # of MaxQuant and of FragPipe
    ("Charges", "Sequence"),
    ("Charges", "Peptide Sequence"),
    ("Charges", "Peptide"),
    ("Majority protein IDs", "Peptide counts (all)"),
    ("Protein Probability", "Top Peptide Probability"),
]
_DIANN_PRECURSORS = [("Precursor.Id", "Stripped.Sequence")]

PLAIN_COLUMNS = ("peptide", "charge")

_KNOWN_FORMATS = (
    "Those that are read: MaxQuant, FragPipe, Sage, DIA-NN, Spectronaut, Proteome Discoverer, "
    "MetaMorpheus, PEAKS, AlphaDIA, AlphaPept, Skyline, mzIdentML, pepXML, mzTab, idXML, and a "
    "plain table of 'peptide' and 'charge'."
)


class ResultFile(NamedTuple):
    """A file of search results whose format has been decided. This is what a reader is given."""

    path: StrPath
    format: str
    table: TableFile  # the file as a table, for the formats that are one


def recognise(path: ResultFile | StrPath) -> ResultFile:
    """Return the file with its format, or raise an InputError that says what it is instead.

    A file that has been recognised already is not looked at again.
    """
    if isinstance(path, ResultFile):
        return path
    spectra = spectra_format(path)
    if spectra:
        cause = f"these are spectra ({spectra}), not identifications"
        raise InputError(path, cause, "Give the spectra first and the search results second.")
    table = open_table(path)
    name = _document_format(path) or _table_format(path, table)
    return ResultFile(path, name, table)


def identification_format(path: StrPath) -> str:
    """Return only the name of the format that `recognise` finds."""
    return recognise(path).format


def summed_over_charges(path: StrPath, evidence: str) -> InputError:
    """Return the error for a table that cannot give CSDs. `evidence` says how that shows."""
    return InputError(
        path,
        f"this table sums over each peptide's charges ({evidence})",
        "Give one with a row per precursor or spectrum. In Sage, turn combine_charge_states off.",
    )


def _document_format(path: StrPath) -> str | None:
    """Return the format that the file's first bytes announce, or None if it may be a table."""
    head = first_bytes(path)
    root = xml_root(head)
    if root in _FORMAT_OF_XML_ROOT:
        return _FORMAT_OF_XML_ROOT[root]
    if root:
        raise InputError(path, f"this XML, of <{root}>, is no format that is read", _KNOWN_FORMATS)
    if _MZTAB_VERSION_LINE.search(decode(head)):
        return "mztab"
    if head.startswith(_SQLITE_SIGNATURE):
        remedy = f"Export its matches. {_KNOWN_FORMATS}"
        raise InputError(path, "this is an engine's own database", remedy)
    return None


def _table_format(path: StrPath, table: TableFile) -> str:
    """Return the format that the names of the table's columns show."""
    present = {squeeze(name) for name in table.header_names()}
    if _has_two_of_a_group(present, _MAXQUANT_MSMS):
        return "maxquant_msms"
    if _has_two_of_a_group(present, _MAXQUANT_EVIDENCE):
        return "maxquant_evidence"
    _refuse_summaries(path, present)
    engine = _engine_of(present)
    if engine:
        return engine
    missing = [name for name in PLAIN_COLUMNS if name not in present]
    if not missing:
        return "plain"
    raise InputError(
        path,
        f"its format is not one that is read (as a plain table: {describe_missing(missing)})",
        f"{describe_header(table.header(PLAIN_COLUMNS))}. {_KNOWN_FORMATS}",
    )


def _refuse_summaries(path: StrPath, present: set[str]) -> None:
    """Refuse the tables that engines write beside their main one, and that look much like it."""
    if _has_two_of_a_group(present, _PEPTIDES_OR_PROTEINS):
        raise summed_over_charges(path, "it has a row per peptide or protein")
    has_run_column = _count_present(present, ENGINES["diann"].spellings("run")) > 0
    if _has_two_of_a_group(present, _DIANN_PRECURSORS) and not has_run_column:
        cause = "DIA-NN's matrices hold quantities of fragments"
        raise InputError(path, cause, "Give its main report, which has Ms1.Area.")


def _engine_of(present: set[str]) -> str | None:
    """Return the first engine that the columns suit, and by preference one with peptides there."""
    suitable = [
        name
        for name, engine in ENGINES.items()
        if _count_present(present, engine.signature) >= engine.min_signature_columns
    ]
    for name in suitable:
        if _count_present(present, ENGINES[name].spellings("peptide")) > 0:
            return name
    return suitable[0] if suitable else None


def _has_two_of_a_group(present: set[str], groups: Iterable[Iterable[str]]) -> bool:
    return any(_count_present(present, group) >= 2 for group in groups)


def _count_present(present: set[str], columns: Iterable[str]) -> int:
    """Count the `columns` that a table has, given the squeezed names that are `present` in it."""
    return len(present & {squeeze(name) for name in columns})
