"""From the configuration and the run sheet to the files that each rule needs. Needs no network."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA, is_remote, split_accession
from pepcharge.errors import InputError, nearest
from pepcharge.run_names import run_name
from pepcharge.study.merging import MergedRun, merged_runs
from pepcharge.study.searches import SearchBatch, search_batches
from pepcharge.study.sheet import SIMULATED, Row, read_sheet

_SPECTRA_SUFFIX = re.compile(r"\.(raw|d|mzml|mzmlb|mzxml)(\.gz)?$", re.IGNORECASE)


@dataclass
class Study:
    rows: dict[str, Row] = field(default_factory=dict)
    spectra: dict[str, str] = field(default_factory=dict)
    identifications: dict[str, str] = field(default_factory=dict)  # a store, or a search's folder
    extracted: dict[str, str] = field(default_factory=dict)
    identification_files: dict[str, str] = field(default_factory=dict)  # by key
    downloads: dict[str, dict[str, str]] = field(default_factory=dict)  # location by kind and name
    searches: dict[str, SearchBatch] = field(default_factory=dict)
    merged: dict[str, MergedRun] = field(default_factory=dict)
    not_available: list[str] = field(default_factory=list)  # runs that `extracted_folder` lacks

    def raw_file(self, run: str) -> str:
        """What archives and search engines call the run."""
        return self.rows[run]["raw_file"] or run

    def listings(self, locations: Iterable[str]) -> dict[str, str]:
        accessions = sorted({split_accession(location)[0] for location in locations} - {""})
        return {accession: f"resources/listings/{accession}.json" for accession in accessions}

    def listing_for(self, kind: str, name: str) -> list[str]:
        return list(self.listings([self.downloads[kind][name]]).values())

    def remote_input(self, kind: str, name: str) -> tuple[str, str, str]:
        """The kind, location and run of something to download."""
        return kind, self.downloads[kind][name], "" if kind == FASTA else self.raw_file(name)

    def remote_inputs(self) -> list[tuple[str, str, str]]:
        return [self.remote_input(k, name) for k, names in self.downloads.items() for name in names]

    def beside_identifications(self, key: str) -> list[str]:
        """MaxQuant's tables that state the fixed modifications, where the user has them."""
        path = Path(self.identification_files[key])
        beside = (path.with_name(name) for name in ("summary.txt", "parameters.txt"))
        made_here = path.parts[:2] == ("resources", "simulated")
        return [str(file) for file in beside if file.is_file() and not made_here]

    def extracted_files(self, run: str) -> list[str]:
        folder = Path(self.extracted[run])
        return sorted(str(p) for p in (*folder.glob("*.*"), *folder.glob("raw_properties/*.csv")))


def one_of(names: Iterable[str]) -> str:
    """A wildcard constraint."""
    return "|".join(map(re.escape, names)) or "(?!)"


def key_of(text: str) -> str:
    """A short, safe and stable name for a path or address."""
    label = re.sub(r"[^A-Za-z0-9]+", "_", text.rstrip("/").rpartition("/")[2])[:30]
    return f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def plan_study(
    config: Mapping[str, Any], sheet_schema: Mapping[str, Any], companions: bool = False
) -> Study:
    study = Study(downloads={SPECTRA: {}, IDENTIFICATIONS: {}, FASTA: {}})
    if "runs" not in config:
        if companions:
            return study
        raise InputError(
            "configuration",
            "it names no run sheet",
            "Put 'runs: config/runs.tsv' in config/config.yaml, or start with 'pepcharge init'.",
        )
    sheet = Path(config["runs"]).expanduser()
    rows = read_sheet(sheet, sheet_schema)
    _check_names(config["analysis"], list(rows.values()))
    rows = _selected(rows, config["select"])
    if config["extracted_folder"]:
        rows = _standing_in(rows, config["extracted_folder"], study)
    on_disk = _index_folders(config["archives"]["local_folders"])
    to_search = {}
    for line, row in rows.items():
        run, where = row["run"], f"{sheet}, line {line}"
        study.rows[run] = row
        if row["extracted"]:
            study.extracted[run] = _local(row, "extracted", sheet, where)
            continue
        if row["spectra"] in SIMULATED:
            suffix = ".d" if row["spectra"].endswith(".d") else ".mzML"
            study.spectra[run] = f"resources/simulated/{run}/{run}{suffix}"
            _add_file(study, run, f"resources/simulated/{run}/evidence.txt")
            continue
        if not is_remote(row["spectra"]):
            study.spectra[run] = _local(row, SPECTRA, sheet, where)
        elif (name := _archive_name(row)) in on_disk:
            study.spectra[run] = on_disk[name]
        else:
            study.spectra[run] = _download(study, SPECTRA, run, row["spectra"])
        if is_remote(row["identifications"]):
            _add_file(study, run, _download(study, IDENTIFICATIONS, run, row["identifications"]))
        elif row["identifications"]:
            _add_file(study, run, _local(row, IDENTIFICATIONS, sheet, where))
        else:
            fasta = config["proteomes"].get(row["fasta"], row["fasta"])
            if is_remote(fasta):
                fasta = _download(study, FASTA, key_of(fasta), fasta)
            else:
                fasta = _local(row | {FASTA: fasta}, FASTA, sheet, where)
            to_search[run] = (
                fasta,
                row["enzyme"] or "trypsin",
                row["cysteine"] or "Carbamidomethyl",
            )
    study.searches = search_batches(to_search)
    for key, batch in study.searches.items():
        study.identifications |= dict.fromkeys(batch.runs, f"results/searches/{key}")
    study.merged = merged_runs(list(study.rows.values()), sheet_schema["properties"], sheet)
    return study


def _add_file(study: Study, run: str, path: str) -> None:
    study.identification_files[key_of(path)] = path
    study.identifications[run] = f"results/work/identifications/{key_of(path)}.parquet"


def _download(study: Study, kind: str, name: str, location: str) -> str:
    study.downloads[kind][name] = location
    return f"resources/{kind}/{name}"


def _archive_name(row: Row) -> str:
    accession, name = split_accession(row["spectra"])
    named = name if accession else row["spectra"].partition("#")[0]
    return run_name(named) if _SPECTRA_SUFFIX.search(named) else row["raw_file"] or row["run"]


def _local(row: Row, column: str, sheet: Path, where: str) -> str:
    """Relative to the working folder or, failing that, to the sheet."""
    given = Path(row[column]).expanduser()
    path = next((path for path in (given, sheet.parent / given) if path.exists()), None)
    if path is None:
        if Path("results/runs", row["run"], "csd.tsv").exists():
            return str(given)  # moved away after its extraction; Snakemake says if it is needed
        there = [entry.name for entry in given.parent.iterdir()] if given.parent.is_dir() else []
        hint = f" The nearest in its folder are {nearest(given.name, there)}." if there else ""
        raise InputError(
            where, f"{column} {row[column]!r} does not exist", f"Correct the path.{hint}"
        )
    if column == IDENTIFICATIONS and (path / "evidence.txt").is_file():
        path /= "evidence.txt"
    if re.search(r"[{}]|<\w+>", str(path)):
        raise InputError(where, f"Snakemake cannot take the brackets in {path}", "Rename it.")
    return str(path)


def _folder(text: str) -> Path:
    if not Path(text).expanduser().is_dir():
        raise InputError(
            "configuration", f"the folder {text!r} does not exist", "Correct the path."
        )
    return Path(text).expanduser()


def _index_folders(folders: Iterable[str]) -> dict[str, str]:
    """Spectra that are already on disk, by run name; a vendor's file goes before a conversion."""
    found: dict[str, str] = {}
    for folder in folders:
        for parent, inner, files in os.walk(_folder(folder)):
            inner.sort()
            for name in sorted(
                filter(_SPECTRA_SUFFIX.search, inner + files), key=lambda n: "mz" in n[-8:].lower()
            ):
                found.setdefault(run_name(name), str(Path(parent, name)))
    return found


def _standing_in(rows: dict[int, Row], folder: str, study: Study) -> dict[int, Row]:
    tables = sorted(_folder(folder).rglob("*.csv"))
    homes = {
        run_name(p.parent.name): p.parent
        for p in tables
        if p.stem in ("csd", "extracted_intensity_df")
    }
    names = {line: row["raw_file"] or row["run"] for line, row in rows.items()}
    study.not_available = [rows[line]["run"] for line, name in names.items() if name not in homes]
    if len(study.not_available) == len(rows):
        raise InputError(
            folder,
            "it holds none of the sheet's runs",
            "Each run needs a folder of its name with a csd.csv.",
        )
    return {
        line: rows[line] | {"extracted": str(homes[name])}
        for line, name in names.items()
        if name in homes
    }


def _selected(rows: dict[int, Row], select: Mapping[str, list[Any]]) -> dict[int, Row]:
    wanted = {column: list(map(str, select[f"{column}s"])) for column in ("source", "run")}
    for column, names in wanted.items():
        _check_known(f"select.{column}s", names, {row[column] for row in rows.values()})
    if not any(wanted.values()):
        return rows
    return {
        n: row for n, row in rows.items() if any(row[c] in names for c, names in wanted.items())
    }


def _check_names(analysis: Mapping[str, Any], rows: list[Row]) -> None:
    known = {row["run"] for row in rows} | set(merged_runs(rows, (), "run sheet"))
    _check_known("analysis.representative_runs", analysis["representative_runs"], known)
    _check_known(
        "analysis.batch_pairs", [n for pair in analysis["batch_pairs"] for n in pair], known
    )


def _check_known(key: str, names: Iterable[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                "configuration",
                f"{key} names {name!r}, which is not in the run sheet",
                f"The nearest there are {nearest(name, known)}.",
            )
