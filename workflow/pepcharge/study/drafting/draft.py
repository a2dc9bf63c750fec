"""A run sheet from search results, spectra and SDRF tables, with what it took for granted."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from pepcharge.archives.locations import is_remote
from pepcharge.readers.run_names import run_name
from pepcharge.study.drafting.files import Files, sort_files
from pepcharge.study.drafting.result_runs import ResultRun, read_result_runs
from pepcharge.study.drafting.sdrf import sdrf_rows
from pepcharge.study.sheet import Row
from pepcharge.support.errors import InputError

_FIRST_COLUMNS = ("run", "spectra", "identifications", "fasta", "quantities", "raw_file", "source")
# These are in the sheet even if they are blank, for the user to fill in.
_SAMPLE_COLUMNS = ("sample", "replicate", "fraction")

# A run's name becomes a folder's name and a Snakemake wildcard.
_UNSAFE_IN_A_NAME = re.compile(r"[/\\{}<>|\x00-\x1f]|^\.")
_LONGEST_NAME = 120
_LONGEST_PREFIX = 25


@dataclass
class Draft:
    """The sheet's rows, and the lines that `pepcharge init` prints under each of its headings."""

    rows: list[Row] = field(default_factory=list)
    inferred: list[str] = field(default_factory=list)
    unpaired: list[str] = field(default_factory=list)
    to_fill: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)

    @property
    def sheet(self) -> pd.DataFrame:
        """The rows as a table, with the files first, then the samples, then all else."""
        table = pd.DataFrame(self.rows)
        columns = [name for name in _FIRST_COLUMNS if name in table]
        columns += _SAMPLE_COLUMNS
        other_columns = [name for name in table if name not in columns]
        return table.reindex(columns=columns + other_columns).fillna("")


def draft_sheet(paths: Iterable[Path]) -> Draft:
    """Return a sheet with a row for each run in the given files and folders.

    If there are spectra or an SDRF, they name the runs. Otherwise the search results do.
    """
    files = sort_files(paths)
    draft = Draft(passed_over=files.passed_over)
    with_spectra = bool(files.spectra or files.sdrfs)
    results = read_result_runs(files.results, with_spectra, draft.inferred)
    if with_spectra:
        _add_runs_of_spectra(files, results, draft)
    elif results:
        _add_runs_of_quantities(results, draft)
    else:
        raise InputError(files.fasta, "a FASTA alone names no run", "Give the spectra too.")

    _make_names_unique(draft.rows)
    if not files.sdrfs:
        draft.to_fill.append(
            "Optional: sample and replicate, to compare replicates; fraction, to merge."
        )
    return draft


def _add_runs_of_quantities(results: list[ResultRun], draft: Draft) -> None:
    draft.inferred.append(
        "Without spectra, the CSDs come from the MS1 intensities, and are censored: a charge "
        "counts only if it was identified."
    )
    for result in results:
        row = {
            "run": result.name,
            "quantities": str(result.path),
            "raw_file": result.raw_file,
            "source": result.source,
        }
        draft.rows.append(row)


def _add_runs_of_spectra(files: Files, results: list[ResultRun], draft: Draft) -> None:
    if files.sdrfs:
        rows = _rows_of_sdrfs(files, draft)
    else:
        rows = [{"run": name, "spectra": path} for name, path in sorted(files.spectra.items())]
    _add_paired_rows(rows, results, files.fasta, draft)
    if not draft.rows:
        source = f"the results' runs, such as {results[0].name!r}"
        cause = f"none is named like the spectra, such as {rows[0]['run']!r}"
        raise InputError(source, cause, "Rename the spectra.")

    if not results and not files.fasta:
        draft.to_fill.append(
            "Needed: each run's identifications, or a fasta for the built-in search."
        )
    missing = [row for row in draft.rows if not _can_be_found(row["spectra"])]
    if missing:
        draft.to_fill.append(f"Needed: the path or address of the spectra of {len(missing)} runs.")


def _can_be_found(location: str) -> bool:
    return is_remote(location) or Path(location).exists()


def _rows_of_sdrfs(files: Files, draft: Draft) -> list[Row]:
    """Return the SDRFs' rows, with the user's own copy of the spectra wherever one was given."""
    rows = []
    for path in files.sdrfs:
        rows += sdrf_rows(path, draft.inferred)
    draft.inferred.insert(0, f"{len(rows)} data files, described by SDRF.")
    for row in rows:
        if row["run"] in files.spectra:
            row["spectra"] = files.spectra[row["run"]]

    listed = {row["run"] for row in rows}
    for run, spectra in files.spectra.items():
        if run not in listed:
            draft.unpaired.append(f"{spectra} is not in the SDRF")
    return rows


def _add_paired_rows(rows: list[Row], results: list[ResultRun], fasta: str, draft: Draft) -> None:
    """Give each row the search results of its name, or else the FASTA, and add it to the draft."""
    unused: dict[str, list[ResultRun]] = {}
    if len(rows) == len(results) == 1 and not results[0].raw_file:
        # One run's spectra and results that name no run belong together, whatever they are called.
        unused[_pairing_key(rows[0]["run"])] = results
    else:
        for result in results:
            unused.setdefault(_pairing_key(result.name), []).append(result)

    for row in rows:
        row |= {"identifications": "", "fasta": fasta}
        namesakes = unused.pop(_pairing_key(row["run"]), [])
        if namesakes:
            used = namesakes[0]
            row |= {"identifications": str(used.path), "raw_file": used.raw_file}
            for other in namesakes[1:]:
                draft.unpaired.append(f"{other.name} is in {other.path} too; {used.path} is used")
        elif results and not fasta:
            draft.unpaired.append(f"{row['spectra']} has no search results")
            continue
        draft.rows.append(row)

    for namesakes in unused.values():
        draft.unpaired.append(f"{namesakes[0].name} of {namesakes[0].path} has no spectra")


def _pairing_key(name: str) -> str:
    """Return the name without the suffix that engines give to the recalibrated copy they search."""
    return re.sub(r"[_-](un)?calib(rated)?$", "", run_name(name).casefold())


def _make_names_unique(rows: list[Row]) -> None:
    """Make the names safe, and put the source before those that repeat, or a number after."""
    for row in rows:
        row["run"] = _UNSAFE_IN_A_NAME.sub("_", row["run"])[-_LONGEST_NAME:]

    # Some file systems ignore case.
    counts = Counter(row["run"].casefold() for row in rows)
    for row in rows:
        if counts[row["run"].casefold()] > 1:
            row["raw_file"] = row.get("raw_file") or row["run"]
            prefix = re.sub(r"[^\w-]", "_", row.get("source", ""))[:_LONGEST_PREFIX]
            row["run"] = ".".join(part for part in (prefix, row["run"]) if part)

    seen: Counter[str] = Counter()
    for row in rows:
        name = row["run"].casefold()
        seen[name] += 1
        if seen[name] > 1:
            row["run"] += f".{seen[name]}"
