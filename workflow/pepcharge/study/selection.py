"""The rows of the sheet that the configuration asks for."""

from collections.abc import Iterable

from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.study.locating import extracted_runs
from pepcharge.study.merging import merged_runs
from pepcharge.study.runs import EXTRACTED, raw_file_of
from pepcharge.study.settings import StudySettings
from pepcharge.study.sheet import Row
from pepcharge.support.errors import InputError, closest_names


def selected_rows(rows: dict[int, Row], settings: StudySettings) -> dict[int, Row]:
    """Keep the rows that the section `select` names, or all if it names none.

    The rows go by their line in the sheet. Every run or source that the configuration names, for
    whatever purpose, must be in the sheet.
    """
    runs = {row["run"] for row in rows.values()}
    sources = {row["source"] for row in rows.values()}
    merged = set(merged_runs(rows.values(), settings.runs))

    analysis = settings.analysis
    _check_known("analysis.representative_runs", analysis.representative_runs, runs | merged)
    for pair in analysis.batch_pairs:
        _check_known("analysis.batch_pairs", pair, runs | merged)

    wanted_sources = [str(source) for source in settings.select.sources]
    wanted_runs = settings.select.runs
    _check_known("select.sources", wanted_sources, sources)
    _check_known("select.runs", wanted_runs, runs)
    if not wanted_sources and not wanted_runs:
        return rows
    return {
        line: row
        for line, row in rows.items()
        if row["source"] in wanted_sources or row["run"] in wanted_runs
    }


def with_extracted_folders(rows: dict[int, Row], extracted_folder: str) -> dict[int, Row]:
    """Point each row to its run under `extracted_folder`, and drop the rows that it lacks.

    If the configuration names no such folder, the rows stay as they are.
    """
    if not extracted_folder:
        return rows
    folders = extracted_runs(extracted_folder, {raw_file_of(row) for row in rows.values()})
    if not folders:
        remedy = "Each run needs a folder of its name with a csd.csv."
        raise InputError(extracted_folder, "it holds none of the sheet's runs", remedy)
    return {
        line: row | {EXTRACTED: str(folders[raw_file_of(row)]), QUANTITIES: ""}
        for line, row in rows.items()
        if raw_file_of(row) in folders
    }


def _check_known(key: str, names: Iterable[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                "configuration",
                f"{key} names {name!r}, which is not in the run sheet",
                f"The nearest there are {closest_names(name, known)}.",
            )
