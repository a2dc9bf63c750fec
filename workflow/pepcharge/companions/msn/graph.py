"""A 2D spectrum as a directed graph, with a node for each m/z and an edge for each signal."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Graph:
    """The nodes are numbered from the heaviest ion, so every edge leads to a later node."""

    mz: np.ndarray  # the nominal m/z of each node, falling
    adjacency: sparse.csr_array  # True at [precursor's node, product's node] for each signal

    @classmethod
    def from_signals(cls, signals: np.ndarray) -> "Graph":
        """Build the graph from rows of nominal (precursor m/z, product m/z).

        Repeated rows count once. Each product must be lighter than its precursor.
        """
        negated_mz, nodes = np.unique(-signals, return_inverse=True)
        # scipy's triangular solver takes only 32-bit indices.
        precursors, products = nodes.reshape(signals.shape).T.astype(np.int32)
        shape = (len(negated_mz), len(negated_mz))
        counts = sparse.csr_array((np.ones(len(signals)), (precursors, products)), shape=shape)
        return cls(mz=-negated_mz, adjacency=counts.astype(bool))

    @property
    def signals(self) -> np.ndarray:
        """A row of (precursor m/z, product m/z) for each edge."""
        return self.mz[np.column_stack(self.adjacency.nonzero())]

    def node(self, mz: int) -> int:
        """Return the node of an m/z that is in the graph."""
        return int(np.searchsorted(-self.mz, -mz))

    def successors(self, node: int) -> np.ndarray:
        """Return the nodes of the products of this node."""
        row_start = self.adjacency.indptr[node]
        row_end = self.adjacency.indptr[node + 1]
        return self.adjacency.indices[row_start:row_end]

    def subgraph(self, is_kept: np.ndarray) -> "Graph":
        """Return the graph of the nodes that the mask keeps, with the edges among them."""
        return Graph(self.mz[is_kept], self.adjacency[is_kept][:, is_kept])
