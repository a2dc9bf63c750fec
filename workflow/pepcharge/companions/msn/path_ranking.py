"""Choosing the MSn paths of a fragmentation tree that say most about the sequence.

A step says something if its loss is the mass of one or two residues. A path may also hold losses of
small molecules, but never two in a row.
"""

import heapq
from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import pandas as pd
from scipy.sparse.csgraph import shortest_path

from pepcharge.companions.msn.alphabet import Alphabet
from pepcharge.companions.msn.fragmentation import SMALL_LOSSES
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.modifications import Shift
from pepcharge.companions.msn.paths import MAX_PATH_IONS, MsnPath, format_path
from pepcharge.companions.msn.trees import Tree, fragmentation_tree

# Nominal masses in Da.
_CO = 28
_WATER = 18
_MAX_RESIDUE_LOSS = 300
_SMALL_LOSS_MASSES = {_CO, *SMALL_LOSSES}

_PATHS_KEPT_PER_ION = 4  # the width of the search
_PATH_COLUMNS = ["rank", "path_mz", "residue_steps", "new_ions", "links", "mean_distance"]


class _ScoredPath(NamedTuple):
    """A path from the molecular ion. The better of two is the greater, field by field."""

    new_ions: int  # products of residue losses that no better path holds
    residue_steps: int
    links: int  # signals between any two of its ions
    negated_mean_distance: float  # of its products from the molecular ion, in fewest steps
    nodes: tuple[int, ...]
    ends_in_small_loss: bool


def residue_losses(shifts: Sequence[Shift]) -> set[int]:
    """Return the masses, in Da, that a step can lose along with one or two residues."""
    alphabet = Alphabet(shifts, max_mass=0)
    # What leaves beside the residues: nothing within a series, CO from b to a, -CO from a to b.
    offsets = [0, _CO, -_CO]
    for n_term in alphabet.n_terms:
        offsets.append(n_term.mass)
    for c_term in alphabet.c_terms:
        offsets.append(c_term.mass + _WATER)  # to a b ion
        offsets.append(c_term.mass + _WATER + _CO)  # to an a ion

    residue_masses = [residue.mass for residue in alphabet.residues]
    pair_masses = [sum(pair) for pair in combinations_with_replacement(residue_masses, 2)]
    losses = set()
    for mass in residue_masses + pair_masses:
        for offset in offsets:
            if mass + offset <= _MAX_RESIDUE_LOSS:
                losses.add(mass + offset)
    return losses


def ranked_paths(tree: Tree, losses: set[int], max_paths: int) -> pd.DataFrame:
    """Return a row for each of the tree's best paths. `losses` are those of `residue_losses`.

    Paths rank by their residue losses, then by the links among their ions, then by their nearness
    to the molecular ion. Only losses that lead to an ion which no better path holds count at
    first, since a near copy of a path says nothing new.
    """
    search = _PathSearch(tree.graph, losses)
    covered_nodes: set[int] = set()
    rows = []
    for rank in range(1, max_paths + 1):
        best = search.best_path(covered_nodes, any_first_step=True)
        if best.new_ions == 0:
            break
        covered_nodes.update(best.nodes)
        rows.append(
            {
                "rank": rank,
                "path_mz": format_path(search.mz_of(best)),
                "residue_steps": best.residue_steps,
                "new_ions": best.new_ions,
                "links": best.links,
                "mean_distance": -best.negated_mean_distance,
            }
        )
    return pd.DataFrame(rows, columns=_PATH_COLUMNS)


def continue_path(path: MsnPath, graph: Graph, losses: set[int]) -> MsnPath:
    """Return the path, taken on through any ions of the graph for as long as residues are lost."""
    below_last_ion = fragmentation_tree(graph, path[-1])
    search = _PathSearch(below_last_ion.graph, losses)
    continuation = search.mz_of(search.best_path(covered_nodes=set(), any_first_step=False))
    continued = path + continuation[1:]
    return continued[:MAX_PATH_IONS]


class _PathSearch:
    """A beam search for the best path that starts at the first node of a graph."""

    def __init__(self, graph: Graph, losses: set[int]) -> None:
        self._residue_losses = losses - _SMALL_LOSS_MASSES
        self._mz: list[int] = graph.mz.tolist()
        self._products = [set(graph.successors(node).tolist()) for node in range(len(graph.mz))]
        self._distance = shortest_path(graph.adjacency, unweighted=True, indices=0).tolist()

    def mz_of(self, path: _ScoredPath) -> MsnPath:
        return tuple(self._mz[node] for node in path.nodes)

    def best_path(self, covered_nodes: set[int], *, any_first_step: bool) -> _ScoredPath:
        """Return the best path, given the nodes that better paths hold.

        With `any_first_step`, the first loss may be one that says nothing, since it can lead to a
        part of the peptide that can be read.
        """
        best = _ScoredPath(
            new_ions=0,
            residue_steps=0,
            links=0,
            negated_mean_distance=0.0,
            nodes=(0,),
            ends_in_small_loss=False,
        )
        paths_to_node: list[list[_ScoredPath]] = [[] for _ in self._mz]
        paths_to_node[0].append(best)
        # Every edge leads to a later node, so all paths to a node are known when its turn comes.
        for node, products in enumerate(self._products):
            paths = heapq.nlargest(_PATHS_KEPT_PER_ION, paths_to_node[node])
            paths_to_node[node].clear()  # to free the others
            best = max([best, *paths])
            any_loss_allowed = any_first_step and node == 0
            for product in products:
                loss = self._mz[node] - self._mz[product]
                if any_loss_allowed or loss in self._residue_losses or loss in _SMALL_LOSS_MASSES:
                    is_new = product not in covered_nodes
                    paths_to_node[product] += self._extended(paths, product, loss, is_new)
        return best

    def _extended(
        self, paths: list[_ScoredPath], product: int, loss: int, is_new: bool
    ) -> list[_ScoredPath]:
        """Those of the paths that may go on to this product, with it."""
        is_small_loss = loss in _SMALL_LOSS_MASSES
        is_residue_loss = loss in self._residue_losses
        extended = []
        for new_ions, residue_steps, links, negated_mean, nodes, ends_in_small_loss in paths:
            if len(nodes) == MAX_PATH_IONS or (is_small_loss and ends_in_small_loss):
                continue
            if is_residue_loss:
                residue_steps += 1
                if is_new:
                    new_ions += 1
            for node in nodes:
                if product in self._products[node]:
                    links += 1
            steps = len(nodes)  # with this one
            negated_mean = (negated_mean * (steps - 1) - self._distance[product]) / steps
            nodes = (*nodes, product)
            extended.append(
                _ScoredPath(new_ions, residue_steps, links, negated_mean, nodes, is_small_loss)
            )
        return extended
