"""What the model sees of a peptide: composition, mass, its ends, and where its charges can sit.

FEATURES lists the network's inputs in order. To add one, enter it there, fill it in one of the
kernels below, and train the model again: a stored model fits only the list that it was trained on.

A basic site is H, K, R or a free N-terminus. Its position is 0 for the N-terminus and 1 to n for
the residues, so distances between sites are in residues.
"""

from typing import Any, NamedTuple

import numpy as np

from pepcharge.chemistry.residues import AMINO_ACIDS, BASIC_RESIDUES, RESIDUE_MASS
from pepcharge.prediction.modifications import Effect
from pepcharge.prediction.modified_chain import LONGEST_CHAIN, Masses, fill_chain, sum_masses
from pepcharge.prediction.peptide_arrays import PeptideArrays
from pepcharge.support.kernels import inlined, kernel

# Acidic, proline, basic, small and polar, aromatic, and the rest.
_RESIDUE_CLASSES = ("DE", "P", "HKR", "GSTN", "FWY", "ILVMAQC")
# The bins of a distance in residues, each given by its smallest value.
_GAP_BINS = (1, 2, 3, 4, 5, 8, 11, 14, 17)
_DEPTH_BINS = (0, 2, 5)
_SITE_SPACINGS = (3, 6, 10)
_SITE_COUNTS = (1, 2, 3, 4, 5)


class Feature(NamedTuple):
    """One input of the network or, if it has labels, one input for each label."""

    name: str
    labels: tuple[str | int, ...] = ()


FEATURES = [
    # How many of each amino acid there are. Extra mass counts as filler residues.
    Feature("composition", tuple(AMINO_ACIDS)),
    # 1 for the residue or class that is there, and 0 for the others.
    Feature("first_residue", tuple(AMINO_ACIDS)),
    Feature("second_residue", _RESIDUE_CLASSES),
    Feature("last_residue", tuple(AMINO_ACIDS)),
    # How often a residue of each class lies one or two places from a basic residue.
    Feature("next_to_basic", _RESIDUE_CLASSES),
    Feature("two_from_basic", _RESIDUE_CLASSES),
    # How many gaps between successive basic sites fall in each bin.
    Feature("site_gaps", _GAP_BINS),
    # How many of each basic residue lie so far from the nearer end. The last residue is left out.
    Feature("histidine_depth", _DEPTH_BINS),
    Feature("lysine_depth", _DEPTH_BINS),
    Feature("arginine_depth", _DEPTH_BINS),
    # Isobaric tags, such as TMT.
    Feature("n_terminal_tags"),
    Feature("other_tags"),
    Feature("oxidised_methionines"),
    # Without water and isotope labels.
    Feature("mass_kda"),
    # How many sites can be charged while they stay at least so far apart.
    Feature("spaced_sites", _SITE_SPACINGS),
    Feature("log_mass_kda"),
    # In residues, filler included.
    Feature("length"),
    Feature("blocked_n_terminus"),
    # The sum of 1 / (1 + distance) over all pairs of basic sites.
    Feature("repulsion"),
    # The longest distance from one basic site to the next, or to an end of the peptide.
    Feature("widest_gap"),
    Feature("sites"),
    # 1 if there are at least so many basic sites.
    Feature("sites_at_least", _SITE_COUNTS),
]


def _column_names() -> list[str]:
    names = []
    for feature in FEATURES:
        if feature.labels:
            names += [f"{feature.name}_{label}" for label in feature.labels]
        else:
            names.append(feature.name)
    return names


def _record_type() -> np.dtype:
    """Return a structured type with a field for each feature, so that kernels can use the names."""
    fields = []
    for feature in FEATURES:
        shape = (len(feature.labels),) if feature.labels else ()
        fields.append((feature.name, np.float32, shape))
    return np.dtype(fields)


def _class_of(letter: str) -> int:
    return next(i for i, members in enumerate(_RESIDUE_CLASSES) if letter in members)


FEATURE_NAMES = _column_names()
_FEATURE_RECORD = _record_type()

# These go by a residue's code, which is its place in AMINO_ACIDS.
_CLASS_OF_RESIDUE = np.array([_class_of(letter) for letter in AMINO_ACIDS])
_IS_BASIC = np.array([letter in BASIC_RESIDUES for letter in AMINO_ACIDS])
_HISTIDINE = AMINO_ACIDS.index("H")
_LYSINE = AMINO_ACIDS.index("K")

# Extra mass counts as so many filler residues: an even mix of these, which carry no charge.
_FILLERS = "AGLNSTVQ"
_FILLER_COMPOSITION = np.array([letter in _FILLERS for letter in AMINO_ACIDS]) / len(_FILLERS)
_FILLER_DA = float(_FILLER_COMPOSITION @ [RESIDUE_MASS[letter] for letter in AMINO_ACIDS])
# A loss can outweigh a very short peptide, and the logarithm needs a positive mass.
_LEAST_MASS_DA = 50.0

Record = Any
"""One peptide's features, of the type _FEATURE_RECORD."""


class Described(NamedTuple):
    """A row for each peptide."""

    features: np.ndarray  # float32, with a column for each of FEATURE_NAMES
    mass: np.ndarray  # neutral and monoisotopic, in Da
    length: np.ndarray  # in residues
    sites: np.ndarray  # the basic sites that no modification blocks


def describe(peptides: PeptideArrays) -> Described:
    """Return the features of each peptide. They are all zero in a row that is no peptide."""
    count = len(peptides.lengths)
    records = np.zeros(count, _FEATURE_RECORD)
    masses = np.zeros(count)
    modification_bounds = np.searchsorted(peptides.modifications["peptide"], np.arange(count + 1))
    _describe_all(
        peptides.letters,
        peptides.bounds,
        peptides.modifications,
        modification_bounds,
        records,
        masses,
    )
    return Described(
        features=records.view(np.float32).reshape(count, len(FEATURE_NAMES)),
        mass=masses,
        length=peptides.lengths.astype(float),
        sites=records["sites"].astype(float),
    )


@kernel
def _describe_all(
    all_letters: np.ndarray,
    letter_bounds: np.ndarray,
    all_modifications: np.ndarray,
    modification_bounds: np.ndarray,
    records: np.ndarray,
    neutral_masses: np.ndarray,
) -> None:
    """Fill `records` and `neutral_masses`, which have a row for each peptide and start as zeros."""
    chain_buffer = np.zeros(LONGEST_CHAIN, np.int64)
    site_buffer = np.zeros(LONGEST_CHAIN + 1, np.int64)
    for row in range(len(records)):
        letters = all_letters[letter_bounds[row] : letter_bounds[row + 1]]
        if len(letters) == 0:
            continue
        modifications = all_modifications[modification_bounds[row] : modification_bounds[row + 1]]
        chain = chain_buffer[: min(len(letters), LONGEST_CHAIN)]
        free_n_terminus = fill_chain(letters, modifications, chain)
        sites = _basic_sites(chain, free_n_terminus, site_buffer)
        masses = sum_masses(letters, modifications)

        features = records[row]
        _fill_size_and_composition(features, chain, masses)
        _fill_ends(features, chain, free_n_terminus)
        _fill_modifications(features, modifications)
        _fill_surroundings_of_basic_residues(features, chain)
        _fill_site_counts(features, sites)
        _fill_site_distances(features, sites, len(chain))
        neutral_masses[row] = masses.neutral


@kernel
def _basic_sites(chain: np.ndarray, free_n_terminus: bool, buffer: np.ndarray) -> np.ndarray:
    """Return the positions of the basic sites in rising order, as a slice of `buffer`."""
    count = 0
    if free_n_terminus:
        buffer[count] = 0
        count += 1
    for i in range(len(chain)):
        if _IS_BASIC[chain[i]]:
            buffer[count] = i + 1
            count += 1
    return buffer[:count]


@kernel
def _fill_size_and_composition(features: Record, chain: np.ndarray, masses: Masses) -> None:
    composition = features["composition"]
    for residue in chain:
        composition[residue] += 1
    for residue in range(len(composition)):
        composition[residue] += _FILLER_COMPOSITION[residue] * masses.extra / _FILLER_DA

    mass = float(masses.chain + masses.extra)
    mass_kda = max(mass, _LEAST_MASS_DA) / 1000
    features["mass_kda"] = mass_kda
    features["log_mass_kda"] = np.log(mass_kda)
    features["length"] = len(chain) + masses.extra / _FILLER_DA


@kernel
def _fill_ends(features: Record, chain: np.ndarray, free_n_terminus: bool) -> None:
    second_residue = chain[1] if len(chain) > 1 else chain[0]
    features["first_residue"][chain[0]] = 1
    features["second_residue"][_CLASS_OF_RESIDUE[second_residue]] = 1
    features["last_residue"][chain[-1]] = 1
    if not free_n_terminus:
        features["blocked_n_terminus"] = 1


@kernel
def _fill_modifications(features: Record, modifications: np.ndarray) -> None:
    for modification in modifications:
        if modification["effect"] == Effect.OXIDISES_METHIONINE:
            features["oxidised_methionines"] += 1
        elif modification["effect"] == Effect.ADDS_AMINE:
            if modification["position"] == 0:
                features["n_terminal_tags"] += 1
            else:
                features["other_tags"] += 1


@kernel
def _fill_surroundings_of_basic_residues(features: Record, chain: np.ndarray) -> None:
    last = len(chain) - 1
    for i in range(len(chain)):
        if not _IS_BASIC[chain[i]]:
            continue
        for neighbour in (i - 1, i + 1):
            if 0 <= neighbour <= last:
                features["next_to_basic"][_CLASS_OF_RESIDUE[chain[neighbour]]] += 1
        for neighbour in (i - 2, i + 2):
            if 0 <= neighbour <= last:
                features["two_from_basic"][_CLASS_OF_RESIDUE[chain[neighbour]]] += 1

        if i == last:
            continue
        depth_bin = _bin_of(min(i, last - i), _DEPTH_BINS)
        if chain[i] == _HISTIDINE:
            features["histidine_depth"][depth_bin] += 1
        elif chain[i] == _LYSINE:
            features["lysine_depth"][depth_bin] += 1
        else:
            features["arginine_depth"][depth_bin] += 1


@kernel
def _fill_site_counts(features: Record, sites: np.ndarray) -> None:
    features["sites"] = len(sites)
    for i, count in enumerate(_SITE_COUNTS):
        if len(sites) >= count:
            features["sites_at_least"][i] = 1

    # Going from the N-terminus, each site is charged that is far enough from the last charged one.
    for i, spacing in enumerate(_SITE_SPACINGS):
        nearest_allowed = 0
        for site in sites:
            if site >= nearest_allowed:
                features["spaced_sites"][i] += 1
                nearest_allowed = site + spacing


@kernel
def _fill_site_distances(features: Record, sites: np.ndarray, length: int) -> None:
    if len(sites) == 0:
        features["widest_gap"] = length
        return

    widest_gap = max(sites[0], length - sites[-1])
    for i in range(1, len(sites)):
        gap = sites[i] - sites[i - 1]
        features["site_gaps"][_bin_of(gap, _GAP_BINS)] += 1
        widest_gap = max(widest_gap, gap)
    features["widest_gap"] = widest_gap

    repulsion = 0.0
    for first in range(len(sites)):
        for second in range(first + 1, len(sites)):
            repulsion += 1 / (1 + sites[second] - sites[first])
    features["repulsion"] = repulsion


@inlined
def _bin_of(distance: int, bins: tuple[int, ...]) -> int:
    """Return the index of the last bin that starts at or below `distance`."""
    index = 0
    while index + 1 < len(bins) and bins[index + 1] <= distance:
        index += 1
    return index
