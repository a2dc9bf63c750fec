"""How today's sheet and settings differ from those that a stored product was made with.

A recipe's key says only that something differs, and it also changes with a file's time and with
any edit of the code. Where making a product again is costly or impossible, its stamps are compared
here, one by one.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pepcharge.archives.locations import IDENTIFICATIONS, SPECTRA, Wanted
from pepcharge.search.records import Database
from pepcharge.study import reuse, stored
from pepcharge.study.locating import LocalInput, is_same_place
from pepcharge.study.settings import StudySettings
from pepcharge.study.steps import gives_same_results, lineage
from pepcharge.support.files import checksum
from pepcharge.support.stamps import Stamps, settings_used


class Run(NamedTuple):
    """A run as today's sheet and configuration describe it."""

    name: str
    raw_file: str
    inputs: Mapping[str, LocalInput | Wanted]  # by kind
    database: Database | None  # for the built-in search
    steps: Mapping[str, Mapping[str, Any]]  # those that it goes through, as declared


def search_stands(run: Run) -> bool:
    """Whether the stored search has today's settings and database. Its spectra are not compared."""
    return _stands(run, stored.Made(stored.search(run.name).stamps), ["search_spectra"])


def tracing_stands(run: Run) -> bool:
    """Whether the stored mobility peaks are those of today's targets in today's MS1 store."""
    traced = stored.tracing(run.name).stamps
    store = stored.store(run.name)
    if stored.source_in(traced, SPECTRA) != stored.source_in(store.stamps, SPECTRA):
        return False
    steps = lineage("trace_mobility")
    if run.database:
        steps.append("search_spectra")
    return _stands(run, store._replace(stamps=traced), steps)


def _stands(run: Run, made: stored.Made, steps: list[str]) -> bool:
    for step in steps:
        if step not in made.stamps:
            return False
        if not gives_same_results(made.stamps[step]["code"], run.steps[step]):
            return False
    return not changes_since(run, made, steps)


def changes_since(run: Run, made: stored.Made, steps: Iterable[str]) -> list[str]:
    """What these steps would take differently today, each as a clause. Code does not count."""
    steps = [step for step in steps if made.has_mobility or step != "trace_mobility"]
    changes = _changed_settings(run, made.stamps, steps)
    for kind, given in run.inputs.items():
        source = stored.source_in(made.stamps, kind)
        if stored.READ_BY[kind] in steps and not _is_same_input(run, given, source):
            changes.append(f"its {kind} input is not the one that was read")
    if "convert_spectra" in steps and "convert_spectra" in made.stamps:
        version = run.steps["convert_spectra"]["code"]
        if not reuse.is_right_conversion(made, version):
            changes.append("this version of pepcharge converts such spectra differently")
    if run.database and "search_spectra" in steps:
        searched = made.stamps.get("search_spectra", {}).get("inputs", {})
        for field, value in run.database._asdict().items():
            if field != "fasta" and searched.get(field) != value:
                changes.append(f"the search's {field} setting is now {value!r}")
    for step in ("select_targets", "sum_quantities"):
        raw_file = made.stamps.get(step, {}).get("inputs", {}).get("raw_file", run.raw_file)
        if step in steps and raw_file != run.raw_file:
            changes.append(f"raw_file was changed from {raw_file!r} to {run.raw_file!r}")
    return changes


def _changed_settings(run: Run, stamps: Stamps, steps: list[str]) -> list[str]:
    today = _by_key(settings_used({step: dict(run.steps[step]) for step in steps}))
    # A key that was added since had the effect of its default.
    before = _by_key(StudySettings().model_dump()) | _by_key(settings_used(stamps))
    return [
        f"{key} was changed from {before[key]!r} to {value!r}"
        for key, value in today.items()
        if before[key] != value
    ]


def _by_key(settings: Mapping[str, Any]) -> dict[str, Any]:
    """`{"extraction": {"min_cosine": 1}}` becomes `{"extraction.min_cosine": 1}`."""
    flat: dict[str, Any] = {}
    for name, value in settings.items():
        if isinstance(value, dict):
            flat |= {f"{name}.{key}": inner for key, inner in value.items()}
        else:
            flat[name] = value
    return flat


def _is_same_input(run: Run, given: LocalInput | Wanted, source: Mapping[str, Any]) -> bool:
    if not source:
        return False
    if isinstance(given, Wanted):
        if given.kind == IDENTIFICATIONS and reuse.holds_other(f"{given.kind}/{run.name}", given):
            return False
        return reuse.is_from(source, given)
    if not is_same_place(source["origin"], given.files[0]):
        return False
    if given.missing:
        return source["sha256"] == given.sha256
    if source.get("identity") == given.identity:
        return True
    # A copy has a new time, and so a new identity, but is the same input.
    if source.get("tables_beside", given.tables_beside) != given.tables_beside:
        return False
    return _checksum(Path(given.files[0]).absolute(), given.identity) == source["sha256"]


@cache
def _checksum(path: Path, identity: str) -> str:
    """Taken once for all the runs that share a file, and again if its `identity` changes."""
    return checksum(path)
