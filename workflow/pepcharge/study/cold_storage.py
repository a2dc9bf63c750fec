"""Runs whose input files have been moved away since they were read.

Such a run goes on from what is stored of the missing file: its MS1 store, its search, or the
parsed identifications. Where that is gone or out of date, the run's finished results are kept as
they are, provided that nothing but pepcharge's code has changed since. Any other change needs the
file, and is refused by name.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA, Wanted
from pepcharge.study import stored
from pepcharge.study.changes import Run, changes_since
from pepcharge.study.locating import LocalInput, is_same_place
from pepcharge.study.steps import lineage
from pepcharge.support.errors import InputError
from pepcharge.support.files import read_json, write_json

_LAST_READ = Path(".snakemake/inputs_read.json")
# The steps that read an input: which inputs, and how a message speaks of the step.
_READS = {
    "convert_spectra": (SPECTRA,),
    "search_spectra": (SPECTRA, FASTA),
    "read_identifications": (IDENTIFICATIONS,),
    "trace_mobility": (SPECTRA,),
    "import_extracted": (stored.EXTRACTED,),
}
_PRODUCTS = {
    "convert_spectra": "its stored conversion",
    "search_spectra": "its stored search",
    "read_identifications": "the stored reading of its identifications",
    "trace_mobility": "its stored tracing of ion mobility",
    "import_extracted": "its stored import",
}


def moved_away(
    run: str, kind: str, places: list[Path], where: str, named: str
) -> LocalInput | None:
    """A missing input as the run's stored products know it; None if none was made from it.

    It was at one of the `places`. `named` is its column and the cell's text, for messages.
    """
    sources = _sources_at(run, kind, places)
    last_read = _last_read()
    for source in sources:
        if last_read.get(source["origin"], source["sha256"]) == source["sha256"]:
            # With the identity that the file had, its going changes no recipe.
            identity = source.get("identity", source["sha256"])
            return LocalInput([source["origin"]], identity, "", where, named, source["sha256"])
    if sources:
        cause = (
            f"{named} does not exist, and run {run!r} needs it again: its stored results are of "
            "another file than the one that was last read there"
        )
        raise InputError(where, cause, f"Bring it back, or delete {_LAST_READ} to use them.")
    return None


def note_what_was_read(inputs: Mapping[str, Mapping[str, LocalInput | Wanted]]) -> None:
    """Keep each local input's checksum outside results/, where a restore does not reach.

    `inputs` are by run and kind. Once a file is gone, nothing else can tell that restored results
    were made from an earlier file of its name.
    """
    last_read = _last_read()
    for run, by_kind in inputs.items():
        for kind, given in by_kind.items():
            if isinstance(given, Wanted) or given.missing:
                continue
            for source in _sources_at(run, kind, [Path(given.files[0])]):
                if source.get("identity") == given.identity:
                    last_read[source["origin"]] = source["sha256"]
    write_json(last_read, _LAST_READ)


def _last_read() -> dict[str, str]:
    return read_json(_LAST_READ) if _LAST_READ.exists() else {}


def _sources_at(run: str, kind: str, places: list[Path]) -> list[dict[str, Any]]:
    """What the run's products say of an input at one of these places, the first made first."""
    products = []
    if kind == SPECTRA:
        products.append(stored.store(run).stamps)
    elif kind == FASTA:
        products.append(stored.search(run).stamps)
    elif kind == IDENTIFICATIONS:
        for place in places:
            products.append(stored.rows(stored.key_of(str(place))))
            products.append(stored.rows(stored.key_of(str(place / "evidence.txt"))))
    products.append(stored.results(run).stamps)
    sources = filter(None, (stored.source_in(stamps, kind) for stamps in products))
    return [
        source
        for source in sources
        if any(is_same_place(source["origin"], place) for place in places)
    ]


def blocked_step(run: Run, due: list[str]) -> tuple[str, LocalInput] | None:
    """The first of the `due` steps that would have to read a missing input, with that input."""
    for step in due:
        for kind in _READS[step]:
            given = run.inputs.get(kind)
            if isinstance(given, LocalInput) and given.missing:
                return step, given
    return None


def check_results_stand(run: Run, step: str, missing: LocalInput) -> None:
    """Refuse, unless the run's finished results are those of today's inputs and settings."""
    finished = stored.results(run.name)
    if finished.stamps and not changes_since(run, finished, run.steps):
        return
    latest = finished if finished.stamps else stored.store(run.name)
    earlier_steps = set(lineage(step))
    if step == "trace_mobility":
        earlier_steps.add("search_spectra")
    comparable = [name for name in run.steps if finished.stamps or name in latest.stamps]
    direct = changes_since(run, latest, [name for name in comparable if name in earlier_steps])
    if direct:
        why = _listed(direct)
    else:
        others = changes_since(run, latest, comparable) if finished.stamps else []
        change = _listed(others) if others else "the run has no finished results"
        why = f"{change}, and {_PRODUCTS[step]} is gone or was made by another version of pepcharge"
    raise InputError(
        missing.where,
        f"{missing.missing} does not exist, and run {run.name!r} needs it again: {why}",
        "Bring it back, or undo that change.",
    )


def is_of_other_code(run: Run) -> bool:
    """Whether another version of pepcharge made the run's finished results."""
    stamps = stored.results(run.name).stamps
    return any(
        stamps[step]["code"] != run.steps[step]["code"] for step in stamps.keys() & run.steps
    )


def other_code_warning(runs: list[str]) -> str:
    return (
        f"Another version of pepcharge made the results of {_listed(runs, ', ')}. They are kept, "
        "because making them anew needs input files that have been moved away."
    )


def _listed(items: list[str], separator: str = "; ", most: int = 3) -> str:
    shown = separator.join(items[:most])
    if len(items) > most:
        return f"{shown}{separator}and {len(items) - most} more"
    return shown
