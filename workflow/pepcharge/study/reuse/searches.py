"""Which runs the built-in search has searched already, and the batches for the others.

Sage's index cannot be saved, so the runs that share a database are searched in one job. A batch's
folder is named after its runs' keys, and each key is a digest of all that the run's search depends
on. A run that is added later gets a batch of its own, and the others stay where they were searched.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from pepcharge.archives.locations import FASTA
from pepcharge.extraction.recipes import recipe_for
from pepcharge.search.records import SEARCHES, Database, SearchBatch, records
from pepcharge.study.reuse import changes, earlier_releases, stored
from pepcharge.study.runs import Run
from pepcharge.study.settings import StudySettings
from pepcharge.support.files import read_json
from pepcharge.support.fingerprint import digest


class RunSearch(NamedTuple):
    """Where a run's matches are, or will be."""

    key: str
    folder: str  # blank while it is in no batch


def find_searches(
    runs: Iterable[Run],
    spectra_fingerprints: Mapping[str, str],
    converted: set[str],
    settings: StudySettings,
) -> dict[str, RunSearch]:
    """Give each run of the built-in search its key, and its folder if it has been searched.

    `converted` names the runs whose stored conversion is reused.
    """
    recipe = recipe_for("search_spectra", settings)
    searched_runs = [run for run in runs if run.database]
    keys = {}
    converted_databases = {}
    for run in searched_runs:
        fingerprints = [spectra_fingerprints[run.name], run.inputs[FASTA].fingerprint]
        keys[run.name] = digest([recipe.values, recipe.code, run.database, fingerprints])
        if run.database and run.name in converted:
            converted_databases[run.name] = run.database
    earlier_releases.adopt_first_searches(converted_databases, keys, recipe)

    # A key changes with a copy or an upgrade, which must not cost a file that is gone.
    for run in searched_runs:
        search = stored.search(run.name)
        if search.key in ("", keys[run.name]):
            continue
        if search.spectra_digest:
            has_same_spectra = search.spectra_digest == digest(spectra_fingerprints[run.name])
        else:  # an earlier release searched, so it must also be the one that converted
            is_converted = run.name in converted
            has_same_spectra = is_converted and earlier_releases.made_the_conversion(run.name)
        product = stored.Product(search.stamps)
        if has_same_spectra and changes.is_current(product, ["search_spectra"], run, settings):
            keys[run.name] = search.key

    folders = _folders_holding(keys)
    return {name: RunSearch(key, folders.get(name, "")) for name, key in keys.items()}


def batches_for(runs: Iterable[Run], searches: Mapping[str, RunSearch]) -> dict[str, SearchBatch]:
    """Group the runs that still have to be searched by database, and name each batch."""
    keys_by_database: dict[Database, dict[str, str]] = {}
    for run in sorted(runs, key=lambda run: run.name):
        if run.database and not searches[run.name].folder:
            keys_by_database.setdefault(run.database, {})[run.name] = searches[run.name].key
    return {
        digest(keys): SearchBatch(database, keys) for database, keys in keys_by_database.items()
    }


def searches_in(batches: Mapping[str, SearchBatch]) -> dict[str, RunSearch]:
    """Say where the matches of these batches' runs will be."""
    searches = {}
    for name, batch in batches.items():
        for run, key in batch.keys.items():
            searches[run] = RunSearch(key, str(Path(SEARCHES, name)))
    return searches


def _folders_holding(keys: Mapping[str, str]) -> dict[str, str]:
    """The folder of each run that has been searched under its key."""
    folders = {}
    for record_path in records():
        for run, key in read_json(record_path).get("keys", {}).items():
            if keys.get(run) == key and record_path.with_name(f"{run}.tsv").exists():
                folders[run] = str(record_path.parent)
    return folders
