"""Which products of earlier releases are as good as those that today's code would make."""

import re
from ast import literal_eval
from base64 import urlsafe_b64encode
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import SPECTRA, local_file
from pepcharge.extraction.recipes import CONVERSION_VERSION
from pepcharge.search.records import RECORD, SEARCHES, Database
from pepcharge.study.reuse import stored
from pepcharge.support.files import checksum, read_json, write_json
from pepcharge.support.stamps import Recipe, stamped

# The hashes of released code that gave the same results as today's, for the steps whose products
# can cost a download to make again. If a release edits a step's code and keeps its results, add the
# hash of the release before, which is in any of its summary.json under `steps`. If the results
# change, empty the step's entry.
_CODE_WITH_SAME_RESULTS = {
    "search_spectra": ("0.1.0", "031fa838d710"),
    "read_identifications": ("f1a4d26edc3f",),
    "select_targets": ("43ed57692889",),
    "calibrate_scans": ("0cf281104f33",),
    "trace_mobility": ("3d421b610023",),
}

# Version 2 of the conversion keeps the same peaks, but for Waters' later functions and some traps.
_MISREAD_BY_VERSION_1 = re.compile(r"waters|synapt|xevo|q-tof|vion|select|ion trap|lcq", re.I)


def gives_same_results(stamped_code: str, recipe: Recipe) -> bool:
    """Say whether the code in a stamp is that of the recipe, or known to be as good."""
    if stamped_code == recipe.code:
        return True
    return stamped_code in _CODE_WITH_SAME_RESULTS.get(recipe.step, ())


def has_todays_peaks(product: stored.Product) -> bool:
    """Say whether today's conversion would keep the peaks that this product was made from."""
    version = product.stamps["convert_spectra"]["code"]
    if version == "version 1" and CONVERSION_VERSION == "version 2":
        return not _MISREAD_BY_VERSION_1.search(product.instrument)
    return version == CONVERSION_VERSION


def made_the_conversion(run: str) -> bool:
    """Say whether the MS1 store is of a release whose stamps had no fingerprint or checked sums."""
    source = stored.source_in(stored.conversion(run).stamps, SPECTRA)
    return "identity" not in source and "verified" not in source


def adopt_first_searches(
    databases: Mapping[str, Database], keys: Mapping[str, str], recipe: Recipe
) -> None:
    """Give today's keys to the first release's searches, if they had today's database and settings.

    `databases` and `keys` go by run. That release's records had neither keys nor stamps.
    """
    for batch_path in Path("results/work/searches").glob("[!.]*.json"):
        record_path = SEARCHES / batch_path.stem / RECORD
        if not record_path.exists():
            continue
        record = read_json(record_path)
        if "keys" in record:  # it has been adopted already
            continue

        batch = read_json(batch_path)
        database = Database(batch["fasta"], batch["enzyme"], batch["cysteine"])
        runs = [run for run in batch["runs"] if databases.get(run) == database]
        fasta, _source = local_file(database.fasta)
        if not runs or (fasta.is_file() and checksum(fasta) != record["sha256"]):
            continue
        used = _settings_of_first_search(record_path.parent)
        if used and used.items() <= recipe.values["search"].items():
            steps = stamped(replace(recipe, code="0.1.0"), fasta=record)
            adopted = {"keys": {run: keys[run] for run in runs}, "steps": steps}
            write_json(record | adopted, record_path)


def _settings_of_first_search(folder: Path) -> dict[str, Any]:
    """They are in Snakemake's record of the job or, if that is gone, in the study's provenance."""
    jobs_record = Path(".snakemake/metadata", urlsafe_b64encode(bytes(folder)).decode())
    if jobs_record.exists():
        params = map(literal_eval, read_json(jobs_record)["params"])
        return next((param for param in params if "max_mass" in param), {})
    provenance = Path("results/provenance.json")
    if provenance.exists():
        return read_json(provenance)["configuration"]["search"]
    return {}
