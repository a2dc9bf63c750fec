"""Which downloads, conversions and searches still stand, by what they record of themselves."""

import re
from ast import literal_eval
from base64 import urlsafe_b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pepcharge.archives.locations import (
    IDENTIFICATIONS,
    SPECTRA,
    Wanted,
    file_name_in,
    local_file,
    split_accession,
    stated_checksums,
)
from pepcharge.search.records import RECORD, SEARCHES, Database, SearchBatch, records
from pepcharge.study import stored
from pepcharge.study.locating import LocalInput, is_same_place
from pepcharge.study.steps import gives_same_results
from pepcharge.support.files import checksum, read_json, write_json
from pepcharge.support.fingerprint import digest
from pepcharge.support.stamps import stamped

# Version 2 of the conversion keeps the same peaks, but for Waters' later functions and some traps.
_MISREAD_BY_VERSION_1 = re.compile(r"waters|synapt|xevo|q-tof|vion|select|ion trap|lcq", re.I)


def is_fetched(name: str, wanted: Wanted) -> bool:
    """Whether this folder under resources/ holds the file, checked as the sheet asks today."""
    path, source = local_file(Path("resources", name))
    checked = source.get("verified", {}) == stated_checksums(wanted.location)
    return path.exists() and is_from(source, wanted) and checked


def holds_other(name: str, wanted: Wanted) -> bool:
    """Whether this folder under resources/ holds a download from another location."""
    path, source = local_file(Path("resources", name))
    return path.exists() and not is_from(source, wanted)


def is_converted(run: str, given: LocalInput | Wanted, step: Mapping[str, Any]) -> bool:
    """Whether the MS1 store is of this download or missing file, as today's `step` makes it."""
    store = stored.store(run)
    source = stored.source_in(store.stamps, SPECTRA)
    if not source or store.stamps["convert_spectra"]["settings"] != step["settings"]:
        return False
    if not is_right_conversion(store, step["code"]):
        return False
    if isinstance(given, Wanted):
        return is_from(source, given)
    return is_same_place(source["origin"], given.files[0]) and source["sha256"] == given.sha256


def is_right_conversion(made: stored.Made, version: str) -> bool:
    """Whether today's `version` of the conversion would keep the same peaks."""
    code = made.stamps["convert_spectra"]["code"]
    if code == "version 1" and version == "version 2":
        return not _MISREAD_BY_VERSION_1.search(made.instrument)
    return code == version


def is_read(key: str, missing: LocalInput, step: Mapping[str, Any]) -> bool:
    """Whether the parsed rows of this key are of that file, as today's `step` makes them."""
    stamps = stored.rows(key)
    if stored.source_in(stamps, IDENTIFICATIONS).get("sha256") != missing.sha256:
        return False
    stamp = stamps["read_identifications"]
    return stamp["settings"] == step["settings"] and gives_same_results(stamp["code"], step)


def search_batches(
    databases: Mapping[str, Database], keys: Mapping[str, str]
) -> tuple[dict[str, str], dict[str, SearchBatch]]:
    """Each run's folder, and the batches still to search. A run stays where it was searched."""
    folders = {
        run: str(record.parent)
        for record in records()
        for run, key in read_json(record).get("keys", {}).items()
        if keys.get(run) == key and record.with_name(f"{run}.tsv").exists()
    }
    batches = {}
    for database in dict.fromkeys(databases.values()):
        due = {
            r: keys[r] for r in sorted(databases) if databases[r] == database and r not in folders
        }
        if due:
            batches[digest(due)] = SearchBatch(database, due)
            folders |= dict.fromkeys(due, str(SEARCHES / digest(due)))
    return folders, batches


def is_from(source: Mapping[str, Any], wanted: Wanted) -> bool:
    """Whether a download, or what was made of it, is from the location that the sheet names."""
    if _has_other_checksum(source, wanted.location):
        return False
    if "wanted" in source:
        return source["wanted"] == list(wanted)
    # Version 0.1 recorded only where the file was found.
    origin, (accession, name) = unquote(source["origin"]), split_accession(wanted.location)
    if not accession:
        return origin.startswith(f"{unquote(wanted.location.partition('#')[0])} (")
    return (
        accession in origin and (name or (wanted.run if wanted.kind == SPECTRA else "")) in origin
    )


def _has_other_checksum(source: Mapping[str, Any], location: str) -> bool:
    """Earlier releases took a file from the cache without looking at the checksum in the sheet."""
    stated = stated_checksums(location).get("sha256")
    if not stated or "sha256" not in source or "verified" in source:
        return False
    is_zip = file_name_in(location).lower().endswith(".zip")  # the sum is of a file inside it
    return not is_zip and source["sha256"] != stated


def adopt_searches(
    databases: Mapping[str, Database], keys: Mapping[str, str], step: Mapping[str, Any]
) -> None:
    """Give keys to the searches of version 0.1 that had today's database and settings."""
    for listed in Path("results/work/searches").glob("[!.]*.json"):
        batch, record = read_json(listed), SEARCHES / listed.stem / RECORD
        if not record.exists() or "keys" in (source := read_json(record)):
            continue
        database = Database(batch["fasta"], batch["enzyme"], batch["cysteine"])
        runs = [run for run in batch["runs"] if databases.get(run) == database]
        fasta = local_file(database.fasta)[0]
        changed = fasta.is_file() and checksum(fasta) != source["sha256"]
        if runs and not changed and _searched_with(record, step["settings"]["search"]):
            steps = stamped({**step, "code": "0.1.0"}, fasta=source)
            write_json(source | {"keys": {run: keys[run] for run in runs}, "steps": steps}, record)


def _searched_with(record: Path, settings: Mapping[str, Any]) -> bool:
    """By Snakemake's record of the job or, if that is gone, by the study's provenance."""
    provenance = Path("results/provenance.json")
    noted = Path(".snakemake/metadata", urlsafe_b64encode(bytes(record.parent)).decode())
    used: dict[str, Any]
    if noted.exists():
        used = next(
            (p for p in map(literal_eval, read_json(noted)["params"]) if "max_mass" in p), {}
        )
    else:
        used = read_json(provenance)["configuration"]["search"] if provenance.exists() else {}
    return bool(used) and used.items() <= settings.items()
