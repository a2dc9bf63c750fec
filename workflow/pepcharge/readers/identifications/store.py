"""The identification table on disk, so that a study's file is parsed once and not once per run."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.rows import COLUMNS, NUMBERS, count_reasons
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, checksum, locked
from pepcharge.support.fingerprint import digest
from pepcharge.support.log import log, log_kept
from pepcharge.support.stamps import stamped

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_ROW_GROUP = 50_000


def store_rows(
    path: Path,
    source: dict[str, Any],
    settings: IdentificationSettings,
    recipe: Mapping[str, Any],
    store: StrPath,
) -> None:
    source = {"origin": source["origin"], "sha256": checksum(path)}
    rows = read_identifications(path, settings)
    _write(rows, source | {"steps": stamped(recipe, identifications=source)}, store)


def store_searched_rows(
    table: Path,
    record: Mapping[str, Any],
    settings: IdentificationSettings,
    recipe: Mapping[str, Any],
    store: StrPath,
) -> None:
    """A run's matches from the built-in search, which may be none."""
    if failure := record.get("failed", {}).get(table.stem):
        raise InputError(*failure)
    if table.read_bytes().count(b"\n") > 1:
        from pepcharge.readers.settings import IdentificationSettings

        rows = read_identifications(table, IdentificationSettings(q_value=settings.q_value))
    else:
        rows = pd.DataFrame(columns=COLUMNS).astype(dict.fromkeys(NUMBERS, float) | {"decoy": bool})
    source = {"format": "built-in search", "origin": record["origin"], "sha256": record["sha256"]}
    _write(rows, source | {"steps": stamped(recipe, record["steps"])}, store)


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
        pq.write_table(table, stream, row_group_size=_ROW_GROUP)


def store_shared_rows(
    link: Path,
    source: dict[str, Any],
    settings: IdentificationSettings,
    recipe: Mapping[str, Any],
    store: StrPath,
) -> None:
    """Which runs share a downloaded file shows only once it is found. The first job to come parses
    it, and leaves the result beside it for the others."""
    shared = link.resolve().with_name(f"{digest([recipe.values, recipe.code])}.parquet")
    with locked(shared):
        if shared.exists():
            log.info(f"Kept the rows that another job read, in {shared.name}.")
        else:
            store_rows(link, source, settings, recipe, shared)
    with atomic(store) as scratch:
        scratch.symlink_to(os.path.relpath(shared, scratch.parent.resolve()))


def stored_rows(store: StrPath, pick: Callable[[list[str], str], str]) -> pd.DataFrame:
    """The rows of the run that `pick` chooses, given the runs and the file they are from."""
    with Path(store).open("rb") as stream:
        metadata = pq.read_schema(stream).metadata
        runs, attributes = json.loads(metadata[b"runs"]), json.loads(metadata[b"attributes"])
        chosen = [("run", "==", pick(runs, attributes["origin"]))] if runs else None
        rows = pq.read_table(stream, filters=chosen).to_pandas()
    rows.attrs = attributes
    return rows
