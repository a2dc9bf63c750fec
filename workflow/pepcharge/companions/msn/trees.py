"""Layered fragmentation trees, and the MSn paths in them that say most about the sequence."""

import heapq
from collections.abc import Iterable
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from pepcharge.companions.msn.alphabet import Alphabet, Shift
from pepcharge.companions.msn.fragmentation import SMALL_LOSSES
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.sequencing import LONGEST_PATH, Path, written

HEAVIEST_LOSS = 300
# Beyond the residues: within a series, b to a, a to b; and from the C-terminus, to a b or an a ion.
_WITHIN, _FROM_C_TERMINUS = (0, 28, -28), (18, 46)
_SMALL = {28, *SMALL_LOSSES}
_RIVALS = 4  # partial paths kept at each ion
PATH_COLUMNS = ["rank", "path_mz", "residue_steps", "new_ions", "links", "mean_distance"]


class Tree(NamedTuple):
    """The ions that a molecular ion reaches. It is node 0, in layer 0."""

    graph: Graph
    layer: np.ndarray

    @property
    def edges(self) -> pd.DataFrame:
        """All edges. `reduced` marks those that no path of two steps makes redundant."""
        adjacency = self.graph.adjacency
        upper, lower = adjacency.nonzero()
        dense = adjacency.toarray().astype(np.float32)
        return pd.DataFrame(
            {
                "precursor_mz": self.graph.mz[upper],
                "product_mz": self.graph.mz[lower],
                "reduced": (dense @ dense)[upper, lower] == 0,
            }
        )


def fragmentation_tree(graph: Graph, molecular_ion: int) -> Tree:
    """An ion's layer is the length of the longest path down to it."""
    layer = np.full(len(graph.mz), -1)
    layer[graph.node(molecular_ion)] = 0
    for node in range(len(layer)):
        if layer[node] >= 0:
            below = graph.successors(node)
            layer[below] = np.maximum(layer[below], layer[node] + 1)
    return Tree(graph.subgraph(layer >= 0), layer[layer >= 0])


def residue_losses(shifts: Iterable[Shift]) -> dict[int, float]:
    """The losses of one or two residues, each with the prior of its likeliest composition."""
    alphabet = Alphabet(shifts, 0)
    ends = [(offset, 1.0 if offset == 0 else 0.3) for offset in _WITHIN]
    ends += [(group.mass, group.prior) for group in alphabet.n_terms]
    ends += [
        (offset + group.mass, group.prior * 0.3)
        for group in alphabet.c_terms
        for offset in _FROM_C_TERMINUS
    ]
    losses: dict[int, float] = {}
    for size in (1, 2):
        for residues in combinations_with_replacement(alphabet.residues, size):
            prior = float(np.prod([residue.prior for residue in residues]))
            for offset, odds in ends:
                if (loss := sum(residue.mass for residue in residues) + offset) <= HEAVIEST_LOSS:
                    losses[loss] = max(losses.get(loss, 0.0), prior * odds)
    return losses


class _Partial(NamedTuple):
    """A path from the molecular ion. Its fields compare in the order of their importance."""

    new_ions: int
    residue_steps: int
    links: int
    nearness: float
    nodes: tuple[int, ...]
    after_small_loss: bool


def ranked_paths(tree: Tree, losses: dict[int, float], count: int) -> pd.DataFrame:
    """Paths by residue losses, then links among their ions, then nearness to the molecular ion.

    Each path after the first is ranked by the ions that it adds, since near copies say nothing new.
    """
    graph, rows = tree.graph, []
    mz, products, distance = _as_lists(graph)
    covered: set[int] = set()
    for rank in range(1, count + 1):
        best = _best_path(mz, products, distance, losses, covered)
        if not best.new_ions:
            break
        covered.update(best.nodes)
        path = written([mz[node] for node in best.nodes])
        rows.append((rank, path, best.residue_steps, best.new_ions, best.links, -best.nearness))
    return pd.DataFrame(rows, columns=PATH_COLUMNS)


def continued(path: Path, graph: Graph, losses: dict[int, float]) -> Path:
    """The path, taken on through any ions of the graph for as long as residues are lost."""
    mz, products, distance = _as_lists(fragmentation_tree(graph, path[-1]).graph)
    below = _best_path(mz, products, distance, losses, set(), any_start=False).nodes[1:]
    return (*path, *(mz[node] for node in below))[:LONGEST_PATH]


def _as_lists(graph: Graph) -> tuple[list[int], list[set[int]], list[float]]:
    """Each node's m/z, products, and distance from the first node."""
    products = [set(graph.successors(node).tolist()) for node in range(len(graph.mz))]
    distance = shortest_path(graph.adjacency, unweighted=True, indices=0)
    return graph.mz.tolist(), products, distance.tolist()


def _best_path(
    mz: list[int],
    products: list[set[int]],
    distance: list[float],
    losses: dict[int, float],
    covered: set[int],
    *,
    any_start: bool = True,
) -> _Partial:
    arriving: list[list[_Partial]] = [[] for _ in mz]
    best = _Partial(0, 0, 0, 0.0, (0,), False)
    arriving[0].append(best)
    for node, below in enumerate(products):
        partials = heapq.nlargest(_RIVALS, arriving[node])
        arriving[node].clear()
        best = max([best, *partials])
        for product in below:
            loss = mz[node] - mz[product]
            small = loss in _SMALL
            telling = not small and loss in losses
            # Only the first step may be a loss that says nothing: it leads to a part to read.
            if (node or not any_start) and not (small or telling):
                continue
            for partial in partials:
                steps = len(partial.nodes)
                if (small and partial.after_small_loss) or steps == LONGEST_PATH:
                    continue
                arriving[product].append(
                    _Partial(
                        partial.new_ions + (telling and product not in covered),
                        partial.residue_steps + telling,
                        partial.links + sum(product in products[above] for above in partial.nodes),
                        (partial.nearness * (steps - 1) - distance[product]) / steps,
                        (*partial.nodes, product),
                        small,
                    )
                )
    return best
