"""Reading and writing the text of GROMACS's structure (.gro), topology (.top) and index files."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

# The fixed columns of an atom's line in a .gro file. Positions are in nm.
_RESIDUE_NUMBER = slice(0, 5)
_RESIDUE_NAME = slice(5, 10)
_ATOM_NAME = slice(10, 15)
_COORDINATES = (slice(20, 28), slice(28, 36), slice(36, 44))


class Atom(NamedTuple):
    """The labels of an atom in a .gro file."""

    residue_number: int
    residue: str
    name: str


class Structure(NamedTuple):
    """The atoms of a .gro file."""

    atoms: list[Atom]
    positions: np.ndarray  # shape (atoms, 3), in nm


def parse_gro(text: str) -> Structure:
    """Read the atoms, which stand after a title and their count, and before the size of the box."""
    atoms = []
    positions = []
    for line in text.splitlines()[2:-1]:
        residue_number = int(line[_RESIDUE_NUMBER])
        atoms.append(Atom(residue_number, line[_RESIDUE_NAME].strip(), line[_ATOM_NAME].strip()))
        positions.append([float(line[columns]) for columns in _COORDINATES])
    return Structure(atoms, np.array(positions))


def gro_box_edge(text: str) -> float:
    """Return the edge of a .gro file's cubic box, in nm."""
    box_line = text.splitlines()[-1]
    return float(box_line.split()[0])


def format_gro(title: str, structure: Structure, edge_nm: float) -> str:
    """Return the text of a .gro file with a cubic box."""
    lines = [title, str(len(structure.atoms))]
    for index, atom in enumerate(structure.atoms):
        x, y, z = structure.positions[index]
        labels = f"{atom.residue_number:5d}{atom.residue:<5}{atom.name:>5}{index + 1:5d}"
        lines.append(f"{labels}{x:8.3f}{y:8.3f}{z:8.3f}")
    lines.append(f"{edge_nm:10.5f}{edge_nm:10.5f}{edge_nm:10.5f}")
    return "\n".join(lines) + "\n"


def format_index(groups: Mapping[str, Sequence[int]]) -> str:
    """Return the text of an .ndx file, from each group's atom numbers, which count from 1."""
    lines = []
    for name, atom_numbers in groups.items():
        lines.append(f"[ {name} ]")
        lines += [str(number) for number in atom_numbers]
    return "\n".join(lines) + "\n"


def section_start(topology: str, name: str) -> int:
    """Return the offset in a topology's text at which the first `[ name ]` starts."""
    header = _find_header(topology, name)
    if not header:
        raise ValueError(f"the topology has no [ {name} ]")
    return header.start()


def section_rows(topology: str, name: str) -> list[list[str]]:
    """Return the fields of each line under the first `[ name ]` of a topology without includes."""
    header = _find_header(topology, name)
    if not header:
        return []
    rows = []
    for line in topology[header.end() :].splitlines():
        if line.lstrip().startswith("["):  # the next section
            break
        fields = strip_comment(line).split()
        if fields:
            rows.append(fields)
    return rows


def strip_comment(line: str) -> str:
    """Return a topology's line without its comment, which starts at a semicolon."""
    return line.split(";")[0].rstrip()


def _find_header(topology: str, name: str) -> re.Match[str] | None:
    return re.search(rf"^\s*\[\s*{name}\s*\]", topology, re.MULTILINE | re.IGNORECASE)
