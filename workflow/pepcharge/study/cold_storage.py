"""Runs whose input files have been moved away since they were read.

Such a run goes on from what is stored of the missing file: its MS1 store, its search, or the
parsed identifications. Where that is gone or out of date, the run's finished results are kept as
they are, provided that nothing but pepcharge's code has changed since. Any other change needs the
file, and is refused by name.
"""

from pathlib import Path

from pepcharge.archives.locations import FASTA, IDENTIFICATIONS, SPECTRA
from pepcharge.study import stored
from pepcharge.study.changes import Run, changes_since
from pepcharge.study.locating import LocalInput, is_same_place
from pepcharge.study.steps import lineage
from pepcharge.support.errors import InputError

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

    It is at one of the `places`. `named` is its column and the cell's text, for messages.
    """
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
    for stamps in products:
        source = stored.source_in(stamps, kind)
        if source and any(is_same_place(source["origin"], place) for place in places):
            # With the identity that the file had, its going changes no recipe.
            identity = source.get("identity", source["sha256"])
            return LocalInput([source["origin"]], identity, "", where, missing=named)
    return None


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
