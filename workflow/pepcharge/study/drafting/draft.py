"""A run sheet from search results, spectra and SDRF tables, with what it took for granted."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pepcharge.archives.locations import is_remote
from pepcharge.extraction.without_spectra.quantities import check_quantities
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.run_names import run_name
from pepcharge.study.drafting.files import Files, sort_files
from pepcharge.study.drafting.sdrf import sdrf_rows
from pepcharge.study.sheet import Row
from pepcharge.support.errors import InputError

_FIRST = ("run", "spectra", "identifications", "fasta", "quantities", "raw_file", "source")
_TO_DESCRIBE = ("sample", "replicate", "fraction")


@dataclass
class Draft:
    rows: list[Row] = field(default_factory=list)
    inferred: list[str] = field(default_factory=list)
    unpaired: list[str] = field(default_factory=list)
    to_fill: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)

    @property
    def sheet(self) -> pd.DataFrame:
        table = pd.DataFrame(self.rows)
        shown = {*table, *_TO_DESCRIBE}
        order = dict.fromkeys(name for name in (*_FIRST, *_TO_DESCRIBE, *table) if name in shown)
        return table.reindex(columns=list(order)).fillna("")


class _Result(NamedTuple):
    """One run in a file of results."""

    path: Path
    raw_file: str  # as the file calls it; may be blank
    name: str
    source: str


def draft_sheet(paths: Iterable[Path]) -> Draft:
    files = sort_files(paths)
    draft = Draft(passed_over=files.passed_over)
    with_spectra = bool(files.spectra or files.sdrfs)
    results = _read_results(files.results, with_spectra, draft)
    if with_spectra:
        _from_spectra(files, results, draft)
    elif not results:
        raise InputError(files.fasta, "a FASTA alone names no run", "Give the spectra too.")
    else:
        draft.inferred.append(
            "Without spectra, the CSDs come from the MS1 intensities, and are censored: a charge "
            "counts only if it was identified."
        )
        draft.rows = [
            {"run": r.name, "quantities": str(r.path), "raw_file": r.raw_file, "source": r.source}
            for r in results
        ]
    _make_names_unique(draft.rows)
    if not files.sdrfs:
        draft.to_fill.append(
            "Optional: sample and replicate, to compare replicates; fraction, to merge."
        )
    return draft


def _read_results(paths: list[Path], with_spectra: bool, draft: Draft) -> list[_Result]:
    tables = []
    for path in paths:
        rows = read_identifications(path)
        if not with_spectra:
            check_quantities(rows, path)
        elif not rows.attrs["timed"]:
            raise InputError(path, "it states no retention times", "Give it without the spectra.")
        runs, kind = sorted(rows["run"].unique()), rows.attrs["format"].replace("_", " ")
        fixed = rows.attrs["fixed_modifications"]
        draft.inferred.append(
            f"{path.name}: {kind}, {len(runs)} run{'s' * (len(runs) > 1)}"
            f"{f', with fixed {fixed}' * (fixed != 'none')}."
        )
        tables.append((path, kind, runs))
    stems = Counter(_stem(path) for path in paths)
    single = Counter(kind for _, kind, runs in tables if len(runs) == 1)
    results = []
    for path, kind, runs in tables:
        generic = stems[_stem(path)] > 1 or _stem(path) in ("ion", "psm")
        own = path.parent.name if generic else _stem(path)
        if generic and own == "txt":  # MaxQuant's are all in combined/txt
            own = path.parent.parent.parent.name
        source = kind if len(runs) == 1 and single[kind] > 1 else own
        results += [_Result(path, run, run or own, source) for run in runs]
    return results


def _stem(path: Path) -> str:
    return re.sub(r"(\.(ids|pep))?\.\w+$", "", path.name.removesuffix(".gz"))


def _from_spectra(files: Files, results: list[_Result], draft: Draft) -> None:
    rows = [row for path in files.sdrfs for row in sdrf_rows(path, draft.inferred)]
    for row in rows:
        row["spectra"] = files.spectra.get(row["run"], row["spectra"])
    if files.sdrfs:
        draft.inferred.insert(0, f"{len(rows)} data files, described by SDRF.")
        listed = {row["run"] for row in rows}
        draft.unpaired += [
            f"{p} is not in the SDRF" for n, p in files.spectra.items() if n not in listed
        ]
    else:
        rows = [{"run": name, "spectra": path} for name, path in sorted(files.spectra.items())]
    by_name: dict[str, list[_Result]] = {}
    for result in results:
        by_name.setdefault(_pairing_key(result.name), []).append(result)
    if len(rows) == len(results) == 1 and not results[0].raw_file:
        by_name = {_pairing_key(rows[0]["run"]): results}
    for row in rows:
        row |= {"identifications": "", "fasta": files.fasta}
        if found := by_name.pop(_pairing_key(row["run"]), None):
            row |= {"identifications": str(found[0].path), "raw_file": found[0].raw_file}
            draft.unpaired += [
                f"{r.name} is in {r.path} too; {found[0].path} is used" for r in found[1:]
            ]
        elif results and not files.fasta:
            draft.unpaired.append(f"{row['spectra']} has no search results")
            continue
        draft.rows.append(row)
    draft.unpaired += [f"{own[0].name} of {own[0].path} has no spectra" for own in by_name.values()]
    if not draft.rows:
        cause = f"none is named like the spectra, such as {rows[0]['run']!r}"
        raise InputError(
            f"the results' runs, such as {results[0].name!r}", cause, "Rename the spectra."
        )
    if not (results or files.fasta):
        draft.to_fill.append(
            "Needed: each run's identifications, or a fasta for the built-in search."
        )
    if lost := sum(
        not (is_remote(r["spectra"]) or Path(r["spectra"]).exists()) for r in draft.rows
    ):
        draft.to_fill.append(f"Needed: the path or address of the spectra of {lost} runs.")


def _pairing_key(name: str) -> str:
    """Engines name a run after the recalibrated copy that they searched."""
    return re.sub(r"[_-](un)?calib(rated)?$", "", run_name(name).casefold())


def _make_names_unique(rows: list[Row]) -> None:
    for row in rows:
        row["run"] = re.sub(r"[/\\{}<>|\x00-\x1f]|^\.", "_", row["run"])[-120:]
    counts, seen = Counter(row["run"].casefold() for row in rows), Counter[str]()
    for row in rows:
        if counts[row["run"].casefold()] > 1:
            row["raw_file"] = row.get("raw_file") or row["run"]
            prefix = re.sub(r"[^\w-]", "_", row.get("source", ""))[:25]
            row["run"] = ".".join(filter(None, (prefix, row["run"])))
        seen[row["run"].casefold()] += 1
        if (repeat := seen[row["run"].casefold()]) > 1:
            row["run"] += f".{repeat}"
