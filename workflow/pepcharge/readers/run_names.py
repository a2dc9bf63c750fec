"""A run's name, from whatever path or address refers to it."""

import re

MEMBER_SEPARATOR = " | "  # between the runs of a merged run
_SUFFIX = re.compile(
    r"(\.(mzml|mzmlb|mzxml|raw|d|mgf|wiff|htrms|ms_data\.hdf))?(\.dia)?(\.(gz|zip))?$",
    re.IGNORECASE,
)


def run_name(location: str) -> str:
    """`D:\\data\\HeLa_1.raw`, `file:///x/HeLa_1.mzML.gz` and `HeLa_1.d/` are all `HeLa_1`."""
    trimmed = re.sub(r"[/\\]+(analysis\.tdf(_bin)?)?$", "", location)
    return _SUFFIX.sub("", re.split(r"[/\\]", trimmed)[-1], count=1)
