"""The identification table on disk, so that a study's file is parsed once and not once per run."""

import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pepcharge.files import StrPath, atomic, checksum, locked, read_json
from pepcharge.parameters import IdentificationParameters
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.rows import COLUMNS

_ROW_GROUP = 50_000


def store_rows(
    path: StrPath, origin: str, parameters: IdentificationParameters, store: StrPath
) -> None:
    rows = read_identifications(path, parameters)[COLUMNS].sort_values("run", kind="stable")
    attributes = rows.attrs | {"origin": origin, "sha256": checksum(path)}
    metadata = {
        "attributes": json.dumps(attributes),
        "runs": json.dumps(list(rows["run"].unique())),
    }
    table = pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata(metadata)
    with atomic(store) as scratch, scratch.open("wb") as stream:
        pq.write_table(table, stream, row_group_size=_ROW_GROUP)


def store_shared_rows(
    link: Path, origin: str, parameters: IdentificationParameters, code: str, store: StrPath
) -> None:
    """Which runs share a downloaded file shows only once it is found. The first job to come parses
    it, and leaves the result beside it for the others."""
    key = hashlib.sha256(f"{asdict(parameters)}{code}".encode()).hexdigest()[:12]
    shared = link.resolve().with_name(f"{key}.parquet")
    with locked(shared):
        if not shared.exists():
            store_rows(link, origin, parameters, shared)
    with atomic(store) as scratch:
        scratch.symlink_to(os.path.relpath(shared, scratch.parent.resolve()))


def stored_runs(store: StrPath) -> tuple[list[str], str]:
    """The runs in a store, and the file that they came from."""
    with Path(store).open("rb") as stream:
        metadata = pq.read_schema(stream).metadata
    return json.loads(metadata[b"runs"]), json.loads(metadata[b"attributes"])["origin"]


def stored_rows(store: StrPath, run: str) -> pd.DataFrame:
    with Path(store).open("rb") as stream:
        table = pq.read_table(stream, filters=[("run", "==", run)])
    rows = table.to_pandas()
    rows.attrs = json.loads(table.schema.metadata[b"attributes"])
    return rows


def searched_rows(folder: StrPath, run: str, q_value: float) -> pd.DataFrame:
    """A run's matches from the built-in search, which may be none."""
    path = Path(folder, f"{run}.tsv")
    with path.open() as lines:
        empty = sum(1 for _ in lines) < 2
    if empty:
        rows = pd.DataFrame(columns=COLUMNS).astype(
            dict.fromkeys(COLUMNS[2:-3], float) | {"decoy": bool}
        )
    else:
        rows = read_identifications(path, IdentificationParameters(q_value))
    rows.attrs |= {"format": "built-in search", **read_json(Path(folder, "database.json"))}
    return rows
