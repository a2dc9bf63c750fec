"""The folders in which the workflow keeps its searches.

Each folder under `SEARCHES` is one search: a `{run}.tsv` for each of its runs, and a `RECORD` of
what they were made from, by which the workflow judges whether they are still current.
"""

import shutil
from pathlib import Path
from typing import NamedTuple

SEARCHES = Path("results/searches")
RECORD = "database.json"


class Database(NamedTuple):
    """What a run is searched against, as the sheet gives it."""

    fasta: str  # a path or an address
    enzyme: str
    cysteine: str  # its fixed modification; blank for none
    fixed: str = ""  # fixed modifications besides that of cysteine
    variable: str = ""  # blank for the usual ones


class SearchBatch(NamedTuple):
    """The runs that share a database. They are one job, because Sage's index cannot be saved."""

    database: Database
    keys: dict[str, str]  # by run, the hash of all that its search depends on


def records() -> list[Path]:
    """Return the record of every search but those in hidden folders, which are being written."""
    return sorted(SEARCHES.glob(f"[!.]*/{RECORD}"))


def forget_superseded(folder: Path) -> None:
    """Remove this search's runs from the other searches, and any search that has no others."""
    table_names = [table.name for table in folder.glob("*.tsv")]
    for record in records():
        other_folder = record.parent
        if other_folder == folder:
            continue
        superseded = [name for name in table_names if (other_folder / name).exists()]
        for name in superseded:
            (other_folder / name).unlink()
        if superseded and not any(other_folder.glob("*.tsv")):
            shutil.rmtree(other_folder)
