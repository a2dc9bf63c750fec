"""Placing exact numbers of solvent molecules and ions around the analyte in a periodic box.

Random insertion stalls well below the density of a liquid. So the molecules go on random sites of
a lattice, which always gives the exact counts. All lengths are in nm.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from pepcharge.companions.rrf.dynamics.protocol import BOX_EDGE_NM, CONFIG_SECTION
from pepcharge.support.errors import InputError

_CLEARANCE_NM = 0.3  # between the analyte's atoms and any other molecule's site
_NEIGHBOUR_RADIUS_NM = 0.6  # around a site, within which other atoms may be in the way
_ORIENTATIONS_TRIED = 24  # for each molecule
_MOST_SITES_PER_EDGE = 14  # which is a little denser than water


class Species(NamedTuple):
    """A kind of molecule. Its shape may be rough, since minimisation will mend it."""

    residue: str
    atoms: dict[str, tuple[float, float, float]]  # positions by name, in the order of solvents.itp


SPECIES = {
    "water": Species("SOL", {"OW": (0, 0, 0), "HW1": (0.076, 0.059, 0), "HW2": (-0.076, 0.059, 0)}),
    "methanol": Species(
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
    "hydronium": Species(
        "H3O",
        {
            "O": (0, 0, 0),
            "H1": (0.098, 0, 0.03),
            "H2": (-0.049, 0.085, 0.03),
            "H3": (-0.049, -0.085, 0.03),
        },
    ),
    "proton": Species("HP", {"H": (0, 0, 0)}),
    "hydroxide": Species("OH", {"O": (0, 0, 0), "H": (0.097, 0, 0)}),
}


def pack_molecules(
    analyte: np.ndarray, molecules: Sequence[str], rng: np.random.Generator
) -> list[np.ndarray]:
    """Return the positions of each molecule's atoms, with shape (atoms, 3).

    `analyte` holds the positions of its atoms, and `molecules` the species of each molecule to
    place. Each gets a random free site, and is turned away from the neighbours placed before it.
    """
    free_sites = _free_sites(analyte, len(molecules))
    sites = rng.permutation(free_sites)[: len(molecules)]
    neighbours = KDTree(sites, boxsize=BOX_EDGE_NM).query_ball_point(sites, _NEIGHBOUR_RADIUS_NM)

    placed: list[np.ndarray] = []
    for index, species in enumerate(molecules):
        site = sites[index]
        near_analyte = analyte[np.linalg.norm(analyte - site, axis=1) < _NEIGHBOUR_RADIUS_NM]
        near_molecules = [placed[other] for other in neighbours[index] if other < index]
        obstacles = np.vstack([near_analyte, *near_molecules])
        orientations = site + _random_orientations(SPECIES[species], rng)
        placed.append(_farthest_from(obstacles, orientations))
    return placed


def _free_sites(analyte: np.ndarray, count: int) -> np.ndarray:
    """Return the sites clear of the analyte, on the coarsest cubic lattice that has enough."""
    analyte_tree = KDTree(analyte)
    for sites_per_edge in range(2, _MOST_SITES_PER_EDGE + 1):
        coordinates = (np.arange(sites_per_edge) + 0.5) * BOX_EDGE_NM / sites_per_edge
        grid = np.meshgrid(coordinates, coordinates, coordinates)
        lattice = np.stack(grid, axis=-1).reshape(-1, 3)
        distances, _ = analyte_tree.query(lattice)
        sites = lattice[distances > _CLEARANCE_NM]
        if len(sites) >= count:
            return sites
    raise InputError(
        CONFIG_SECTION,
        f"{count} molecules do not fit a {BOX_EDGE_NM:g} nm box",
        f"Ask for at most {len(sites)}.",
    )


def _random_orientations(species: Species, rng: np.random.Generator) -> np.ndarray:
    """Return a molecule's atoms around the origin, with shape (orientations, atoms, 3)."""
    positions = np.array(list(species.atoms.values()), dtype=float)
    # Normally distributed quaternions give uniformly distributed rotations.
    quaternions = rng.normal(size=(_ORIENTATIONS_TRIED, 4))
    return positions @ Rotation.from_quat(quaternions).as_matrix()


def _farthest_from(obstacles: np.ndarray, orientations: np.ndarray) -> np.ndarray:
    """Return the orientation whose closest contact with the atoms of `obstacles` is the widest."""
    offsets = orientations[:, :, np.newaxis] - obstacles  # (orientations, atoms, obstacles, 3)
    offsets -= BOX_EDGE_NM * np.round(offsets / BOX_EDGE_NM)  # to the nearest periodic image
    squared_distances = (offsets**2).sum(axis=3)
    # With no obstacle within 1 nm, all orientations tie and the first is taken.
    closest_contacts = squared_distances.min(axis=(1, 2), initial=1)
    return orientations[closest_contacts.argmax()]
