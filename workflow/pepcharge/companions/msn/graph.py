"""A 2D spectrum as a directed graph, and the molecular ions in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from pepcharge.companions.msn.masses import ADDUCTS

_FEWEST_PRODUCTS = 3
# Shares of an ion's products: those that its adduct must show, and those that give it away as a
# fragment when one precursor shows them too.
_ADDUCT_SHARE, _FRAGMENT_SHARE = 0.5, 0.5


@dataclass(frozen=True)
class Graph:
    """Nodes are nominal m/z, heaviest first, so that every edge leads to a later node."""

    mz: np.ndarray
    adjacency: sparse.csr_array

    @classmethod
    def from_signals(cls, signals: np.ndarray) -> "Graph":
        """From rows of (precursor, product). Repeats count once; products must be lighter."""
        negated, nodes = np.unique(-signals, return_inverse=True)
        rows, columns = nodes.reshape(signals.shape).T.astype(np.int32)  # as SuperLU needs
        shape = len(negated), len(negated)
        counts = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
        return cls(-negated, counts.astype(bool))

    def node(self, mz: int) -> int:
        return int(np.searchsorted(-self.mz, -mz))

    def successors(self, node: int) -> np.ndarray:
        return self.adjacency.indices[self.adjacency.indptr[node] : self.adjacency.indptr[node + 1]]

    def subgraph(self, kept: np.ndarray) -> "Graph":
        return Graph(self.mz[kept], self.adjacency[kept][:, kept])

    @property
    def signals(self) -> np.ndarray:
        return self.mz[np.column_stack(self.adjacency.nonzero())]


def propose_molecular_ions(graph: Graph) -> pd.DataFrame:
    """Precursors that have an adduct with like products, and are no fragment of a heavier ion."""
    products = {
        int(mz): set(graph.mz[graph.successors(node)].tolist()) for node, mz in enumerate(graph.mz)
    }
    precursors = graph.adjacency.T.tocsr()
    rows = []
    for node, (mz, own) in enumerate(products.items()):
        if len(own) < _FEWEST_PRODUCTS:
            continue
        adducts = [
            name
            for name, shift in ADDUCTS.items()
            if (theirs := products.get(mz + shift))
            and sum(p in own or p - shift in own for p in theirs) >= _ADDUCT_SHARE * len(theirs)
        ]
        if not adducts:
            continue
        parents = graph.mz[precursors[[node]].indices].tolist()
        if not any(
            len(own & products[parent]) >= _FRAGMENT_SHARE * len(own)
            for parent in parents
            if parent - mz not in ADDUCTS.values()
        ):
            rows.append((mz, len(own), " ".join(adducts)))
    return pd.DataFrame(rows, columns=["molecular_ion_mz", "products", "adducts"])
