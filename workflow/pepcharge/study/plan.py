"""A study as its rules see it: the runs, and the files that each one reads. It needs no network."""

import os
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA, Wanted, is_remote
from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.readers.run_names import run_name
from pepcharge.study.inputs import InputFinder
from pepcharge.study.merging import merged_runs
from pepcharge.study.reuse.decision import decide_reuse
from pepcharge.study.runs import EXTRACTED, Download, LocalInput, MovedInput, Run
from pepcharge.study.selection import selected_rows, with_extracted_folders
from pepcharge.study.settings import StudySettings
from pepcharge.study.sheet import read_sheet


class SearchResults(NamedTuple):
    """What one job of `read_identifications` reads."""

    files: list[str]  # the main file first; for the built-in search, the folder of its batch
    fingerprint: str
    searched_run: str = ""  # for the built-in search, the run whose matches are read


class Study:
    """The configuration and the run sheet, checked, with every input found.

    Attributes:
        runs: each selected row's `Run`, by name, in the sheet's order.
        merged: the runs that the analyses see, in which a sample's fractions are one.
        not_available: the names of the sheet's runs that `extracted_folder` lacks.
        reused: what is stored and would be costly to make again, and so gets no job.
        warnings: what the user should be told before any job starts.
    """

    def __init__(self, settings: StudySettings) -> None:
        self.sheet = Path(settings.runs).expanduser()
        selected = selected_rows(read_sheet(self.sheet), settings)
        rows = with_extracted_folders(selected, settings.extracted_folder)
        self.not_available = [row["run"] for line, row in selected.items() if line not in rows]

        finder = InputFinder(self.sheet, settings)
        self.runs = {row["run"]: finder.run_of(row, line) for line, row in rows.items()}
        self.merged = merged_runs(rows.values(), self.sheet)
        self.reused = decide_reuse(list(self.runs.values()), settings)
        self.warnings = finder.warnings + self.reused.warnings

    @cached_property
    def spectra(self) -> dict[str, str]:
        """The path of the spectra, for each run that has them."""
        return self._main_files(SPECTRA)

    @cached_property
    def extracted(self) -> dict[str, str]:
        """The folder of each run that Xu et al.'s program has extracted."""
        return self._main_files(EXTRACTED)

    @cached_property
    def quantified(self) -> list[str]:
        """The runs whose CSDs come from the intensities in their search results."""
        return [name for name, run in self.runs.items() if run.is_quantified]

    @cached_property
    def downloads(self) -> dict[str, Wanted]:
        """Everything that the sheet takes from the network, by its folder under resources/."""
        downloads = {}
        for run in self.runs.values():
            for given in run.inputs.values():
                if isinstance(given, Download):
                    downloads[given.name] = given.wanted
        return downloads

    @cached_property
    def search_results(self) -> dict[str, SearchResults]:
        """The identifications to parse, by `Run.identifications_key`."""
        results = {}
        for name, run in self.runs.items():
            if run.database:
                search = self.reused.searches[name]
                results[run.identifications_key] = SearchResults([search.folder], search.key, name)
            elif IDENTIFICATIONS in run.inputs:
                given = run.inputs[IDENTIFICATIONS]
                results[run.identifications_key] = SearchResults(given.files, given.fingerprint)
        return results

    def fingerprint(self, run: str, kind: str) -> str:
        """Return a text that changes when this input of the run is replaced by another."""
        if kind == SPECTRA:
            return self.reused.spectra_fingerprints[run]
        return self.runs[run].inputs[kind].fingerprint

    def fasta_fingerprint(self, batch: str) -> str:
        """Return the fingerprint of the FASTA that all the runs of a search batch share."""
        first_run = next(iter(self.reused.batches_to_search[batch].keys))
        return self.fingerprint(first_run, FASTA)

    @property
    def runs_needing_tracing(self) -> set[str]:
        """The runs whose readings take a tracing of mobility, whether it is stored or yet to do."""
        return self.reused.runs_needing_tracing

    def remote_spectra(self, name: str) -> list[str]:
        """List the fields of a `Wanted` if the sheet gives a URL or an accession, else none."""
        run = self.runs[name]
        if not is_remote(run.row[SPECTRA]):
            return []
        return list(Wanted(SPECTRA, run.row[SPECTRA], run.raw_file))

    def shares_quantities(self, run: str) -> bool:
        """Say whether the sheet takes a run of another name from this run's table too."""
        return len(self._names_by_table[_table_of(self.runs[run])]) > 1

    def users_files(self) -> list[str]:
        """List the sheet, and every local file or folder that it names."""
        files = [str(self.sheet)]
        for run in self.runs.values():
            for given in run.inputs.values():
                if isinstance(given, LocalInput | MovedInput):
                    files += given.files
        return files

    def _main_files(self, kind: str) -> dict[str, str]:
        return {
            name: run.inputs[kind].files[0] for name, run in self.runs.items() if kind in run.inputs
        }

    @cached_property
    def _names_by_table(self) -> dict[str, set[str]]:
        names: dict[str, set[str]] = {}
        for name in self.quantified:
            run = self.runs[name]
            names.setdefault(_table_of(run), set()).add(run_name(run.raw_file))
        return names


def _table_of(run: Run) -> str:
    """The same text for every run that takes its quantities from the same file."""
    if is_remote(run.row[QUANTITIES]):
        return run.row[QUANTITIES]
    return os.path.realpath(run.inputs[IDENTIFICATIONS].files[0])
