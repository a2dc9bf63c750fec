"""Which downloads, conversions and searches still stand, by what they record of themselves."""

import re
from ast import literal_eval
from base64 import urlsafe_b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pepcharge.archives.locations import SPECTRA, Wanted, local_file, split_accession
from pepcharge.extraction.ms1 import read_store
from pepcharge.extraction.step_files import step_header
from pepcharge.search.records import RECORD, SEARCHES, Database, SearchBatch, records
from pepcharge.support.files import checksum, read_json, write_json
from pepcharge.support.fingerprint import digest
from pepcharge.support.stamps import stamped

_WORK = Path("results/work/runs")
# Version 2 of the conversion keeps the same peaks, but for Waters' later functions and some traps.
_MISREAD_BY_VERSION_1 = re.compile(r"waters|synapt|xevo|q-tof|vion|select|ion trap|lcq", re.I)


def is_fetched(name: str, wanted: Wanted, keep_raw: bool) -> bool:
    if wanted.kind == SPECTRA and not keep_raw:
        return False  # only a job's output is deleted once it has been used
    path, source = local_file(Path("resources", name))
    return path.exists() and _is_from(source, wanted)


def is_converted(run: str, wanted: Wanted, step: Mapping[str, Any]) -> bool:
    if not (store := _WORK / run / "ms1.arrow").exists():
        return False
    info = read_store(store).info
    stamp = info["steps"]["convert_spectra"]
    unchanged = stamp["code"] == "version 1" and not _MISREAD_BY_VERSION_1.search(
        info["instrument"]
    )
    same = stamp["settings"] == step["settings"] and (unchanged or stamp["code"] == step["code"])
    return same and _is_from(stamp["inputs"][SPECTRA], wanted)


def has_mobility(run: str) -> bool:
    return bool(read_store(_WORK / run / "ms1.arrow").info.get("mobility_range"))


def traced_key(run: str) -> str | None:
    path = _WORK / run / "mobility.npz"
    return step_header(path)["info"]["key"] if path.exists() else None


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


def _is_from(source: Mapping[str, Any], wanted: Wanted) -> bool:
    if "wanted" in source:
        return source["wanted"] == list(wanted)
    # Version 0.1 recorded only where the file was found.
    origin, (accession, name) = unquote(source["origin"]), split_accession(wanted.location)
    if not accession:
        return origin.startswith(f"{unquote(wanted.location.partition('#')[0])} (")
    return (
        accession in origin and (name or (wanted.run if wanted.kind == SPECTRA else "")) in origin
    )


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
