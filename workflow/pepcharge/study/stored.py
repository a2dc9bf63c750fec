"""What a run's stored products record of how they were made.

Each product has stamps by step (`support/stamps.py`). They are empty where the product is
absent or unreadable, as after a copy that was cut short, so that it is simply made again.
"""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

import pyarrow.parquet as pq

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA
from pepcharge.extraction.conversion.ms1 import DamagedStore, read_store
from pepcharge.extraction.step_files import step_header
from pepcharge.search.records import records
from pepcharge.support.files import read_json
from pepcharge.support.stamps import Stamps

EXTRACTED = "extracted"
READ_BY = {
    SPECTRA: "convert_spectra",
    IDENTIFICATIONS: "read_identifications",
    FASTA: "search_spectra",
    EXTRACTED: "import_extracted",
}
"""The step that first reads each kind of input."""

_UNREADABLE = (OSError, ValueError, KeyError, EOFError, BadZipFile, DamagedStore)


class Made(NamedTuple):
    """A run's MS1 store, or its finished results."""

    stamps: Stamps
    instrument: str = ""
    has_mobility: bool = False


class Keyed(NamedTuple):
    """A run's search, or its tracing of mobility."""

    stamps: Stamps
    key: str = ""  # of the recipe that it was made by
    spectra: str = ""  # for a search, a digest of the spectra's origin; earlier releases have none


def key_of(text: str) -> str:
    """A short, safe and stable name for a path or address."""
    label = re.sub(r"[^A-Za-z0-9]+", "_", text.rstrip("/").rpartition("/")[2])[:30]
    return f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def store_path(run: str) -> Path:
    return Path("results/work/runs", run, "ms1.arrow")


def rows_path(key: str) -> Path:
    return Path("results/work/identifications", f"{key}.parquet")


def result_paths(run: str) -> list[Path]:
    names = ("summary.json", "csd.tsv", "left_out.tsv", "scans.parquet")
    return [Path("results/runs", run, name) for name in names]


def store(run: str) -> Made:
    with suppress(*_UNREADABLE):
        info = read_store(store_path(run)).info
        return Made(info["steps"], info["instrument"], bool(info.get("mobility_range")))
    return Made({})


def has_earlier_store(run: str) -> bool:
    """Whether the MS1 store dates from before stamps had a file's identity or checked sums."""
    return {"identity", "verified"}.isdisjoint(source_in(store(run).stamps, SPECTRA))


def tracing(run: str) -> Keyed:
    with suppress(*_UNREADABLE):
        info = step_header(store_path(run).with_name("mobility.npz"))["info"]
        return Keyed(info["steps"], info["key"])
    return Keyed({})


def rows(key: str) -> Stamps:
    with suppress(*_UNREADABLE):
        attributes = pq.read_schema(rows_path(key)).metadata[b"attributes"]
        return json.loads(attributes)["steps"]
    return {}


def search(run: str) -> Keyed:
    for record in records():
        if record.with_name(f"{run}.tsv").exists():
            with suppress(*_UNREADABLE):
                content = read_json(record)
                stamps = content.get("steps") or _stamp_of_version_0_1(FASTA, content)
                key = content.get("keys", {}).get(run, "")
                return Keyed(stamps, key, content.get("spectra", {}).get(run, ""))
    return Keyed({})


def results(run: str) -> Made:
    paths = result_paths(run)
    if not all(path.exists() for path in paths):
        return Made({})
    with suppress(*_UNREADABLE):
        summary = read_json(paths[0])
        stamps = summary.get("steps") or _stamps_of_version_0_1(summary)
        spectra = summary["spectra"]
        return Made(stamps, spectra["instrument"], bool(spectra.get("mobility_range")))
    return Made({})


def source_in(stamps: Stamps, kind: str) -> dict[str, Any]:
    """An input's `origin` and `sha256` and, for a local file, its `identity`. Empty if not read."""
    stamp = stamps.get(READ_BY[kind], {})
    source = stamp.get("inputs", {}).get(kind)
    if not isinstance(source, dict):
        return {}
    return source | stamp.get("local_files", {}).get(kind, {})


def _stamps_of_version_0_1(summary: dict[str, Any]) -> Stamps:
    """Its summaries have the sources and the settings, but not step by step."""
    if summary["method"] == "imported":
        return _stamp_of_version_0_1(EXTRACTED, summary["spectra"])
    searched = summary["identifications"]["format"] == "built-in search"
    stamps = _stamp_of_version_0_1(SPECTRA, summary["spectra"])
    stamps["convert_spectra"]["settings"] = summary["parameters"]
    kind = FASTA if searched else IDENTIFICATIONS
    return stamps | _stamp_of_version_0_1(kind, summary["identifications"])


def _stamp_of_version_0_1(kind: str, described: dict[str, Any]) -> Stamps:
    source = {"origin": described["origin"], "sha256": described["sha256"]}
    return {READ_BY[kind]: {"settings": {}, "code": "version 1", "inputs": {kind: source}}}
