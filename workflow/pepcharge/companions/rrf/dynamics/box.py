"""Filling the periodic box with exact numbers of molecules, and the topology that goes with it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from pepcharge.support.errors import InputError

EDGE_NM = 4.0
_CLEARANCE_NM = 0.3  # between the analyte and the centre of any other molecule
_TURNS = 24  # orientations tried for each molecule

# Residue name and rough atom positions in nm, in the order of solvents.itp.
_SHAPES: dict[str, tuple[str, dict[str, tuple[float, float, float]]]] = {
    "water": ("SOL", {"OW": (0, 0, 0), "HW1": (0.076, 0.059, 0), "HW2": (-0.076, 0.059, 0)}),
    "methanol": (
        "MEO",
        {
            "C": (-0.068, 0.018, 0.011),
            "O": (0.067, -0.019, -0.012),
            "H1": (-0.087, 0.024, 0.118),
            "H2": (-0.133, -0.057, -0.034),
            "H3": (-0.087, 0.115, -0.035),
            "HO": (0.122, 0.050, 0.029),
        },
    ),
    "hydronium": (
        "H3O",
        {
            "O": (0, 0, 0),
            "H1": (0.098, 0, 0.03),
            "H2": (-0.049, 0.085, 0.03),
            "H3": (-0.049, -0.085, 0.03),
        },
    ),
    "proton": ("HP", {"H": (0, 0, 0)}),
    "hydroxide": ("OH", {"O": (0, 0, 0), "H": (0.097, 0, 0)}),
}
_ATOM_TYPES = """[ atomtypes ]
pc_ow 8 16.000 0 A 0.315061 0.636386
pc_hw 1 1.008 0 A 0 0
pc_c3 6 12.010 0 A 0.339771 0.451035
pc_oh 8 16.000 0 A 0.324287 0.389112
pc_h1 1 1.008 0 A 0.242200 0.0870272
pc_ho 1 1.008 0 A 0.0537925 0.0196648
pc_hp 1 1.008 0 A {sigma} {epsilon}

"""


@dataclass(frozen=True)
class Box:
    """The texts of the .gro, .top and .ndx files."""

    structure: str
    topology: str
    groups: str


def section(topology: str, name: str) -> list[list[str]]:
    """The fields of each line under the first `[ name ]` of a topology without includes."""
    body = re.search(rf"^\s*\[\s*{name}\s*\](.*?)(?=^\s*\[|\Z)", topology, re.M | re.S | re.I)
    lines = body[1].splitlines() if body else []
    return [fields for line in lines if (fields := line.partition(";")[0].split())]


def build_box(
    structure: str,
    topology: str,
    counts: Mapping[str, int],
    proton_lj: tuple[float, float],
    seed: int,
) -> Box:
    """Surround an analyte, as `topology.adopt` wrote it, with `counts` of each species."""
    lines = structure.splitlines()[2:-1]
    labels = [(1, line[5:10].strip(), line[10:15].strip()) for line in lines]
    analyte = np.array([[float(line[at : at + 8]) for at in (20, 28, 36)] for line in lines])
    analyte += EDGE_NM / 2 - (analyte.min(axis=0) + analyte.max(axis=0)) / 2
    species = [name for name, count in counts.items() for _ in range(count)]
    positions = np.vstack([analyte, *pack(analyte, species, np.random.default_rng(seed))])

    members = {"System": list(range(1, len(positions) + 1))}
    members["analyte"] = members["System"][: len(labels)]
    for number, name in enumerate(species, 2):
        residue, atoms = _SHAPES[name]
        for atom in atoms:
            labels.append((number, residue, atom))
            members.setdefault(name, []).append(len(labels))
    atom_lines = [
        f"{number:5d}{residue:<5}{atom:>5}{serial:5d}{x:8.3f}{y:8.3f}{z:8.3f}\n"
        for serial, ((number, residue, atom), (x, y, z)) in enumerate(
            zip(labels, positions, strict=True), 1
        )
    ]
    return Box(
        f"pepcharge box\n{len(labels)}\n{''.join(atom_lines)}{f'{EDGE_NM:10.5f}' * 3}\n",
        _system_topology(topology, counts, proton_lj),
        "".join(
            f"[ {name} ]\n" + "".join(f"{serial}\n" for serial in serials)
            for name, serials in members.items()
        ),
    )


def pack(analyte: np.ndarray, species: list[str], rng: np.random.Generator) -> list[np.ndarray]:
    """Each molecule's atoms, on a random free site of a lattice and turned away from neighbours.

    Random insertion stalls well below liquid density; a lattice always gives the exact counts.
    """
    sites = rng.permutation(_free_sites(analyte, len(species)))[: len(species)]
    neighbours = KDTree(sites, boxsize=EDGE_NM).query_ball_point(sites, 0.6)
    placed: list[np.ndarray] = []
    for index, (name, site) in enumerate(zip(species, sites, strict=True)):
        shape = np.array(list(_SHAPES[name][1].values()), dtype=float)
        turns = Rotation.from_quat(rng.normal(size=(_TURNS, 4))).as_matrix()
        trials = site + shape @ turns
        near = analyte[np.linalg.norm(analyte - site, axis=1) < 0.6]
        others = np.vstack([near, *(placed[n] for n in neighbours[index] if n < index)])
        offsets = trials[:, :, None] - others
        offsets -= EDGE_NM * np.round(offsets / EDGE_NM)
        placed.append(trials[(offsets**2).sum(axis=3).min(axis=(1, 2), initial=1).argmax()])
    return placed


def _free_sites(analyte: np.ndarray, count: int) -> np.ndarray:
    tree = KDTree(analyte)
    for per_edge in range(2, 15):  # 14 is a little denser than water
        axis = (np.arange(per_edge) + 0.5) * EDGE_NM / per_edge
        sites = np.stack(np.meshgrid(axis, axis, axis), axis=-1).reshape(-1, 3)
        sites = sites[tree.query(sites)[0] > _CLEARANCE_NM]
        if len(sites) >= count:
            return sites
    raise InputError(
        "configuration, section rrf.protocol",
        f"{count} molecules do not fit a {EDGE_NM:g} nm box",
        f"Ask for at most {len(sites)}.",
    )


def _system_topology(
    analyte: str, counts: Mapping[str, int], proton_lj: tuple[float, float]
) -> str:
    def start(name: str) -> int:
        return next(re.finditer(rf"^\s*\[\s*{name}\s*\]", analyte, re.M | re.I)).start()

    molecules = {section(analyte, "molecules")[0][0]: 1}
    molecules |= {f"pc_{name}": count for name, count in counts.items() if count}
    return "\n".join(
        [
            analyte[: start("moleculetype")],
            _ATOM_TYPES.format(sigma=proton_lj[0], epsilon=proton_lj[1]),
            analyte[start("moleculetype") : start("system")],
            (files(__package__) / "solvents.itp").read_text(encoding="utf-8"),
            "[ system ]\npepcharge box\n\n[ molecules ]",
            *(f"{name} {count}" for name, count in molecules.items()),
            "",
        ]
    )
