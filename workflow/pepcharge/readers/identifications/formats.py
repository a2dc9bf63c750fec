"""Telling search results by their content, and saying why a file is none."""

import re

from pepcharge.readers.formats import spectra_format, xml_root
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.identifications.result_tables import summed_over_charges
from pepcharge.readers.tables import header_cells, header_names, missing_columns, squeeze
from pepcharge.readers.text import decode
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes

_XML = {"MzIdentML": "mzidentml", "msms_pipeline_analysis": "pepxml", "IdXML": "idxml"}
_READ = (
    "Those that are read: MaxQuant, FragPipe, Sage, DIA-NN, Spectronaut, Proteome Discoverer, "
    "MetaMorpheus, PEAKS, AlphaDIA, AlphaPept, Skyline, mzIdentML, pepXML, mzTab, idXML, and a "
    "plain table of 'peptide' and 'charge'."
)
_EVIDENCE = (
    "Raw file | Modified sequence",
    "Calibrated retention time start | Calibrated retention time finish",
)
# MaxQuant's and FragPipe's tables of peptides and of proteins.
_SUMMED = (
    *(f"Charges | {name}" for name in ("Sequence", "Peptide Sequence", "Peptide")),
    "Majority protein IDs | Peptide counts (all)",
    "Protein Probability | Top Peptide Probability",
)


def identification_format(path: StrPath) -> str:
    if spectra := spectra_format(path):
        raise InputError(
            path,
            f"these are spectra ({spectra}), not identifications",
            "Give the spectra first and the search results second.",
        )
    head = first_bytes(path)
    if root := xml_root(head):
        if root not in _XML:
            raise InputError(path, f"this XML, of <{root}>, is no format that is read", _READ)
        return _XML[root]
    if re.search(r'^"?MTD"?\t"?mzTab-version', decode(head), re.MULTILINE):
        return "mztab"
    if head.startswith(b"SQLite format 3"):
        raise InputError(path, "this is an engine's own database", f"Export its matches. {_READ}")
    names = set(map(squeeze, header_names(path)))

    def count(columns: str) -> int:
        return len(names.intersection(map(squeeze, columns.split(" | "))))

    if count("All modified sequences | Scan event number | Scan number") >= 2:
        return "maxquant_msms"
    if any(count(columns) == 2 for columns in _EVIDENCE):
        return "maxquant_evidence"
    if any(count(columns) == 2 for columns in _SUMMED):
        raise summed_over_charges(path, "it has a row per peptide or protein")
    if count("Precursor.Id | Stripped.Sequence") == 2 and not count("Run | File.Name"):
        cause = "DIA-NN's matrices hold quantities of fragments"
        raise InputError(path, cause, "Give its main report, which has Ms1.Area.")
    known = [name for name, engine in ENGINES.items() if count(engine.marks) >= engine.telling]
    if known:  # one whose peptides can be read, if there is a choice
        return max(known, key=lambda name: min(1, count(ENGINES[name].columns["peptide"])))
    if count("peptide | charge") == 2:
        return "plain"
    header = header_cells(path, ("peptide", "charge"))
    lacking = [name for name in ("peptide", "charge") if name not in names]
    quoted = missing_columns(path, lacking, header)
    raise InputError(
        path,
        f"its format is not one that is read (as a plain table: {quoted.cause})",
        f"{quoted.remedy.partition('; add')[0]}. {_READ}",
    )
