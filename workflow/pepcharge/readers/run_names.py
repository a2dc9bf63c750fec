"""A run's name, from whatever path or address refers to it."""

import re

from pepcharge.support.errors import InputError, closest_names

MEMBER_SEPARATOR = " | "  # between the runs of a merged run
_SUFFIX = re.compile(
    r"(\.(mzml|mzmlb|mzxml|raw|d|mgf|wiff|htrms|ms_data\.hdf))?(\.dia)?(\.(gz|zip))?$",
    re.IGNORECASE,
)


def run_name(location: str) -> str:
    """`D:\\data\\HeLa_1.raw`, `file:///x/HeLa_1.mzML.gz` and `HeLa_1.d/` are all `HeLa_1`."""
    trimmed = re.sub(r"[/\\]+(analysis\.tdf(_bin)?)?$", "", location)
    return _SUFFIX.sub("", re.split(r"[/\\]", trimmed)[-1], count=1)


def pick_run(names: list[str], wanted: str, source: object) -> str:
    """Which of a file's runs is meant. A file of one run needs no name."""
    if len(names) == 1:
        return names[0]
    return _named_run(names, wanted, source)


def pick_quantified_run(
    names: list[str], wanted: str, source: object, *, stated: bool, shared: bool
) -> str:
    """Which run of a table of quantities is meant.

    There are no spectra to show up a wrong run, so the table's only run does not stand for
    another name if the sheet has `stated` that name in raw_file, or if the table is `shared`
    with rows of other names.
    """
    if names == [""] and shared:
        cause = "it names no runs, yet the sheet takes runs of different names from it"
        raise InputError(source, cause, "Give each run its own table, or add a run column.")
    if names == [""] or not (stated or shared):
        return pick_run(names, wanted, source)
    if len(names) == 1 and not is_same_run(names[0], wanted):
        cause = f"it has no run named {wanted!r}; its only run is {names[0]!r}"
        raise InputError(source, cause, "Correct raw_file in the sheet, or give this run's table.")
    return _named_run(names, wanted, source)


def is_same_run(name_in_file: str, wanted: str) -> bool:
    return name_in_file in (wanted, run_name(wanted))


def _named_run(names: list[str], wanted: str, source: object) -> str:
    for candidate in (wanted, run_name(wanted)):
        if candidate in names:
            return candidate
    raise InputError(
        source,
        f"it has no run named {wanted!r}; the nearest of its {len(names)} are "
        f"{closest_names(wanted, names)}",
        "Name the right one with --run or the sheet's raw_file column, or give this run's file.",
    )
