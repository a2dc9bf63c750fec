"""Fragmentation trees: the ions that descend from one molecular ion, arranged in layers."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.graph import Graph

_UNREACHED = -1


class Tree(NamedTuple):
    """The ions that a molecular ion reaches. It is node 0 of the graph, in layer 0."""

    graph: Graph
    layer: np.ndarray  # of each node: the number of steps of the longest path down to it

    def edge_table(self) -> pd.DataFrame:
        """Return all edges. `reduced` marks those that no path of two steps makes redundant."""
        precursors, products = self.graph.adjacency.nonzero()
        adjacency = self.graph.adjacency.toarray().astype(np.float32)
        two_step_paths = adjacency @ adjacency
        return pd.DataFrame(
            {
                "precursor_mz": self.graph.mz[precursors],
                "product_mz": self.graph.mz[products],
                "reduced": two_step_paths[precursors, products] == 0,
            }
        )


def fragmentation_tree(graph: Graph, molecular_ion: int) -> Tree:
    """Return the part of the graph that descends from the ion of this m/z."""
    layer = np.full(len(graph.mz), _UNREACHED)
    layer[graph.node(molecular_ion)] = 0
    # Every edge leads to a later node, so a node's layer is final when its turn comes.
    for node in range(len(layer)):
        if layer[node] != _UNREACHED:
            products = graph.successors(node)
            layer[products] = np.maximum(layer[products], layer[node] + 1)
    is_reached = layer != _UNREACHED
    return Tree(graph.subgraph(is_reached), layer[is_reached])
