"""Finding a run's name in a path or an address, and picking that run from a file of several."""

import re

from pepcharge.support.errors import InputError, closest_names

MEMBER_SEPARATOR = " | "  # between the names of the runs that make up a merged run

# A timsTOF run is a folder, which may be named with a last slash or by a file inside it.
_FOLDER_ENDING = re.compile(r"[/\\]+(analysis\.tdf(_bin)?)?$")
_SUFFIXES = re.compile(
    r"(\.(mzml|mzmlb|mzxml|raw|d|mgf|wiff|htrms|ms_data\.hdf))?"  # the format of the spectra
    r"(\.dia)?"  # DIA-NN's own copy of them
    r"(\.(gz|zip))?$",
    re.IGNORECASE,
)


def run_name(location: str) -> str:
    """Return the name of the run at a path or an address, without folders and suffixes.

    `D:\\data\\HeLa_1.raw`, `file:///x/HeLa_1.mzML.gz` and `HeLa_1.d/` all give `HeLa_1`.
    """
    location = _FOLDER_ENDING.sub("", location)
    file_name = re.split(r"[/\\]", location)[-1]
    return _SUFFIXES.sub("", file_name, count=1)


def is_same_run(name_in_file: str, wanted: str) -> bool:
    """Say whether a file's name for a run is the `wanted` one, which may also be a path."""
    return name_in_file in (wanted, run_name(wanted))


def pick_run(names: list[str], wanted: str, source: object) -> str:
    """Return which of a file's runs is meant. The only run of a file answers to any name."""
    if len(names) == 1:
        return names[0]
    return _named_run(names, wanted, source)


def pick_quantified_run(
    names: list[str], wanted: str, source: object, *, stated: bool, shared: bool
) -> str:
    """Return which run of a table of quantities is meant.

    There are no spectra to show up a wrong run, so the table's only run does not stand for
    another name if the sheet has `stated` that name in raw_file, or if the table is `shared`
    with rows of other names.
    """
    if names == [""]:
        if shared:
            cause = "it names no runs, yet the sheet takes runs of different names from it"
            raise InputError(source, cause, "Give each run its own table, or add a run column.")
        return ""
    if not stated and not shared:
        return pick_run(names, wanted, source)
    if len(names) == 1 and not is_same_run(names[0], wanted):
        cause = f"it has no run named {wanted!r}; its only run is {names[0]!r}"
        raise InputError(source, cause, "Correct raw_file in the sheet, or give this run's table.")
    return _named_run(names, wanted, source)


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
