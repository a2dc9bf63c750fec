"""Sharing a mixture's ions among its peptides by personalised PageRank."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

from pepcharge.companions.msn.graph import Graph

DAMPING = 0.85
# T1 and T2 of each method, as chosen on simulated mixtures with little noise.
DEFAULT_THRESHOLDS = {"published": (40.0, 0.0), "adopt": (95.0, 10.0)}
_OWNED = 0.8  # of the scores that all molecular ions give a node


def pagerank(graph: Graph, molecular_ions: Sequence[int]) -> np.ndarray:
    """Scores by molecular ion and node. A walk that reaches an ion without products restarts.

    The graph has no cycles, so one triangular solve is exact and nothing has to converge.
    """
    size = len(graph.mz)
    share = DAMPING / np.maximum(graph.adjacency.sum(axis=1), 1)
    system = sparse.eye_array(size) - (sparse.diags_array(share) @ graph.adjacency).T
    starts = np.zeros((size, len(molecular_ions)))
    starts[[graph.node(mz) for mz in molecular_ions], range(len(molecular_ions))] = 1
    visits = spsolve_triangular(sparse.csr_array(system), starts, lower=True).T
    # Rounded, so that ions in the same position tie exactly at a threshold.
    mantissa, exponent = np.frexp(visits / visits.sum(axis=1, keepdims=True))
    return np.ldexp(mantissa.round(11), exponent)


def favourites(scores: np.ndarray) -> np.ndarray:
    """Where each molecular ion scores highest, among the nodes that it reaches."""
    return (scores == scores.max(axis=0)) & (scores > 0)


def cutoffs(scores: np.ndarray, percentiles: Sequence[float]) -> np.ndarray:
    """By percentile and molecular ion: that percentile of the scores of the ion's favourites."""
    pairs = zip(scores, favourites(scores), strict=True)
    return np.array([np.percentile(row[own], percentiles) for row, own in pairs]).T


def members(scores: np.ndarray, high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """A node joins at or above the high cutoff, or above the low one where it is a favourite."""
    return (scores >= high[:, None]) | (favourites(scores) & (scores > low[:, None]))


def with_adopted(graph: Graph, scores: np.ndarray, joined: np.ndarray) -> np.ndarray:
    """Add the products of the members that belong to one peptide beyond doubt.

    The published rule gives a weak ion to one peptide at most, even where two produce it.
    """
    owned = joined & (scores >= _OWNED * scores.sum(axis=0))
    return joined | (owned.reshape(-1, len(graph.mz)) @ graph.adjacency).reshape(joined.shape)


def partition(scores: np.ndarray, t1: float, t2: float) -> np.ndarray:
    """Membership by molecular ion and node. A lone molecular ion keeps all that it reaches."""
    return scores > 0 if len(scores) == 1 else members(scores, *cutoffs(scores, [t1, t2]))
