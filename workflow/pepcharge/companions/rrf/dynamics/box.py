"""Building a simulation box: the structure, topology and index of an analyte in its solvent."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files

import numpy as np

from pepcharge.companions.rrf.dynamics.formats import (
    Atom,
    Structure,
    format_gro,
    format_index,
    parse_gro,
    section_rows,
    section_start,
)
from pepcharge.companions.rrf.dynamics.packing import SPECIES, pack_molecules
from pepcharge.companions.rrf.dynamics.protocol import ANALYTE_GROUP, BOX_EDGE_NM

_TITLE = "pepcharge box"

# The atom types of the molecules in solvents.itp: TIP3P's two for water, GAFF2's four for methanol,
# and the free proton. Our names start with pc_, so that none is also the analyte's. The columns
# are the name, atomic number, mass, charge, particle type, sigma (nm) and epsilon (kJ/mol).
_ATOM_TYPES = """[ atomtypes ]
pc_ow 8 16.000 0 A 0.315061 0.636386
pc_hw 1 1.008 0 A 0 0
pc_c3 6 12.010 0 A 0.339771 0.451035
pc_oh 8 16.000 0 A 0.324287 0.389112
pc_h1 1 1.008 0 A 0.242200 0.0870272
pc_ho 1 1.008 0 A 0.0537925 0.0196648
pc_hp 1 1.008 0 A {proton_sigma} {proton_epsilon}

"""


@dataclass(frozen=True)
class Box:
    """The texts of a box's three files."""

    structure: str  # .gro
    topology: str  # .top
    groups: str  # .ndx, with a group for the whole system, the analyte and each species


def build_box(
    structure: str,
    topology: str,
    counts: Mapping[str, int],
    proton_lj: tuple[float, float],
    seed: int,
) -> Box:
    """Centre an analyte in a cubic box, and surround it with `counts` molecules of each species.

    `structure` and `topology` are the texts of the analyte's files, as `topology.py` makes them.
    `proton_lj` is the free proton's Lennard-Jones sigma in nm, and its epsilon in kJ/mol.
    """
    analyte = parse_gro(structure)
    molecules = []
    for species, count in counts.items():
        molecules += [species] * count
    analyte_positions = _centred_in_box(analyte.positions)
    molecule_positions = pack_molecules(analyte_positions, molecules, np.random.default_rng(seed))
    positions = np.vstack([analyte_positions, *molecule_positions])

    # The analyte is residue 1, and each other molecule is a residue of its own.
    atoms = [atom._replace(residue_number=1) for atom in analyte.atoms]
    groups = {
        "System": list(range(1, len(positions) + 1)),
        ANALYTE_GROUP: list(range(1, len(atoms) + 1)),
    }
    for residue_number, species in enumerate(molecules, start=2):
        for atom_name in SPECIES[species].atoms:
            atoms.append(Atom(residue_number, SPECIES[species].residue, atom_name))
            groups.setdefault(species, []).append(len(atoms))

    return Box(
        structure=format_gro(_TITLE, Structure(atoms, positions), BOX_EDGE_NM),
        topology=_box_topology(topology, counts, proton_lj),
        groups=format_index(groups),
    )


def _centred_in_box(positions: np.ndarray) -> np.ndarray:
    middle = (positions.min(axis=0) + positions.max(axis=0)) / 2
    shift = BOX_EDGE_NM / 2 - middle
    return positions + shift


def _box_topology(
    analyte_topology: str, counts: Mapping[str, int], proton_lj: tuple[float, float]
) -> str:
    """Weave our molecules into the analyte's topology. GROMACS wants all atom types first."""
    molecule_start = section_start(analyte_topology, "moleculetype")
    system_start = section_start(analyte_topology, "system")
    analyte_force_field = analyte_topology[:molecule_start]
    analyte_molecule = analyte_topology[molecule_start:system_start]

    proton_sigma, proton_epsilon = proton_lj
    atom_types = _ATOM_TYPES.format(proton_sigma=proton_sigma, proton_epsilon=proton_epsilon)
    solvent_molecules = (files(__package__) / "solvents.itp").read_text(encoding="utf-8")

    analyte_row = section_rows(analyte_topology, "molecules")[0]
    molecule_counts = {analyte_row[0]: 1}
    for species, count in counts.items():
        if count:
            molecule_counts[f"pc_{species}"] = count

    parts = [
        analyte_force_field,
        atom_types,
        analyte_molecule,
        solvent_molecules,
        f"[ system ]\n{_TITLE}\n",
        "[ molecules ]",
    ]
    parts += [f"{name} {count}" for name, count in molecule_counts.items()]
    return "\n".join(parts) + "\n"
