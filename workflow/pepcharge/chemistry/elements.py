"""The masses and natural abundances of the elements' isotopes.

They are NIST's, as `pyteomics.mass.nist_mass` has them. `tools/build_isotopes.py` writes them
to `isotopes.tsv`, and a test checks that the two agree. pyteomics is not imported here because
`pyteomics.mass` loads SQLAlchemy, which Snakemake installs. That would add over a tenth to the time
of a small extraction.
"""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

PROTON = 1.00727646677  # Da
NEUTRON_STEP = 1.0033548378  # Da: the mass of 13C minus that of 12C

Composition = Mapping[str, int]
"""Atom counts. A key with a mass number, such as `13C`, is that pure isotope."""


class Isotope(NamedTuple):
    mass: float  # Da
    abundance: float  # the share of the element's atoms in nature, from 0 to 1


def _read_isotopes() -> dict[str, dict[int, Isotope]]:
    text = Path(__file__).with_name("isotopes.tsv").read_text("utf-8")
    _notice, _header, *lines = text.splitlines()
    table: dict[str, dict[int, Isotope]] = {}
    for line in lines:
        element, mass_number, mass, abundance = line.split("\t")
        table.setdefault(element, {})[int(mass_number)] = Isotope(float(mass), float(abundance))
    return table


NIST = _read_isotopes()
"""The isotopes that occur in nature, by element and mass number."""


@cache
def isotopes(atom: str) -> dict[int, Isotope]:
    """Return an atom's natural isotopes, by their extra neutrons over the most abundant one.

    A lighter isotope has a negative key. A label such as `13C` has only the isotope that it names.
    """
    label = re.fullmatch(r"(?P<mass_number>\d+)(?P<element>\D+)", atom)
    if label:
        isotope = NIST[label["element"]][int(label["mass_number"])]
        return {0: Isotope(isotope.mass, abundance=1.0)}
    natural = NIST[atom]
    most_abundant = max(natural, key=lambda mass_number: natural[mass_number].abundance)
    return {mass_number - most_abundant: isotope for mass_number, isotope in natural.items()}


def atom_mass(atom: str) -> float:
    """Return the mass of an atom's most abundant isotope, in Da."""
    return isotopes(atom)[0].mass


def monoisotopic_mass(composition: Composition) -> float:
    """Return the mass, in Da, with every atom as its most abundant isotope."""
    return sum(atom_mass(atom) * count for atom, count in composition.items())
