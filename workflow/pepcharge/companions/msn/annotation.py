"""This module says which fragment of a given chain each m/z of a path is, and weighs the result.

An m/z may match several fragments, or none. Viterbi's algorithm finds the assignment with the
highest product of the weights in `fragmentation.py`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from operator import attrgetter
from typing import NamedTuple

from pepcharge.companions.msn import fragmentation
from pepcharge.companions.msn.alphabet import Chain, residues_text
from pepcharge.companions.msn.masses import ION_OFFSET
from pepcharge.companions.msn.paths import MsnPath


class Ion(NamedTuple):
    """A fragment that holds residues `start` to `end` (exclusive) of a chain."""

    start: int
    end: int
    series: str
    neutral_loss: int  # Da

    def name(self, chain: Chain) -> str:
        """Return the usual name, such as `MH+`, `b3-H2O`, `immonium F` or `internal b GF`."""
        length = self.end - self.start
        residues = residues_text(chain.residues[self.start : self.end])
        if length == len(chain.residues):
            name = "MH+"
        elif self.start == 0 or self.end == len(chain.residues):
            name = f"b{length}+H2O" if self.series == "b+H2O" else f"{self.series}{length}"
        elif length == 1 and self.series == "a":
            name = f"immonium {residues}"
        else:
            name = f"internal {self.series} {residues}"
        if self.neutral_loss:
            name += f"-{fragmentation.SMALL_LOSSES[self.neutral_loss].formula}"
        return name


class Jump(NamedTuple):
    """A place where a path arrives at one ion and goes on from an isobaric one."""

    position: int  # of the m/z in the path
    isobaric_ion: Ion


@dataclass(slots=True)
class Annotation:
    """An ion for each m/z of a path, with None for a stray m/z that the chain does not explain."""

    weight: float
    ions: tuple[Ion | None, ...]
    jumps: tuple[Jump, ...] = ()

    def text(self, chain: Chain) -> str:
        """Return the names of the ions, such as `MH+ > b4 = y3 > ? > b2`."""
        names = [ion.name(chain) if ion else "?" for ion in self.ions]
        for jump in self.jumps:
            names[jump.position] += f" = {jump.isobaric_ion.name(chain)}"
        return " > ".join(names)


class _Explanation(NamedTuple):
    """What an m/z of the paths would be, if it held residues of a certain mass."""

    mz: int
    series: str
    neutral_loss: int


@dataclass(slots=True)
class _Precursor:
    """An ion from which a path can go on, with the annotation of the path down to its m/z."""

    ion: Ion
    weight: float
    annotation: Annotation
    is_jump: bool


# The fragments of a chain that have one m/z, each with its fragmentation.residue_weight.
_Matches = Mapping[Ion, float]


class PathAnnotator:
    """Annotates a fixed set of paths with the fragments of any chain."""

    def __init__(self, paths: Sequence[MsnPath]) -> None:
        self._paths = paths
        product_mzs: set[int] = set()
        for path in paths:
            product_mzs.update(path[1:])
        self._explanations_by_mass: dict[int, list[_Explanation]] = defaultdict(list)
        for mz, series, neutral_loss in product(
            sorted(product_mzs), ION_OFFSET, fragmentation.NEUTRAL_LOSSES
        ):
            residue_mass = mz - ION_OFFSET[series] + neutral_loss
            self._explanations_by_mass[residue_mass].append(_Explanation(mz, series, neutral_loss))

    def annotate(self, chain: Chain) -> list[Annotation]:
        """Return the likeliest annotation of each path."""
        matches_by_mz = self._matching_ions(chain)
        bond_weights = fragmentation.bond_weights(chain)
        return [_best_annotation(path, matches_by_mz, bond_weights) for path in self._paths]

    def _matching_ions(self, chain: Chain) -> Mapping[int, _Matches]:
        """For each m/z of the paths, the fragments of the chain that have it."""
        sites = fragmentation.bond_sites(chain)
        length = len(chain.residues)
        matches_by_mz: dict[int, dict[Ion, float]] = defaultdict(dict)
        for start, end in combinations(range(length + 1), 2):
            explanations = self._explanations_by_mass.get(sites[end] - sites[start])
            if not explanations:
                continue
            residues = chain.residues[start:end]
            has_c = end == length
            modifications = []
            if start == 0:
                modifications.append(chain.n_term.modification)
            if has_c:
                modifications.append(chain.c_term.modification)
            for mz, series, neutral_loss in explanations:
                if (series in fragmentation.C_TERMINAL_SERIES) != has_c:
                    continue
                weight = fragmentation.residue_weight(series, neutral_loss, residues, modifications)
                if weight > 0:
                    matches_by_mz[mz][Ion(start, end, series, neutral_loss)] = weight
        return matches_by_mz


def _best_annotation(
    path: MsnPath, matches_by_mz: Mapping[int, _Matches], bond_weights: Sequence[float]
) -> Annotation:
    """Go down the path, keeping the best annotation that ends in each ion, and in a stray."""
    length = len(bond_weights) - 1
    molecular_ion = Ion(0, length, "y", neutral_loss=0)
    by_last_ion = {molecular_ion: Annotation(1.0, (molecular_ion,))}
    strayed: Annotation | None = None
    for precursor_mz, product_mz in pairwise(path):
        best = _likeliest(by_last_ion.values()) if by_last_ion else None
        products = matches_by_mz[product_mz]
        precursors = []
        if best is not None and products:
            precursors = _precursors(by_last_ion, best, matches_by_mz[precursor_mz], length)

        by_last_ion = {}
        for ion, residue_weight in products.items():
            annotation = _extended_to(ion, precursors, strayed, bond_weights)
            if annotation is not None:
                annotation.weight *= residue_weight
                by_last_ion[ion] = annotation
        strayed = _extended_by_a_stray(best, strayed)

    finished = list(by_last_ion.values())
    if strayed is not None:
        finished.insert(0, strayed)  # where weights tie, an ion is not claimed
    return _likeliest(finished)


def _likeliest(annotations: Iterable[Annotation]) -> Annotation:
    return max(annotations, key=attrgetter("weight"))


def _precursors(
    by_last_ion: Mapping[Ion, Annotation], best: Annotation, isobaric_ions: _Matches, length: int
) -> list[_Precursor]:
    """The ions at which the path has arrived, and those better reached by a jump from the best."""
    precursors = [
        _Precursor(ion, annotation.weight, annotation, is_jump=False)
        for ion, annotation in by_last_ion.items()
    ]
    for ion, residue_weight in isobaric_ions.items():
        weight = best.weight * fragmentation.JUMP_WEIGHT * residue_weight
        weight *= _entry_weight(ion, length)
        if ion not in by_last_ion or weight > by_last_ion[ion].weight:
            precursors.append(_Precursor(ion, weight, best, is_jump=True))
    return precursors


def _extended_to(
    ion: Ion,
    precursors: Sequence[_Precursor],
    strayed: Annotation | None,
    bond_weights: Sequence[float],
) -> Annotation | None:
    """The best way to reach an ion, from a precursor or after a stray. None if there is none."""
    best_weight = 0.0
    if strayed is not None:
        best_weight = strayed.weight * _entry_weight(ion, length=len(bond_weights) - 1)
    best_precursor = None
    for precursor in precursors:
        if precursor.ion.start <= ion.start and ion.end <= precursor.ion.end:
            weight = precursor.weight * _step_weight(precursor.ion, ion, bond_weights)
            if weight > best_weight:
                best_weight = weight
                best_precursor = precursor

    if best_precursor is not None:
        above = best_precursor.annotation
        jumps = above.jumps
        if best_precursor.is_jump:
            jumps += (Jump(len(above.ions) - 1, best_precursor.ion),)
        return Annotation(best_weight, (*above.ions, ion), jumps)
    if strayed is not None:
        return Annotation(best_weight, (*strayed.ions, ion), strayed.jumps)
    return None


def _extended_by_a_stray(best: Annotation | None, strayed: Annotation | None) -> Annotation | None:
    """The best way to leave the next m/z unexplained: by straying now, or by staying away."""
    extended = None
    if best is not None:
        weight = best.weight * fragmentation.STRAY_WEIGHT
        extended = Annotation(weight, (*best.ions, None), best.jumps)
    if strayed is not None:
        weight = strayed.weight * fragmentation.STILL_STRAY_WEIGHT
        if extended is None or weight > extended.weight:
            extended = Annotation(weight, (*strayed.ions, None), strayed.jumps)
    return extended


def _entry_weight(ion: Ion, length: int) -> float:
    holds_terminus = ion.start == 0 or ion.end == length
    return fragmentation.entry_weight(ion.series, ion.neutral_loss, holds_terminus)


def _step_weight(precursor: Ion, ion: Ion, bond_weights: Sequence[float]) -> float:
    """The weight of the step to an ion within the precursor, by channel, bonds and extent."""
    lost_ends = ""
    broken_bonds_weight = 1.0
    if ion.start > precursor.start:
        lost_ends += "N"
        broken_bonds_weight *= bond_weights[ion.start]
    if ion.end < precursor.end:
        lost_ends += "C"
        broken_bonds_weight *= bond_weights[ion.end]
    channel_weight = fragmentation.step_weight(
        precursor.series, precursor.neutral_loss, lost_ends, ion.series, ion.neutral_loss
    )
    if channel_weight == 0:
        return 0.0
    residues_lost = (ion.start - precursor.start) + (precursor.end - ion.end)
    return channel_weight * broken_bonds_weight * fragmentation.extent_weight(residues_lost)
