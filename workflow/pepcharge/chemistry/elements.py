"""Isotopes of the elements, from the NIST table in pyteomics."""

import importlib.util
import re
from collections.abc import Mapping
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import Any


def _nist_table() -> dict[str, dict[int, tuple[float, float]]]:
    """`pyteomics.mass.nist_mass`, read from its file: importing that package loads pandas."""
    package = importlib.util.find_spec("pyteomics")
    assert package and package.submodule_search_locations
    path = Path(package.submodule_search_locations[0], "auxiliary", "constants.py")
    constants: dict[str, Any] = {}
    exec(SourceFileLoader("constants", str(path)).get_code("constants") or "", constants)
    return constants["_nist_mass"]


NIST = _nist_table()
PROTON = 1.00727646677
NEUTRON_STEP = 1.0033548378  # 13C minus 12C

Composition = Mapping[str, int]
"""Atom counts. A key with a mass number, such as `13C`, is that pure isotope."""


@cache
def isotopes(atom: str) -> dict[int, tuple[float, float]]:
    """Mass and abundance by extra neutrons over the most abundant isotope (fewer: negative)."""
    if labelled := re.fullmatch(r"(\d+)(\D+)", atom):
        return {0: (NIST[labelled[2]][int(labelled[1])][0], 1.0)}
    natural = {number: entry for number, entry in NIST[atom].items() if number and entry[1] > 0}
    main = max(natural, key=lambda number: natural[number][1])
    return {number - main: entry for number, entry in natural.items()}


def monoisotopic_mass(composition: Composition) -> float:
    return sum(isotopes(atom)[0][0] * count for atom, count in composition.items())
