"""The rows of the sheet that the configuration asks for."""

from collections.abc import Iterable

from pepcharge.study.merging import merged_runs
from pepcharge.study.settings import StudySettings
from pepcharge.study.sheet import Row
from pepcharge.support.errors import InputError, closest_names


def selected_rows(rows: dict[int, Row], settings: StudySettings) -> dict[int, Row]:
    known = {row["run"] for row in rows.values()} | set(merged_runs(rows.values(), settings.runs))
    _check_known("analysis.representative_runs", settings.analysis.representative_runs, known)
    for pair in settings.analysis.batch_pairs:
        _check_known("analysis.batch_pairs", pair, known)
    wanted = {"source": list(map(str, settings.select.sources)), "run": settings.select.runs}
    for column, names in wanted.items():
        _check_known(f"select.{column}s", names, {row[column] for row in rows.values()})
    if not any(wanted.values()):
        return rows
    return {
        n: row for n, row in rows.items() if any(row[c] in names for c, names in wanted.items())
    }


def _check_known(key: str, names: Iterable[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                "configuration",
                f"{key} names {name!r}, which is not in the run sheet",
                f"The nearest there are {closest_names(name, known)}.",
            )
