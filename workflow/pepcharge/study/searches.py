"""Which runs are searched together.

Sage's index cannot be saved, so runs that share a database are one job. Runs added later form a
batch of their own, which leaves the earlier ones, and all that follows from them, untouched.
"""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pepcharge.files import read_json, write_json

_RECORDS = Path("results/work/searches")


class SearchBatch(NamedTuple):
    fasta: str
    enzyme: str
    cysteine: str
    runs: list[str]

    @property
    def key(self) -> str:
        return hashlib.sha256(repr(tuple(self)).encode()).hexdigest()[:10]


def record_batch(batch: SearchBatch) -> None:
    write_json(batch._asdict(), _RECORDS / f"{batch.key}.json")


def search_batches(databases: Mapping[str, tuple[str, str, str]]) -> dict[str, SearchBatch]:
    """`databases` gives each run's fasta, enzyme and cysteine."""
    waiting, batches = dict(databases), []
    recorded = [SearchBatch(**read_json(path)) for path in sorted(_RECORDS.glob("[!.]*.json"))]
    for batch in sorted(recorded, key=lambda batch: -len(batch.runs)):
        if all(waiting.get(run) == batch[:3] for run in batch.runs):
            batches.append(batch)
            waiting = {run: database for run, database in waiting.items() if run not in batch.runs}
    for database in dict.fromkeys(waiting.values()):
        batches.append(SearchBatch(*database, sorted(r for r in waiting if waiting[r] == database)))
    return {batch.key: batch for batch in batches}
