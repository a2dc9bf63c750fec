"""How today's sheet and settings differ from those that a stored product was made with.

A rule's params say only that something differs, and they also change with a file's time and with
any edit of the code. Here a product's stamps are compared one by one, and each change is named.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import IDENTIFICATIONS
from pepcharge.extraction.recipes import recipe_for
from pepcharge.study.locating import is_same_place
from pepcharge.study.reuse import downloads, earlier_releases, stored
from pepcharge.study.runs import Download, Input, LocalInput, MovedInput, Run
from pepcharge.study.settings import StudySettings
from pepcharge.support.files import checksum
from pepcharge.support.stamps import Stamps, settings_used

_STEPS_WITH_SPECTRA = (
    "convert_spectra",
    "search_spectra",
    "read_identifications",
    "select_targets",
    "calibrate_scans",
    "trace_mobility",
    "extract_readings",
    "aggregate_csds",
)


def steps_of(run: Run) -> list[str]:
    """List the steps that a run may go through, in order."""
    if run.is_extracted:
        return ["import_extracted"]
    if run.is_quantified:
        return ["read_identifications", "sum_quantities"]
    return [step for step in _STEPS_WITH_SPECTRA if run.database or step != "search_spectra"]


def steps_behind(product_step: str, run: Run) -> list[str]:
    """List the steps whose stamps the product of a step that reads an input depends on."""
    if product_step != "trace_mobility":
        return [product_step]
    steps = steps_of(run)
    return steps[: steps.index("trace_mobility") + 1]


def is_current(
    product: stored.Product, steps: Sequence[str], run: Run, settings: StudySettings
) -> bool:
    """Say whether these steps would give the same today as they gave for the product."""
    for step in steps:
        if step not in product.stamps:
            return False
        stamped_code = product.stamps[step]["code"]
        if not earlier_releases.gives_same_results(stamped_code, recipe_for(step, settings)):
            return False
    return not changes_since(product, steps, run, settings)


def changes_since(
    product: stored.Product, steps: Sequence[str], run: Run, settings: StudySettings
) -> list[str]:
    """Name, each in a clause, what these steps would take differently today, code aside."""
    if not product.has_mobility:
        steps = [step for step in steps if step != "trace_mobility"]
    stamps = product.stamps
    changes = _changed_settings(stamps, steps, settings)

    for kind, given in run.inputs.items():
        is_read = stored.FIRST_READ_BY[kind] in steps
        if is_read and not _is_same_input(given, stored.source_in(stamps, kind)):
            changes.append(f"its {kind} input is not the one that was read")

    is_converted = "convert_spectra" in steps and "convert_spectra" in stamps
    if is_converted and not earlier_releases.has_todays_peaks(product):
        changes.append("this version of pepcharge converts such spectra differently")

    if run.database and "search_spectra" in steps:
        searched_with = _inputs_of(stamps, "search_spectra")
        for field, value in run.database._asdict().items():
            if field != "fasta" and searched_with.get(field) != value:
                changes.append(f"the search's {field} setting is now {value!r}")

    for step in ("select_targets", "sum_quantities"):
        raw_file = _inputs_of(stamps, step).get("raw_file", run.raw_file)
        if step in steps and raw_file != run.raw_file:
            changes.append(f"raw_file was changed from {raw_file!r} to {run.raw_file!r}")
    return changes


def _inputs_of(stamps: Stamps, step: str) -> dict[str, Any]:
    return stamps.get(step, {}).get("inputs", {})


def _changed_settings(stamps: Stamps, steps: Sequence[str], settings: StudySettings) -> list[str]:
    today: dict[str, Any] = {}
    for step in steps:
        today |= _by_dotted_key(recipe_for(step, settings).values)
    # A key that was added since had the effect of its default.
    before = _by_dotted_key(StudySettings().model_dump()) | _by_dotted_key(settings_used(stamps))
    return [
        f"{key} was changed from {before[key]!r} to {value!r}"
        for key, value in today.items()
        if before[key] != value
    ]


def _by_dotted_key(settings: Mapping[str, Any]) -> dict[str, Any]:
    """`{"extraction": {"min_cosine": 1}}` becomes `{"extraction.min_cosine": 1}`."""
    flat: dict[str, Any] = {}
    for name, value in settings.items():
        if isinstance(value, dict):
            flat |= {f"{name}.{key}": inner for key, inner in value.items()}
        else:
            flat[name] = value
    return flat


def _is_same_input(given: Input, source: Mapping[str, Any]) -> bool:
    """Compare today's input with the `source` that a stamp describes."""
    if not source:
        return False
    if isinstance(given, Download):
        # A stamp names the file of identifications but not the cell, which its folder does.
        if given.wanted.kind == IDENTIFICATIONS and downloads.holds_another_file(given):
            return False
        return downloads.is_from(source, given.wanted)
    if not is_same_place(source["origin"], given.files[0]):
        return False
    if isinstance(given, MovedInput):
        return source["sha256"] == given.sha256
    if source.get("identity") == given.fingerprint:
        return True
    return isinstance(given, LocalInput) and _is_a_copy(given, source)


def _is_a_copy(given: LocalInput, source: Mapping[str, Any]) -> bool:
    """A copy has a new time, and so a new fingerprint, but is the same input."""
    if source.get("tables_beside", given.tables_beside) != given.tables_beside:
        return False
    return _checksum(Path(given.files[0]).absolute(), given.fingerprint) == source["sha256"]


@cache
def _checksum(path: Path, fingerprint: str) -> str:
    """It is taken once for all the runs that share a file, and again if its fingerprint changes."""
    return checksum(path)
