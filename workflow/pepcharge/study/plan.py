"""From the configuration and the run sheet to the files that each rule needs. Needs no network."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import (
    FASTA,
    IDENTIFICATIONS,
    SPECTRA,
    Wanted,
    is_remote,
    split_accession,
)
from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.readers.formats import has_mobility
from pepcharge.readers.run_names import run_name
from pepcharge.search.records import Database, SearchBatch
from pepcharge.study import locating, reuse
from pepcharge.study.merging import merged_runs
from pepcharge.study.selection import selected_rows
from pepcharge.study.settings import StudySettings
from pepcharge.study.sheet import SIMULATED, Row, read_sheet
from pepcharge.study.steps import STEPS, declared, lineage
from pepcharge.support.errors import InputError
from pepcharge.support.fingerprint import digest, file_identity


class Study:
    def __init__(self, settings: StudySettings) -> None:
        self.settings, self.sheet = settings, Path(settings.runs).expanduser()
        self.steps = {name: declared(name, settings) for name in STEPS}
        self.rows: dict[str, Row] = {}
        self.origins: dict[str, dict[str, Any]] = {}  # by run: what tells each input from another
        self.spectra: dict[str, str] = {}
        self.extracted: dict[str, str] = {}
        self.quantified: list[str] = []
        self.identifications: dict[str, str] = {}  # by run: the key of its search results
        self.result_files: dict[str, list[str]] = {}  # by that key
        self.downloads: dict[str, Wanted] = {}  # by folder under resources/
        self.searches: dict[str, SearchBatch] = {}  # those still to do
        self.not_available: list[str] = []  # runs that `extracted_folder` lacks
        self._databases: dict[str, Database] = {}
        self._on_disk = locating.spectra_in(settings.archives.local_folders)
        for line, row in self._standing_in(selected_rows(read_sheet(self.sheet), settings)).items():
            self._add_run(row, f"{self.sheet}, line {line}")
        self.merged = merged_runs(self.rows.values(), self.sheet)
        # What cost a download and still stands has no job, so that no rerun can reach it.
        self.to_convert = [run for run in self.spectra if not self._is_converted(run)]
        self.to_fetch = [
            name
            for name, wanted in self.downloads.items()
            if not reuse.is_fetched(name, wanted, settings.archives.keep_raw)
        ]
        self._plan_searches()
        self.traced = [run for run in self.spectra if self._may_use_mobility(run)]
        self.to_trace = [run for run in self.traced if not self._is_traced(run)]

    def recipe(self, step: str, runs: Iterable[str] | None = None) -> dict[str, Any]:
        """A job's param. Its `key` changes with anything upstream, so the job is stale even if
        the files between are gone."""
        steps = lineage(step)
        reads = sorted({facet for name in steps for facet in STEPS[name].reads})
        inputs = [[self.origins[run].get(facet) for facet in reads] for run in runs or self.rows]
        return self.steps[step] | {"key": digest([[self.steps[name] for name in steps], inputs])}

    def raw_file(self, run: str) -> str:
        """What archives and search engines call the run."""
        return self.rows[run]["raw_file"] or run

    def first_run_of(self, key: str) -> str:
        return next(run for run, own in self.identifications.items() if own == key)

    def searched_run(self, key: str) -> str:
        """The run whose built-in search this key stands for; blank for a file of results."""
        return run if (run := self.first_run_of(key)) in self._databases else ""

    def _add_run(self, row: Row, where: str) -> None:
        run = row["run"]
        self.rows[run] = row
        origins = self.origins[run] = {"row": list(row.items()), "raw_file": self.raw_file(run)}
        if row["extracted"]:
            folder = locating.local_path(row["extracted"], "extracted", self.sheet, where)
            self.extracted[run] = str(folder)
            origins["extracted"] = file_identity(*locating.extracted_files(folder))
            return
        if row[QUANTITIES]:
            files, origins[IDENTIFICATIONS] = self._input(
                IDENTIFICATIONS, row[QUANTITIES], run, where, QUANTITIES
            )
            self.quantified.append(run)
            self._add_results(run, files)
            return
        if row[SPECTRA] in SIMULATED:
            suffix = ".d" if row[SPECTRA].endswith(".d") else ".mzML"
            self.spectra[run] = f"resources/simulated/{run}/{run}{suffix}"
            origins[SPECTRA] = origins[IDENTIFICATIONS] = [row, self.steps["simulate_run"]]
            self._add_results(run, [f"resources/simulated/{run}/evidence.txt"])
            return
        location = row[SPECTRA]
        if is_remote(location):
            location = self._on_disk.get(self._archive_name(run), location)
        (self.spectra[run],), origins[SPECTRA] = self._input(SPECTRA, location, run, where)
        if row[IDENTIFICATIONS]:
            files, origins[IDENTIFICATIONS] = self._input(
                IDENTIFICATIONS, row[IDENTIFICATIONS], run, where
            )
            self._add_results(run, files)
        else:
            location = self.settings.proteomes.get(row[FASTA], row[FASTA])
            (fasta,), origin = self._input(FASTA, location, run, where)
            database = Database(
                fasta,
                row["enzyme"] or "trypsin",
                row["cysteine"] or "Carbamidomethyl",
                row["fixed_modifications"],
                row["variable_modifications"],
            )
            self._databases[run], origins["database"] = database, [database, origin]

    def _input(
        self, kind: str, location: str, run: str, where: str, column: str = ""
    ) -> tuple[list[str], Any]:
        """The paths that a rule reads, and what tells them from any others."""
        if is_remote(location):
            name = f"{kind}/{_key_of(location) if kind == FASTA else run}"
            self.downloads[name] = Wanted(
                kind, location, "" if kind == FASTA else self.raw_file(run)
            )
            return [f"resources/{name}"], self.downloads[name]
        path = locating.local_path(location, column or kind, self.sheet, where)
        files = locating.with_tables_beside(path) if kind == IDENTIFICATIONS else [str(path)]
        return files, file_identity(*files)

    def _add_results(self, run: str, files: list[str], name: str = "") -> None:
        self.identifications[run] = _key_of(name or files[0])
        self.result_files[self.identifications[run]] = files

    def _archive_name(self, run: str) -> str:
        accession, name = split_accession(self.rows[run][SPECTRA])
        named = name if accession else self.rows[run][SPECTRA].partition("#")[0]
        return run_name(named) if locating.SPECTRA_SUFFIX.search(named) else self.raw_file(run)

    def _is_converted(self, run: str) -> bool:
        wanted = self.downloads.get(f"{SPECTRA}/{run}")
        return bool(wanted and reuse.is_converted(run, wanted, self.steps["convert_spectra"]))

    def _may_use_mobility(self, run: str) -> bool:
        if self.settings.method != "adaptive" or self.rows[run][SPECTRA] == "simulated":
            return False
        if self.spectra[run] != f"resources/{SPECTRA}/{run}":
            return self.rows[run][SPECTRA] in SIMULATED or has_mobility(self.spectra[run])
        # What a download holds shows only once it is converted. If that was found out by tracing
        # it, the empty result stays an input, since a change of inputs would rerun what follows.
        return (
            run in self.to_convert or reuse.has_mobility(run) or reuse.traced_key(run) is not None
        )

    def _is_traced(self, run: str) -> bool:
        """Tracing reads the spectra again, so for a download it stands as its conversion does."""
        if run in self.to_convert:
            return False
        key = self.recipe("trace_mobility", [run])["key"]
        return not reuse.has_mobility(run) or reuse.traced_key(run) == key

    def _plan_searches(self) -> None:
        keys = {run: self.recipe("search_spectra", [run])["key"] for run in self._databases}
        converted = {run: own for run, own in self._databases.items() if run not in self.to_convert}
        reuse.adopt_searches(converted, keys, self.steps["search_spectra"])
        folders, self.searches = reuse.search_batches(self._databases, keys)
        for run, folder in folders.items():
            self.origins[run][IDENTIFICATIONS] = keys[run]
            self._add_results(run, [folder], f"search/{run}")

    def _standing_in(self, rows: dict[int, Row]) -> dict[int, Row]:
        """With `extracted_folder`, its runs take the place of the sheet's."""
        if not (folder := self.settings.extracted_folder):
            return rows
        known = locating.extracted_runs(folder)
        homes = {line: known.get(row["raw_file"] or row["run"]) for line, row in rows.items()}
        self.not_available = [rows[line]["run"] for line, home in homes.items() if not home]
        if not any(homes.values()):
            remedy = "Each run needs a folder of its name with a csd.csv."
            raise InputError(folder, "it holds none of the sheet's runs", remedy)
        return {
            line: rows[line] | {"extracted": str(home), QUANTITIES: ""}
            for line, home in homes.items()
            if home
        }


def _key_of(text: str) -> str:
    """A short, safe and stable name for a path or address."""
    label = re.sub(r"[^A-Za-z0-9]+", "_", text.rstrip("/").rpartition("/")[2])[:30]
    return f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
