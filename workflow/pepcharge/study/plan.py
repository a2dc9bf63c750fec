"""From the configuration and the run sheet to the files that each rule needs. Needs no network."""

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import (
    FASTA,
    IDENTIFICATIONS,
    SPECTRA,
    Wanted,
    file_name_in,
    is_remote,
    split_accession,
    stated_checksums,
)
from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.readers.formats import has_mobility
from pepcharge.readers.run_names import run_name
from pepcharge.search.records import Database, SearchBatch
from pepcharge.study import changes, cold_storage, locating, reuse, stored
from pepcharge.study.folders import SPECTRA_SUFFIX, first_of_namesakes
from pepcharge.study.locating import LocalInput
from pepcharge.study.merging import merged_runs
from pepcharge.study.selection import selected_rows
from pepcharge.study.settings import StudySettings
from pepcharge.study.sheet import SIMULATED, Row, read_sheet
from pepcharge.study.steps import STEPS, declared, lineage
from pepcharge.study.stored import EXTRACTED
from pepcharge.support.errors import InputError
from pepcharge.support.fingerprint import digest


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
        self.inputs: dict[str, dict[str, LocalInput | Wanted]] = {}  # by run and kind
        self.stand_ins: dict[str, Wanted] = {}  # by run: the download that a local file replaces
        self.kept: list[str] = []  # finished runs that have no job, as their input is gone
        self.warnings: list[str] = []
        self._databases: dict[str, Database] = {}
        self._on_disk = locating.spectra_in(settings.archives.local_folders)
        for line, row in self._standing_in(selected_rows(read_sheet(self.sheet), settings)).items():
            self._add_run(row, f"{self.sheet}, line {line}")
        self.merged = merged_runs(self.rows.values(), self.sheet)

        # What still stands of a download, or of a file that has been moved away, has no job, so
        # that no rerun can reach it.
        self.to_convert = [run for run in self.spectra if not self._is_converted(run)]
        self._plan_downloads()
        self._plan_searches()
        self.to_read = list(self._keys_to_read())
        self.traced = [run for run in self.spectra if self._may_use_mobility(run)]
        self.to_trace = [run for run in self.traced if not self._is_traced(run)]
        self._plan_without_missing_inputs()

    def recipe(self, step: str, runs: Iterable[str] | None = None) -> dict[str, Any]:
        """A job's param. Its `key` changes with anything upstream, so the job is stale even if
        the files between are gone."""
        runs = list(runs or self.rows)
        steps = lineage(step)
        reads = sorted({facet for name in steps for facet in STEPS[name].reads})
        inputs = [[self.origins[run].get(facet) for facet in reads] for run in runs]
        key = digest([[self.steps[name] for name in steps], inputs])
        return self.steps[step] | {"key": key} | self._local_files(step, runs[0])

    def search_recipe(self, batch: str) -> dict[str, Any]:
        """A batch's name is already a key of all that it depends on."""
        first_run = next(iter(self.searches[batch].keys))
        return self.steps["search_spectra"] | self._local_files("search_spectra", first_run)

    def _local_files(self, step: str, run: str) -> dict[str, Any]:
        """What the step stamps into its output of the local file that it is the first to read."""
        for kind, given in self.inputs[run].items():
            if stored.READ_BY[kind] == step and isinstance(given, LocalInput):
                known = {"identity": given.identity, "tables_beside": given.tables_beside}
                return {"local_files": {kind: known}}
        return {}

    def with_jobs(self, runs: Iterable[str]) -> list[str]:
        return [run for run in runs if run not in self.kept]

    def users_files(self) -> list[str]:
        """The sheet, and every local file or folder that it names."""
        named = [given for inputs in self.inputs.values() for given in inputs.values()]
        local = [given for given in named if isinstance(given, LocalInput)]
        return [str(self.sheet), *(file for given in local for file in given.files)]

    def raw_file(self, run: str) -> str:
        """What archives and search engines call the run."""
        return self.rows[run]["raw_file"] or run

    def shares_quantities(self, run: str) -> bool:
        """Whether the sheet takes a run of another name from this run's table too."""
        return len(self._names_in_table[self._table_of(run)]) > 1

    @cached_property
    def _names_in_table(self) -> dict[str, set[str]]:
        names: dict[str, set[str]] = {}
        for run in self.quantified:
            names.setdefault(self._table_of(run), set()).add(run_name(self.raw_file(run)))
        return names

    def _table_of(self, run: str) -> str:
        location = self.rows[run][QUANTITIES]
        if is_remote(location):
            return location
        return os.path.realpath(self.result_files[self.identifications[run]][0])

    def first_run_of(self, key: str) -> str:
        return next(run for run, own in self.identifications.items() if own == key)

    def searched_run(self, key: str) -> str:
        """The run whose built-in search this key stands for; blank for a file of results."""
        return run if (run := self.first_run_of(key)) in self._databases else ""

    def _add_run(self, row: Row, where: str) -> None:
        run = row["run"]
        self.rows[run] = row
        self.inputs[run] = {}
        origins = self.origins[run] = {"row": list(row.items()), "raw_file": self.raw_file(run)}
        if row[EXTRACTED]:
            files, origins[EXTRACTED] = self._input(EXTRACTED, row[EXTRACTED], run, where)
            self.extracted[run] = files[0]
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
        self._add_spectra(run, where)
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

    def _add_spectra(self, run: str, where: str) -> None:
        location = self.rows[run][SPECTRA]
        if is_remote(location) and self._archive_name(run) in self._on_disk:
            remedy = "Move one away, or give the right one's path in the sheet."
            path = first_of_namesakes(self._on_disk[self._archive_name(run)], remedy)
            self.stand_ins[run] = Wanted(SPECTRA, location, self.raw_file(run))
            if stated_checksums(location) and path.name != file_name_in(location):
                self.warnings.append(f"{path} is used for {location}, and cannot be checked by it.")
            location = str(path)
        files, self.origins[run][SPECTRA] = self._input(SPECTRA, location, run, where)
        self.spectra[run] = files[0]
        if is_remote(location) and self._is_converted(run):
            # If a local file stood in for the download and is gone, what was made of it stands.
            source = stored.source_in(stored.store(run).stamps, SPECTRA)
            self.origins[run][SPECTRA] = source.get("identity", self.origins[run][SPECTRA])

    def _input(
        self, kind: str, location: str, run: str, where: str, column: str = ""
    ) -> tuple[list[str], Any]:
        """The paths that a rule reads, and what tells them from any others."""
        if is_remote(location) and kind != EXTRACTED:
            name = f"{kind}/{stored.key_of(location) if kind == FASTA else run}"
            wanted = Wanted(kind, location, "" if kind == FASTA else self.raw_file(run))
            self.downloads[name] = self.inputs[run][kind] = wanted
            return [f"resources/{name}"], wanted
        column = column or kind
        given = None
        if not locating.is_there(location, kind, self.sheet):
            places = locating.places(location, self.sheet)
            given = cold_storage.moved_away(run, kind, places, where, f"{column} {location!r}")
        if given is None:
            path = locating.local_path(location, column, self.sheet, where)
            given = locating.present_input(path, kind, where)
        self.inputs[run][kind] = given
        return given.files, given.identity

    def _missing(self, run: str, kind: str) -> LocalInput | None:
        """The run's input of this kind, if it has been moved away."""
        given = self.inputs[run].get(kind)
        return given if isinstance(given, LocalInput) and given.missing else None

    def _add_results(self, run: str, files: list[str], name: str = "") -> None:
        self.identifications[run] = stored.key_of(name or files[0])
        self.result_files[self.identifications[run]] = files

    def _archive_name(self, run: str) -> str:
        accession, name = split_accession(self.rows[run][SPECTRA])
        named = name if accession else self.rows[run][SPECTRA].partition("#")[0]
        return run_name(named) if SPECTRA_SUFFIX.search(named) else self.raw_file(run)

    def _is_costly(self, run: str) -> bool:
        """Whether the run's spectra cannot simply be read again."""
        is_download = isinstance(self.inputs[run].get(SPECTRA), Wanted)
        return is_download or self._missing(run, SPECTRA) is not None

    def _is_converted(self, run: str) -> bool:
        """Never for spectra that are at hand: their job stays, and Snakemake decides."""
        if not self._is_costly(run):
            return False
        return reuse.is_converted(run, self.inputs[run][SPECTRA], self.steps["convert_spectra"])

    def _plan_downloads(self) -> None:
        lacking = [
            name for name, wanted in self.downloads.items() if not reuse.is_fetched(name, wanted)
        ]
        # Raw files that are not to be kept always have a job: only its output is deleted after use.
        dropped = [] if self.settings.archives.keep_raw else list(self.downloads)
        dropped = [name for name in dropped if self.downloads[name].kind == SPECTRA]
        self.to_fetch = list(dict.fromkeys([*lacking, *dropped]))
        # These say of themselves that they are out of date, whatever Snakemake has recorded.
        self.outdated = [f"resources/{name}" for name in lacking]
        for run in filter(self._is_costly, self.to_convert):
            self.outdated.append(str(stored.store_path(run)))

    def _may_use_mobility(self, run: str) -> bool:
        if self.settings.method != "adaptive" or self.rows[run][SPECTRA] == "simulated":
            return False
        if not self._is_costly(run):
            return self.rows[run][SPECTRA] in SIMULATED or has_mobility(self.spectra[run])
        # What a download holds shows only once it is converted. If that was found out by tracing
        # it, the empty result stays an input, since a change of inputs would rerun what follows.
        if run in self.to_convert:
            return True
        return stored.store(run).has_mobility or bool(stored.tracing(run).key)

    def _is_traced(self, run: str) -> bool:
        """Tracing reads the spectra again, so it stands as their conversion does."""
        if run in self.to_convert:
            return False
        if not stored.store(run).has_mobility:
            return True
        if stored.tracing(run).key == self.recipe("trace_mobility", [run])["key"]:
            return True
        return not self._is_to_search(run) and changes.tracing_stands(self._described(run))

    def _is_to_search(self, run: str) -> bool:
        return any(run in batch.keys for batch in self.searches.values())

    def _plan_searches(self) -> None:
        keys = {run: self.recipe("search_spectra", [run])["key"] for run in self._databases}
        converted = {run: own for run, own in self._databases.items() if run not in self.to_convert}
        reuse.adopt_searches(converted, keys, self.steps["search_spectra"])
        for run in self._databases:
            keys[run] = self._key_of_standing_search(run, keys[run])
        databases = {run: self._databases[run] for run in self.with_jobs(self._databases)}
        folders, self.searches = reuse.search_batches(databases, keys)
        for run, folder in folders.items():
            self.origins[run][IDENTIFICATIONS] = keys[run]
            self._add_results(run, [folder], f"search/{run}")

    def _key_of_standing_search(self, run: str, todays_key: str) -> str:
        """A key changes with a copy or an upgrade, which must not cost a file that is gone."""
        search = stored.search(run)
        if search.key in ("", todays_key):
            return todays_key
        if search.spectra:
            same_spectra = search.spectra == self.spectra_digest(run)
        else:  # an earlier release searched, and so it must be the one that converted
            same_spectra = run not in self.to_convert and stored.has_earlier_store(run)
        if same_spectra and changes.search_stands(self._described(run)):
            return search.key
        return todays_key

    def spectra_digest(self, run: str) -> str:
        return digest(self.origins[run][SPECTRA])

    def _keys_to_read(self) -> Iterator[str]:
        """All but those of missing files whose parsed rows stand."""
        runs_by_key = {key: run for run, key in self.identifications.items()}
        for key, run in runs_by_key.items():
            missing = self._missing(run, IDENTIFICATIONS)
            if not (missing and reuse.is_read(key, missing, self.steps["read_identifications"])):
                yield key

    def _plan_without_missing_inputs(self) -> None:
        """Keep the finished results of each run that would need a missing file, or refuse."""
        of_other_code = []
        for name in self.rows:
            if not any(self._missing(name, kind) for kind in self.inputs[name]):
                continue
            run = self._described(name)
            if blocked := cold_storage.blocked_step(run, self._due(name)):
                cold_storage.check_results_stand(run, *blocked)
                self.kept.append(name)
                if cold_storage.is_of_other_code(run):
                    of_other_code.append(name)
        if of_other_code:
            self.warnings.append(cold_storage.other_code_warning(of_other_code))
        if self.kept:
            self.to_convert = self.with_jobs(self.to_convert)
            self.to_trace = self.with_jobs(self.to_trace)
            self._plan_searches()

    def _due(self, run: str) -> list[str]:
        """The steps that read the run's inputs, and whose product is absent or out of date."""
        is_due = {
            "convert_spectra": run in self.to_convert,
            "search_spectra": self._is_to_search(run),
            "read_identifications": self.identifications.get(run) in self.to_read,
            "trace_mobility": run in self.to_trace,
            "import_extracted": run in self.extracted,
        }
        return [step for step, due in is_due.items() if due]

    def _described(self, run: str) -> changes.Run:
        if run in self.extracted:
            steps = ["import_extracted"]
        elif run in self.quantified:
            steps = lineage("sum_quantities")
        else:
            steps = lineage("aggregate_csds")
        if run in self._databases:
            steps.append("search_spectra")
        return changes.Run(
            name=run,
            raw_file=self.raw_file(run),
            inputs=self.inputs[run],
            database=self._databases.get(run),
            steps={step: self.steps[step] for step in steps},
        )

    def _standing_in(self, rows: dict[int, Row]) -> dict[int, Row]:
        """With `extracted_folder`, its runs take the place of the sheet's."""
        if not (folder := self.settings.extracted_folder):
            return rows
        names = {row["raw_file"] or row["run"] for row in rows.values()}
        known = locating.extracted_runs(folder, names)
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
