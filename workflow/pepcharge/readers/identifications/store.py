"""Keeping the identification table on disk, so that a file of many runs is parsed only once.

A `store` is a Parquet file of the table, sorted by run so that one run can be read alone. Its
metadata has the `runs`, and the `attributes`: the table's `attrs`, and where it came from.
"""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.rows import COLUMNS, FLOAT_COLUMNS, count_reasons
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, checksum, locked
from pepcharge.support.fingerprint import digest
from pepcharge.support.log import log, log_kept
from pepcharge.support.stamps import Recipe, stamped

_ROWS_PER_GROUP = 50_000  # reading a run skips the groups that hold none of its rows


def store_rows(
    path: Path,
    source: dict[str, Any],
    settings: IdentificationSettings,
    recipe: Recipe,
    store: StrPath,
) -> None:
    """Read the search results at `path`, and write them to `store`.

    `source` has the file's `origin`: its path, or the address that it was downloaded from.
    """
    source = {"origin": source["origin"], "sha256": checksum(path)}
    rows = read_identifications(path, settings)
    _write(rows, source | {"steps": stamped(recipe, identifications=source)}, store)


def store_shared_rows(
    link: Path,
    source: dict[str, Any],
    settings: IdentificationSettings,
    recipe: Recipe,
    store: StrPath,
) -> None:
    """Do as `store_rows` for a `link` to a downloaded file, which other runs may share.

    Which runs share a file shows only once it is found. The first job to come parses it and leaves
    the result beside it, and every job's `store` is a link to that result.
    """
    shared_name = digest([recipe.values, recipe.code])
    shared = link.resolve().with_name(f"{shared_name}.parquet")
    with locked(shared):
        if shared.exists():
            log.info(f"Kept the rows that another job read, in {shared.name}.")
        else:
            store_rows(link, source, settings, recipe, shared)
    with atomic(store) as scratch:
        scratch.symlink_to(os.path.relpath(shared, scratch.parent.resolve()))


def store_searched_rows(
    table: Path,
    record: Mapping[str, Any],
    settings: IdentificationSettings,
    recipe: Recipe,
    store: StrPath,
) -> None:
    """Write a run's matches from the built-in search, which may be none, to `store`.

    `record` is that of the search's folder. If it says that the run failed, its error is raised.
    """
    run = table.stem
    failures = record.get("failed", {})
    if run in failures:
        error_source, cause, remedy = failures[run]
        raise InputError(error_source, cause, remedy)
    has_matches = table.read_bytes().count(b"\n") > 1  # the first line is the header
    if has_matches:
        # The search writes out its fixed modifications, so those of the settings do not apply.
        rows = read_identifications(table, IdentificationSettings(q_value=settings.q_value))
    else:
        rows = _table_without_rows()
    source = {"format": "built-in search", "origin": record["origin"], "sha256": record["sha256"]}
    _write(rows, source | {"steps": stamped(recipe, record["steps"])}, store)


def _table_without_rows() -> pd.DataFrame:
    types = dict.fromkeys(["charge", *FLOAT_COLUMNS], float) | {"decoy": bool}
    return pd.DataFrame(columns=COLUMNS).astype(types)


def _write(rows: pd.DataFrame, source: dict[str, Any], store: StrPath) -> None:
    log_kept("rows", len(rows), count_reasons(rows["left_out"]))
    attributes = rows.attrs | source
    rows = rows[COLUMNS].sort_values("run", kind="stable")
    metadata = {
        "attributes": json.dumps(attributes),
        "runs": json.dumps(list(rows["run"].unique())),
    }
    table = pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata(metadata)
    with atomic(store) as scratch, scratch.open("wb") as stream:
        pq.write_table(table, stream, row_group_size=_ROWS_PER_GROUP)


def stored_rows(store: StrPath, pick: Callable[[list[str], str], str]) -> pd.DataFrame:
    """Return the rows of one run, with the stored attributes as their `attrs`.

    `pick` is given the names of the runs and the file that they are from, and returns one name.
    """
    with Path(store).open("rb") as stream:
        metadata = pq.read_schema(stream).metadata
        runs = json.loads(metadata[b"runs"])
        attributes = json.loads(metadata[b"attributes"])
        filters = None
        if runs:
            filters = [("run", "==", pick(runs, attributes["origin"]))]
        rows = pq.read_table(stream, filters=filters).to_pandas()
    rows.attrs = attributes
    return rows
