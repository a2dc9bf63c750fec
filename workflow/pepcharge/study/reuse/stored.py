"""What a run's stored products record of how they were made.

Each product has stamps by step (`support/stamps.py`). They are empty where the product is
absent or unreadable, as after a copy that was cut short, so that it is simply made again.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

import pyarrow.parquet as pq

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA
from pepcharge.extraction.conversion.ms1 import DamagedStore, read_store
from pepcharge.extraction.step_files import step_header
from pepcharge.search.records import records
from pepcharge.study.runs import EXTRACTED
from pepcharge.support.files import read_json
from pepcharge.support.stamps import Stamps

FIRST_READ_BY = {
    SPECTRA: "convert_spectra",
    IDENTIFICATIONS: "read_identifications",
    FASTA: "search_spectra",
    EXTRACTED: "import_extracted",
}
"""The step that first reads each kind of input, and so describes it in its stamp."""

_UNREADABLE = (OSError, ValueError, KeyError, EOFError, BadZipFile, DamagedStore)


class Product(NamedTuple):
    """A run's MS1 store, its tracing of mobility, or its finished results."""

    stamps: Stamps
    instrument: str = ""
    has_mobility: bool = False


class StoredSearch(NamedTuple):
    """A run's matches from the built-in search."""

    stamps: Stamps
    key: str = ""  # of all that it was made from
    spectra_digest: str = ""  # of the spectra's fingerprint; earlier releases have none


def store_path(run: str) -> Path:
    """Return the path of the run's MS1 store."""
    return Path("results/work/runs", run, "ms1.arrow")


def result_paths(run: str) -> list[Path]:
    """List the files that a finished run has, whichever release made it."""
    names = ("summary.json", "csd.tsv", "left_out.tsv", "scans.parquet")
    return [Path("results/runs", run, name) for name in names]


def conversion(run: str) -> Product:
    """Describe the run's MS1 store."""
    with suppress(*_UNREADABLE):
        info = read_store(store_path(run)).info
        return Product(info["steps"], info["instrument"], bool(info.get("mobility_range")))
    return Product({})


def tracing_stamps(run: str) -> Stamps:
    """Read the stamps of the run's mobility peaks."""
    with suppress(*_UNREADABLE):
        return step_header(store_path(run).with_name("mobility.npz"))["info"]["steps"]
    return {}


def identification_stamps(key: str) -> Stamps:
    """Read the stamps of the parsed identifications that have this key."""
    with suppress(*_UNREADABLE):
        schema = pq.read_schema(Path("results/work/identifications", f"{key}.parquet"))
        return json.loads(schema.metadata[b"attributes"])["steps"]
    return {}


def search(run: str) -> StoredSearch:
    """Describe the run's search, in whichever batch it was made."""
    for record_path in records():
        if not record_path.with_name(f"{run}.tsv").exists():
            continue
        with suppress(*_UNREADABLE):
            record = read_json(record_path)
            return StoredSearch(
                stamps=record.get("steps") or _stamp_of_first_release(FASTA, record),
                key=record.get("keys", {}).get(run, ""),
                spectra_digest=record.get("spectra", {}).get(run, ""),
            )
    return StoredSearch({})


def results(run: str) -> Product:
    """Describe the run's finished results. They count only if all their files are there."""
    if not all(path.exists() for path in result_paths(run)):
        return Product({})
    with suppress(*_UNREADABLE):
        summary = read_json(Path("results/runs", run, "summary.json"))
        stamps = summary.get("steps") or _stamps_of_first_release(summary)
        spectra = summary["spectra"]
        return Product(stamps, spectra["instrument"], bool(spectra.get("mobility_range")))
    return Product({})


def source_in(stamps: Stamps, kind: str) -> dict[str, Any]:
    """Return what the stamps say of an input, or nothing if no such input was read.

    That is its `origin` and `sha256` and, for a local file, its fingerprint, under `identity`.
    """
    stamp = stamps.get(FIRST_READ_BY[kind], {})
    source = stamp.get("inputs", {}).get(kind)
    if not isinstance(source, dict):
        return {}
    return source | stamp.get("local_files", {}).get(kind, {})


def _stamps_of_first_release(summary: dict[str, Any]) -> Stamps:
    """Its summaries have the sources and the settings, but not step by step."""
    if summary["method"] == "imported":
        return _stamp_of_first_release(EXTRACTED, summary["spectra"])
    stamps = _stamp_of_first_release(SPECTRA, summary["spectra"])
    stamps["convert_spectra"]["settings"] = summary["parameters"]
    was_searched = summary["identifications"]["format"] == "built-in search"
    kind = FASTA if was_searched else IDENTIFICATIONS
    return stamps | _stamp_of_first_release(kind, summary["identifications"])


def _stamp_of_first_release(kind: str, described: dict[str, Any]) -> Stamps:
    source = {"origin": described["origin"], "sha256": described["sha256"]}
    return {FIRST_READ_BY[kind]: {"settings": {}, "code": "version 1", "inputs": {kind: source}}}
