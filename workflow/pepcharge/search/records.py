"""A folder of searched runs: `{run}.tsv` for each, and a record of what each was made from."""

import shutil
from pathlib import Path
from typing import NamedTuple

SEARCHES, RECORD = Path("results/searches"), "database.json"


class Database(NamedTuple):
    fasta: str
    enzyme: str
    cysteine: str
    fixed: str = ""  # modifications besides that of cysteine
    variable: str = ""  # blank for the usual ones


class SearchBatch(NamedTuple):
    """Sage's index cannot be saved, so runs that share a database are one job."""

    database: Database
    keys: dict[str, str]  # of each run's recipe


def records() -> list[Path]:
    return sorted(SEARCHES.glob(f"[!.]*/{RECORD}"))


def forget_superseded(folder: Path) -> None:
    """Remove what other folders hold of the runs that this one has."""
    for other in (record.parent for record in records() if record.parent != folder):
        stale = [other / t.name for t in folder.glob("*.tsv") if (other / t.name).exists()]
        for table in stale:
            table.unlink()
        if stale and not any(other.glob("*.tsv")):
            shutil.rmtree(other)
