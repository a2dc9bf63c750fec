"""Scoring a sequence against every signal that its molecular ion reaches.

A few paths leave most signals out, and can join steps that belong to different isobaric ions.
Here each signal counts once and by itself. Let w be the chance of the likeliest step that explains
it. The chance of meeting its product anyway is taken as 1 in the precursor's m/z. The signal adds

    share * log10(1 + w * precursor m/z)

so a signal of another peptide costs nothing. `share` discounts precursors that are hardly reached.
"""

from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from pepcharge.companions.msn import fragmentation
from pepcharge.companions.msn.alphabet import Chain, Unit
from pepcharge.companions.msn.candidates import SignalEvidence
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import ION_OFFSET
from pepcharge.companions.msn.partition import DAMPING, pagerank

# Every pair of a series and a neutral loss. Arrays refer to one by its index, the "kind".
_KINDS = list(product(ION_OFFSET, fragmentation.NEUTRAL_LOSSES))

# An ion's commonness is its entry weight over that of the commonest kind, a plain y ion. Rarer
# ions than the minimum would match only by chance, and slowly.
_COMMONEST_ENTRY_WEIGHT = fragmentation.entry_weight("y", 0, holds_terminus=True)
_MIN_COMMONNESS = 0.01

# Roughly what the channels from one ion add up to, by the ends that lose residues.
_TOTAL_WEIGHT_NO_END = 0.3
_TOTAL_WEIGHT_ONE_END = 0.4
_TOTAL_WEIGHT_BOTH_ENDS = 0.07

_MIN_ODDS_OF_A_CLEAVAGE = 10  # against chance, for a signal to show that a bond is broken

# A fragment of a chain whose m/z is in the spectrum.
_MATCHED_ION = np.dtype(
    [
        ("start", np.int64),  # it holds residues start to end (exclusive)
        ("end", np.int64),
        ("node", np.int64),  # of its m/z in the graph
        ("kind", np.int64),
        ("residue_weight", np.float64),
        ("commonness", np.float64),
    ]
)


class _Match(NamedTuple):
    """The fields of a matched ion that do not depend on its place in the chain."""

    node: int
    kind: int
    residue_weight: float
    commonness: float


class _Steps(NamedTuple):
    """Steps between matched ions, as two arrays of indices into those ions."""

    precursor: np.ndarray
    product: np.ndarray


class SignalScorer:
    """Scores any chain on the signals of a graph whose heaviest ion is the molecular ion."""

    def __init__(self, graph: Graph) -> None:
        self._mz = graph.mz
        self._node_of_mz = {mz: node for node, mz in enumerate(graph.mz.tolist())}
        self._is_signal = graph.adjacency.toarray()  # by the nodes of precursor and product

        precursors, products = graph.adjacency.nonzero()
        self._signal_index = np.zeros(graph.adjacency.shape, np.int32)
        self._signal_index[precursors, products] = np.arange(len(precursors))

        # Signals from a direct product of MH+ count in full, and others by their precursor's
        # PageRank against that of a direct product.
        [scores] = pagerank(graph, [graph.mz[0]])
        direct_product_score = scores[0] * DAMPING / len(graph.successors(0))
        self._signal_share = np.minimum(1, scores[precursors] / direct_product_score)

        # Rival chains have most of their fragments in common.
        self._cached_matches = cache(self._matches)

    def score(self, chain: Chain) -> SignalEvidence:
        """Return the sum over all signals of the formula above, and the bonds shown broken."""
        ions = self._matched_ions(chain)
        steps = self._observed_steps(ions)
        odds = self._step_odds(chain, ions, steps)
        odds *= _credibility(ions, steps, odds)[steps.precursor]

        nodes = ions["node"]
        signal_of_step = self._signal_index[nodes[steps.precursor], nodes[steps.product]]
        best_odds = np.zeros(len(self._signal_share))
        np.maximum.at(best_odds, signal_of_step, odds)
        score = float(self._signal_share @ np.log10(1 + best_odds))

        convincing = steps.product[odds >= _MIN_ODDS_OF_A_CLEAVAGE]
        broken_bonds = np.union1d(ions["start"][convincing], ions["end"][convincing])
        return SignalEvidence(score, frozenset(broken_bonds.tolist()))

    def _matched_ions(self, chain: Chain) -> np.ndarray:
        """All fragments of the chain whose m/z is in the graph, as an array of _MATCHED_ION."""
        sites = fragmentation.bond_sites(chain)
        length = len(chain.residues)
        rows = []
        for start, end in combinations(range(length + 1), 2):
            n_term = chain.n_term if start == 0 else None
            c_term = chain.c_term if end == length else None
            mass = sites[end] - sites[start]
            matches = self._cached_matches(chain.residues[start:end], mass, n_term, c_term)
            for node, kind, residue_weight, commonness in matches:
                rows.append((start, end, node, kind, residue_weight, commonness))
        return np.array(rows, dtype=_MATCHED_ION)

    def _matches(
        self, residues: tuple[Unit, ...], mass: int, n_term: Unit | None, c_term: Unit | None
    ) -> list[_Match]:
        """The ions of these residues that are in the graph. A terminus that they lack is None."""
        termini = [terminus for terminus in (n_term, c_term) if terminus is not None]
        modifications = [terminus.modification for terminus in termini]
        has_c = c_term is not None
        matches = []
        for kind, (series, neutral_loss) in enumerate(_KINDS):
            node = self._node_of_mz.get(mass + ION_OFFSET[series] - neutral_loss)
            if node is None or (series in fragmentation.C_TERMINAL_SERIES) != has_c:
                continue
            entry_weight = fragmentation.entry_weight(series, neutral_loss, bool(termini))
            commonness = entry_weight / _COMMONEST_ENTRY_WEIGHT
            if commonness < _MIN_COMMONNESS:
                continue
            weight = fragmentation.residue_weight(series, neutral_loss, residues, modifications)
            if weight > 0:
                matches.append(_Match(node, kind, weight, commonness))
        return matches

    def _observed_steps(self, ions: np.ndarray) -> _Steps:
        """The pairs of ions that a signal joins, and in which the product lies in the precursor."""
        nodes = ions["node"]
        is_signal = self._is_signal[nodes][:, nodes]
        starts_within = ions["start"][:, np.newaxis] <= ions["start"]
        ends_within = ions["end"][:, np.newaxis] >= ions["end"]
        precursor, product = np.nonzero(is_signal & starts_within & ends_within)
        return _Steps(precursor, product)

    def _step_odds(self, chain: Chain, ions: np.ndarray, steps: _Steps) -> np.ndarray:
        """For each step, its chance given the precursor over that of a random product."""
        product_start = ions["start"][steps.product]
        product_end = ions["end"][steps.product]
        lost_from_n = product_start - ions["start"][steps.precursor]
        lost_from_c = ions["end"][steps.precursor] - product_end
        lost_ends = (lost_from_n > 0) + 2 * (lost_from_c > 0)  # an index into LOST_ENDS
        bond_weights = np.array(fragmentation.bond_weights(chain))
        length = len(chain.residues)

        kinds = ions["kind"]
        weight = _channel_weights()[kinds[steps.precursor], lost_ends, kinds[steps.product]]
        weight *= np.where(lost_from_n > 0, bond_weights[product_start], 1)
        weight *= np.where(lost_from_c > 0, bond_weights[product_end], 1)
        weight *= _extent_weights(length)[lost_from_n + lost_from_c]
        weight *= ions["residue_weight"][steps.product]

        # Without dividing by the total, AD would beat W merely by offering more ions to match.
        total_weight = _total_step_weights(length)[ions["end"] - ions["start"]]
        odds_per_weight = self._mz[ions["node"]] / total_weight
        return weight * odds_per_weight[steps.precursor]


def _credibility(ions: np.ndarray, steps: _Steps, odds: np.ndarray) -> np.ndarray:
    """How credible each ion is as a precursor, from 0 to 1.

    An ion of a common kind is credible by itself, and one of a rare kind once a step leads to it.
    """
    credibility = ions["commonness"] * ions["residue_weight"]
    arrival_odds = odds * credibility[steps.precursor]
    np.maximum.at(credibility, steps.product, arrival_odds / (1 + arrival_odds))
    return credibility


@cache
def _channel_weights() -> np.ndarray:
    """`fragmentation.step_weight`, by precursor's kind, lost ends and product's kind."""
    weights = np.zeros((len(_KINDS), len(fragmentation.LOST_ENDS), len(_KINDS)))
    for precursor_kind, ends, product_kind in np.ndindex(weights.shape):
        precursor_series, precursor_loss = _KINDS[precursor_kind]
        product_series, product_loss = _KINDS[product_kind]
        lost_ends = fragmentation.LOST_ENDS[ends]
        weights[precursor_kind, ends, product_kind] = fragmentation.step_weight(
            precursor_series, precursor_loss, lost_ends, product_series, product_loss
        )
    return weights


@cache
def _extent_weights(max_residues: int) -> np.ndarray:
    """`fragmentation.extent_weight`, by the number of residues lost."""
    return np.array([fragmentation.extent_weight(lost) for lost in range(max_residues + 1)])


@cache
def _total_step_weights(max_residues: int) -> np.ndarray:
    """The summed weight of all steps from an ion, by the number of its residues."""
    lost = np.arange(max_residues + 1)
    # So many residues can leave either end, or be divided between both ends in lost - 1 ways.
    channels = 2 * _TOTAL_WEIGHT_ONE_END + (lost - 1) * _TOTAL_WEIGHT_BOTH_ENDS
    weight_by_loss = _extent_weights(max_residues) * channels
    weight_by_loss[0] = _TOTAL_WEIGHT_NO_END
    # An ion can lose any number of its residues but all of them.
    return np.cumsum(weight_by_loss) - weight_by_loss
