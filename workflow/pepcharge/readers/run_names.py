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
    for candidate in (wanted, run_name(wanted)):
        if candidate in names:
            return candidate
    raise InputError(
        source,
        f"it has no run named {wanted!r}; the nearest of its {len(names)} are "
        f"{closest_names(wanted, names)}",
        "Name the right one with --run or the sheet's raw_file column, or give this run's file.",
    )
