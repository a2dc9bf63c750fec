"""Reading, writing and checking MSn paths.

A path is a list of nominal m/z values. It starts at the molecular ion, and each further ion is a
product of the one before it.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from pepcharge.companions.msn.masses import to_nominal
from pepcharge.support.errors import InputError

MsnPath = tuple[int, ...]

# Limits that keep the sequencer's work within seconds.
MAX_SEQUENCED_MZ = 2500
MAX_PATH_IONS = 40
MAX_TOTAL_IONS = 400

_ARROW = re.compile("->|>|\N{RIGHTWARDS ARROW}")
_MZ = re.compile(r"[0-9]{1,9}(\.[0-9]+)?")


def parse_path(text: str) -> MsnPath:
    """Read a path such as `556>425>397`, and make measured values nominal."""
    parts = [part.strip() for part in _ARROW.split(text)]
    if len(parts) < 2 or not all(_MZ.fullmatch(part) for part in parts):
        raise InputError(
            f"path {text[:80]!r}",
            "a path is two or more m/z values joined by '>'",
            "Write it like '556>425>397', in quotes, or the shell takes > for a redirection.",
        )
    return tuple(to_nominal([float(part) for part in parts]))


def format_path(path: MsnPath) -> str:
    return ">".join(str(mz) for mz in path)


def count_steps(paths: Sequence[MsnPath]) -> int:
    """Return the number of steps from a precursor to a product in all these paths."""
    return sum(len(path) - 1 for path in paths)


def check_paths(paths: Sequence[MsnPath]) -> None:
    """Raise InputError unless the paths fall from one molecular ion and are within the limits."""
    molecular_ion = paths[0][0]
    for path in paths:
        _check_path(path, molecular_ion)
    if sum(len(path) for path in paths) > MAX_TOTAL_IONS:
        raise InputError(
            "paths", f"they have over {MAX_TOTAL_IONS} ions in all", "Give the best few."
        )


def _check_path(path: MsnPath, molecular_ion: int) -> None:
    source = f"path {format_path(path)[:80]}"
    if max(path) > MAX_SEQUENCED_MZ:
        raise InputError(
            source,
            f"m/z {max(path)} is past the sequencer's limit of {MAX_SEQUENCED_MZ}",
            "Sequence a lighter fragment of the peptide.",
        )
    if len(path) > MAX_PATH_IONS:
        raise InputError(source, f"it has over {MAX_PATH_IONS} ions", "Shorten it.")
    for precursor, product in pairwise(path):
        if product >= precursor:
            raise InputError(
                source,
                f"the product {product} is not lighter than its precursor {precursor}",
                "List singly charged ions from the molecular ion down.",
            )
    if path[0] != molecular_ion:
        raise InputError(
            source,
            f"it starts at m/z {path[0]} and another path at {molecular_ion}",
            "Start every path at the same molecular ion.",
        )
