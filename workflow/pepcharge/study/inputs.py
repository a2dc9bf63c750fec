"""From a row of the run sheet to the run's inputs. This needs no network."""

from pathlib import Path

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
from pepcharge.readers.run_names import run_name
from pepcharge.search.records import Database
from pepcharge.study import locating
from pepcharge.study.folders import SPECTRA_SUFFIX, first_of_namesakes
from pepcharge.study.reuse import cold_storage
from pepcharge.study.runs import (
    EXTRACTED,
    Download,
    Input,
    Run,
    SimulatedInput,
    key_of,
    raw_file_of,
)
from pepcharge.study.settings import StudySettings
from pepcharge.study.sheet import SIMULATED, Row
from pepcharge.support.fingerprint import digest, script_hash


class InputFinder:
    """Finds what the cells of one sheet point to, and gathers warnings on the way."""

    def __init__(self, sheet: Path, settings: StudySettings) -> None:
        self.warnings: list[str] = []
        self._sheet = sheet
        self._proteomes = settings.proteomes
        self._spectra_on_disk = locating.spectra_in(settings.archives.local_folders)

    def run_of(self, row: Row, line: int) -> Run:
        """Return the run of a row. A local input that does not exist raises an InputError."""
        where = f"{self._sheet}, line {line}"
        if row[EXTRACTED]:
            return Run(row, {EXTRACTED: self._find(EXTRACTED, row[EXTRACTED], row, where)})
        if row[QUANTITIES]:
            table = self._find(QUANTITIES, row[QUANTITIES], row, where)
            return Run(row, {IDENTIFICATIONS: table})
        if row[SPECTRA] in SIMULATED:
            return Run(row, _simulated_inputs(row))

        spectra = self._find(SPECTRA, self._location_of_spectra(row), row, where)
        if row[IDENTIFICATIONS]:
            identifications = self._find(IDENTIFICATIONS, row[IDENTIFICATIONS], row, where)
            return Run(row, {SPECTRA: spectra, IDENTIFICATIONS: identifications})

        fasta = self._find(FASTA, self._proteomes.get(row[FASTA], row[FASTA]), row, where)
        database = Database(
            fasta=fasta.files[0],
            enzyme=row["enzyme"] or "trypsin",
            cysteine=row["cysteine"] or "Carbamidomethyl",
            fixed=row["fixed_modifications"],
            variable=row["variable_modifications"],
        )
        return Run(row, {SPECTRA: spectra, FASTA: fasta}, database)

    def _find(self, column: str, location: str, row: Row, where: str) -> Input:
        kind = IDENTIFICATIONS if column == QUANTITIES else column
        if is_remote(location) and kind != EXTRACTED:
            return _download(kind, location, row)
        if not locating.is_there(location, kind, self._sheet):
            places = locating.places(location, self._sheet)
            cell = f"{column} {location!r}"
            moved = cold_storage.moved_input(row["run"], kind, places, where, cell)
            if moved is not None:
                return moved
        path = locating.local_path(location, column, self._sheet, where)
        return locating.local_input(path, kind)

    def _location_of_spectra(self, row: Row) -> str:
        """The row's cell, unless a file in `archives.local_folders` stands in for its download."""
        location = row[SPECTRA]
        if not is_remote(location):
            return location
        namesakes = self._spectra_on_disk.get(_name_in_archive(row))
        if not namesakes:
            return location
        remedy = "Move one away, or give the right one's path in the sheet."
        path = first_of_namesakes(namesakes, remedy)
        if stated_checksums(location) and path.name != file_name_in(location):
            self.warnings.append(f"{path} is used for {location}, and cannot be checked by it.")
        return str(path)


def _download(kind: str, location: str, row: Row) -> Download:
    if kind == FASTA:  # one download serves every run
        wanted = Wanted(kind, location, run="")
        name = f"{kind}/{key_of(location)}"
    else:
        wanted = Wanted(kind, location, run=raw_file_of(row))
        name = f"{kind}/{row['run']}"
    return Download(wanted, name, fingerprint=digest(wanted))


def _simulated_inputs(row: Row) -> dict[str, Input]:
    folder = f"resources/simulated/{row['run']}"
    suffix = ".d" if row[SPECTRA] == "simulated.d" else ".mzML"
    fingerprint = digest([row, script_hash("simulate_run")])
    return {
        SPECTRA: SimulatedInput([f"{folder}/{row['run']}{suffix}"], fingerprint),
        IDENTIFICATIONS: SimulatedInput([f"{folder}/evidence.txt"], fingerprint),
    }


def _name_in_archive(row: Row) -> str:
    """The name of the run whose file would be downloaded."""
    accession, file_name = split_accession(row[SPECTRA])
    if not accession:
        file_name = row[SPECTRA].partition("#")[0]
    if SPECTRA_SUFFIX.search(file_name):
        return run_name(file_name)
    return raw_file_of(row)
