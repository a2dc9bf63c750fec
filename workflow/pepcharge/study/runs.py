"""One run of a study: its row of the sheet, and the inputs that the row names."""

import hashlib
import re
from dataclasses import dataclass
from typing import NamedTuple

from pepcharge.archives.locations import IDENTIFICATIONS, Wanted
from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.search.records import Database
from pepcharge.study.sheet import Row

EXTRACTED = "extracted"  # a kind of input, like SPECTRA, IDENTIFICATIONS and FASTA


class LocalInput(NamedTuple):
    """A file or folder on this machine."""

    files: list[str]  # what a rule reads, the main file first
    fingerprint: str  # changes when any of them does
    tables_beside: str  # a digest of the content of all but the first


class MovedInput(NamedTuple):
    """A local file that has been moved away since it was read, as the stored products know it."""

    files: list[str]  # where it was
    fingerprint: str  # the one that it had, so that its going reruns nothing
    sha256: str
    where: str  # the sheet and its line
    cell: str  # its column and the cell's text


class Download(NamedTuple):
    """A file at a URL or in an archive."""

    wanted: Wanted
    name: str  # of the folder under resources/ that will hold it
    fingerprint: str

    @property
    def files(self) -> list[str]:
        """A rule reads the folder, since the file's name is known only once it has been found."""
        return [f"resources/{self.name}"]


class SimulatedInput(NamedTuple):
    """A file that the rule `simulate_run` writes."""

    files: list[str]
    fingerprint: str


Input = LocalInput | MovedInput | Download | SimulatedInput


@dataclass(frozen=True)
class Run:
    """A run as today's sheet describes it."""

    row: Row
    inputs: dict[str, Input]  # by kind; a table of quantities counts as IDENTIFICATIONS
    database: Database | None = None  # for the built-in search

    @property
    def name(self) -> str:
        return self.row["run"]

    @property
    def raw_file(self) -> str:
        return raw_file_of(self.row)

    @property
    def is_extracted(self) -> bool:
        """Whether its CSDs come from a folder that Xu et al.'s program wrote."""
        return EXTRACTED in self.inputs

    @property
    def is_quantified(self) -> bool:
        """Whether its CSDs come from the intensities in its search results."""
        return bool(self.row[QUANTITIES])

    @property
    def identifications_key(self) -> str:
        """The name of its parsed identifications. Runs that share a file share the key."""
        if self.database:
            return key_of(f"search/{self.name}")
        return key_of(self.inputs[IDENTIFICATIONS].files[0])


def raw_file_of(row: Row) -> str:
    """Return what archives and search engines call the run."""
    return row["raw_file"] or row["run"]


def key_of(location: str) -> str:
    """Make a short, safe and stable name for a path or a URL."""
    file_name = location.rstrip("/").rpartition("/")[2]
    label = re.sub(r"[^A-Za-z0-9]+", "_", file_name)[:30]
    return f"{label}-{hashlib.sha256(location.encode()).hexdigest()[:8]}"
