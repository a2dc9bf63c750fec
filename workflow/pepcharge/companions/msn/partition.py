"""Sharing a mixture's ions among its peptides by personalised PageRank.

Throughout, `scores` and `is_member` have a row for each molecular ion and a column for each node
of the graph. A node's best match is the molecular ion that gives it the highest score.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve_triangular

from pepcharge.companions.msn.graph import Graph

DAMPING = 0.85  # the chance that the walk goes on to a product; PageRank's usual value

# A peptide owns a node if it gives this share of the node's scores from all molecular ions.
_OWNER_SHARE = 0.8

_SCORE_DECIMALS = 11  # of the binary mantissa


class Thresholds(NamedTuple):
    """The paper's two thresholds, as percentiles of a molecular ion's scores."""

    t1: float  # from here, any node joins the peptide
    t2: float  # above here, a node joins its best match


# For each method, as chosen on simulated mixtures with little noise (see evaluation.py).
DEFAULT_THRESHOLDS = {
    "published": Thresholds(t1=40.0, t2=0.0),
    "adopt": Thresholds(t1=95.0, t2=10.0),
}


def pagerank(graph: Graph, molecular_ions: Sequence[int]) -> np.ndarray:
    """Return the share of its time that a random walk from each molecular ion spends at each node.

    The walk goes to a random product with the chance DAMPING. Otherwise, and at an ion without
    products, it restarts. With P the matrix of those chances, the visits v between two restarts
    solve (I - P') v = start. The graph has no cycles, so one triangular solve is exact.
    """
    node_count = len(graph.mz)
    product_counts = graph.adjacency.sum(axis=1)
    chance_per_product = DAMPING / np.maximum(product_counts, 1)
    transitions = sparse.diags_array(chance_per_product) @ graph.adjacency
    system = sparse.csr_array(sparse.eye_array(node_count) - transitions.T)

    starts = np.zeros((node_count, len(molecular_ions)))
    for column, mz in enumerate(molecular_ions):
        starts[graph.node(mz), column] = 1
    visits = spsolve_triangular(system, starts, lower=True).T
    scores = visits / visits.sum(axis=1, keepdims=True)

    # Rounded to significant digits, so that ions in the same position tie exactly at a threshold.
    mantissa, exponent = np.frexp(scores)
    return np.ldexp(mantissa.round(_SCORE_DECIMALS), exponent)


def partition(scores: np.ndarray, t1: float, t2: float) -> np.ndarray:
    """Return which nodes belong to each peptide by the paper's rule, at these percentiles.

    A lone molecular ion keeps all that it reaches.
    """
    if len(scores) == 1:
        return scores > 0
    high, low = score_cutoffs(scores, [t1, t2])
    return members(scores, high, low)


def score_cutoffs(scores: np.ndarray, percentiles: Sequence[float]) -> np.ndarray:
    """Return the score at each percentile (rows) for each molecular ion (columns).

    The percentiles are taken over the nodes whose best match that molecular ion is.
    """
    cutoffs = []
    for ion_scores, is_best_match in zip(scores, _is_best_match(scores), strict=True):
        cutoffs.append(np.percentile(ion_scores[is_best_match], percentiles))
    return np.array(cutoffs).T


def members(scores: np.ndarray, high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """Return which nodes belong to each peptide, given each molecular ion's two cutoffs.

    A node joins any peptide at or above the high cutoff, and its best match above the low one.
    """
    reaches_high = scores >= high[:, np.newaxis]
    exceeds_low = scores > low[:, np.newaxis]
    return reaches_high | (exceeds_low & _is_best_match(scores))


def adopt_products(graph: Graph, scores: np.ndarray, is_member: np.ndarray) -> np.ndarray:
    """Return the membership, with the products of every member that one peptide owns added.

    The published rule gives a weak ion to one peptide at most, even where two produce it.
    `is_member` may have a further axis in front, for several partitions at once.
    """
    is_owned = is_member & (scores >= _OWNER_SHARE * scores.sum(axis=0))
    is_product_of_owned = is_owned.reshape(-1, len(graph.mz)) @ graph.adjacency
    return is_member | is_product_of_owned.reshape(is_member.shape)


def _is_best_match(scores: np.ndarray) -> np.ndarray:
    """Where each molecular ion scores highest, among the nodes that it reaches."""
    return (scores == scores.max(axis=0)) & (scores > 0)
