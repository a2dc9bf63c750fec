"""Runs whose input files have been moved away since they were read.

Such a run goes on from what is stored of the missing file: its MS1 store, its search, or the
parsed identifications. Where that is gone or out of date, the run's finished results are kept as
they are, provided that nothing but pepcharge's code has changed since. Any other change needs the
file, and is refused by name.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA
from pepcharge.extraction.recipes import recipe_for
from pepcharge.study.locating import is_same_place
from pepcharge.study.reuse import stored
from pepcharge.study.reuse.changes import changes_since, steps_behind, steps_of
from pepcharge.study.runs import EXTRACTED, LocalInput, MovedInput, Run, key_of
from pepcharge.study.settings import StudySettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import read_json, write_json

_LAST_READ = Path(".snakemake/inputs_read.json")
_MOST_ITEMS_LISTED = 3


class _ReadingStep(NamedTuple):
    reads: tuple[str, ...]  # kinds of input
    product: str  # as a message speaks of it


_READING_STEPS = {
    "convert_spectra": _ReadingStep((SPECTRA,), "its stored conversion"),
    "search_spectra": _ReadingStep((SPECTRA, FASTA), "its stored search"),
    "read_identifications": _ReadingStep(
        (IDENTIFICATIONS,), "the stored reading of its identifications"
    ),
    "trace_mobility": _ReadingStep((SPECTRA,), "its stored tracing of ion mobility"),
    "import_extracted": _ReadingStep((EXTRACTED,), "its stored import"),
}


class Blocked(NamedTuple):
    """A step that would have to run, and the missing input that it would read."""

    step: str
    missing: MovedInput


def moved_input(
    run: str, kind: str, places: list[Path], where: str, cell: str
) -> MovedInput | None:
    """Describe a missing input by the run's stored products; None if none was made from it.

    It was at one of the `places`. `where` and `cell` say, for messages, what names it in the sheet.
    """
    sources = _sources_at(run, kind, places)
    last_read = _last_read()
    for source in sources:
        if last_read.get(source["origin"], source["sha256"]) == source["sha256"]:
            fingerprint = source.get("identity", source["sha256"])
            place = source["origin"]
            if kind == EXTRACTED:  # the input is a folder, and its origin the main table in it
                place = str(Path(place).parent)
            return MovedInput([place], fingerprint, source["sha256"], where, cell)
    if sources:
        cause = (
            f"{cell} does not exist, and run {run!r} needs it again: its stored results are of "
            "another file than the one that was last read there"
        )
        raise InputError(where, cause, f"Bring it back, or delete {_LAST_READ} to use them.")
    return None


def note_what_was_read(runs: Iterable[Run]) -> None:
    """Keep each local input's checksum outside results/, where a restore does not reach.

    Once a file is gone, nothing else can tell that restored results were made from an earlier file
    of its name.
    """
    last_read = _last_read()
    for run in runs:
        for kind, given in run.inputs.items():
            if not isinstance(given, LocalInput):
                continue
            for source in _sources_at(run.name, kind, [Path(given.files[0])]):
                if source.get("identity") == given.fingerprint:
                    last_read[source["origin"]] = source["sha256"]
    write_json(last_read, _LAST_READ)


def _last_read() -> dict[str, str]:
    """The checksum of the file that was last read at each path."""
    return read_json(_LAST_READ) if _LAST_READ.exists() else {}


def _sources_at(run: str, kind: str, places: list[Path]) -> list[dict[str, Any]]:
    """What the run's products say of an input at one of these places, the first made first."""
    stamps_by_product = []
    if kind == SPECTRA:
        stamps_by_product.append(stored.conversion(run).stamps)
    elif kind == FASTA:
        stamps_by_product.append(stored.search(run).stamps)
    elif kind == IDENTIFICATIONS:
        for place in places:
            for file in (place, place / "evidence.txt"):
                stamps_by_product.append(stored.identification_stamps(key_of(str(file))))
    stamps_by_product.append(stored.results(run).stamps)

    sources = []
    for stamps in stamps_by_product:
        source = stored.source_in(stamps, kind)
        if source and any(is_same_place(source["origin"], place) for place in places):
            sources.append(source)
    return sources


def first_blocked(run: Run, due_steps: Iterable[str]) -> Blocked | None:
    """Find the first of these steps that would have to read a missing input."""
    for step in due_steps:
        for kind in _READING_STEPS[step].reads:
            given = run.inputs.get(kind)
            if isinstance(given, MovedInput):
                return Blocked(step, given)
    return None


def check_finished(run: Run, blocked: Blocked, settings: StudySettings) -> None:
    """Raise an InputError, unless the run has finished results of today's inputs and settings."""
    finished = stored.results(run.name)
    if finished.stamps and not changes_since(finished, steps_of(run), run, settings):
        return
    why = _why_needed_again(run, blocked.step, finished, settings)
    raise InputError(
        blocked.missing.where,
        f"{blocked.missing.cell} does not exist, and run {run.name!r} needs it again: {why}",
        "Bring it back, or undo that change.",
    )


def _why_needed_again(
    run: Run, step: str, finished: stored.Product, settings: StudySettings
) -> str:
    """Name the changes that call for the blocked step or, if there are none, what was lost."""
    if finished.stamps:
        changes = changes_since(finished, steps_behind(step, run), run, settings)
    else:
        conversion = stored.conversion(run.name)
        comparable = [name for name in steps_behind(step, run) if name in conversion.stamps]
        changes = changes_since(conversion, comparable, run, settings)
    if changes:
        return _listed(changes, "; ")

    if finished.stamps:
        need = _listed(changes_since(finished, steps_of(run), run, settings), "; ")
    else:
        need = "the run has no finished results"
    product = _READING_STEPS[step].product
    return f"{need}, and {product} is gone or was made by another version of pepcharge"


def other_code_warnings(kept_runs: Iterable[Run], settings: StudySettings) -> list[str]:
    """Return one warning if another version of pepcharge made the results of any of these runs."""
    names = [run.name for run in kept_runs if _is_of_other_code(run, settings)]
    if not names:
        return []
    return [
        f"Another version of pepcharge made the results of {_listed(names, ', ')}. They are kept, "
        "because making them anew needs input files that have been moved away."
    ]


def _is_of_other_code(run: Run, settings: StudySettings) -> bool:
    stamps = stored.results(run.name).stamps
    steps = [step for step in steps_of(run) if step in stamps]
    return any(stamps[step]["code"] != recipe_for(step, settings).code for step in steps)


def _listed(items: list[str], separator: str) -> str:
    shown = items[:_MOST_ITEMS_LISTED]
    if len(items) > len(shown):
        shown.append(f"and {len(items) - len(shown)} more")
    return separator.join(shown)
