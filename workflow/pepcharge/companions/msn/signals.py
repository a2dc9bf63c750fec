"""Weighing a sequence against every signal that its molecular ion reaches.

A few paths leave most signals out, and can join steps that belong to different isobaric ions.
Here each signal counts once and by itself. With w the chance of the likeliest step that explains
it, and a chance of 1 in the precursor's m/z of meeting the product anyway, it adds

    share * log10(1 + w * precursor m/z)

so a signal of another peptide costs nothing. `share` discounts precursors that are hardly reached.
"""

from functools import cache
from itertools import combinations, product

import numpy as np

from pepcharge.companions.msn import fragmentation as rules
from pepcharge.companions.msn.alphabet import Chain, Unit
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import ION_OFFSET
from pepcharge.companions.msn.ordering import bond_sites, bond_weights
from pepcharge.companions.msn.partition import DAMPING, pagerank
from pepcharge.companions.msn.sequencing import Evidence

_FORMS = list(product(ION_OFFSET, rules.SHEDS))
_ENDS = ("", "N", "C", "NC")
_COMMONEST = rules.entry_weight("y", 0, True)
_RAREST = 0.01  # of the commonest ion; rarer ones would match only by chance, and slowly
# Roughly what the channels from one ion add up to, by the ends that lose residues.
_NO_END, _ONE_END, _BOTH_ENDS = 0.3, 0.4, 0.07
_SHOWN = 10  # odds over chance from which a signal shows that a bond is broken


@cache
def _step_weights() -> np.ndarray:
    """By the precursor's form, the ends that lose residues, and the product's form."""
    return np.array(
        [
            [[rules.step_weight(*above, ends, *below) for below in _FORMS] for ends in _ENDS]
            for above in _FORMS
        ]
    )


@cache
def _by_length(size: int) -> tuple[np.ndarray, np.ndarray]:
    """The weight of losing so many residues, and that of all steps from an ion of so many.

    Steps are divided by the second, or AD would beat W merely by offering more ions to match.
    """
    extents = np.array([rules.extent_weight(lost) for lost in range(size + 1)])
    lost = np.arange(size + 1)
    by_loss = extents * (2 * _ONE_END + (lost - 1) * _BOTH_ENDS)
    by_loss[0] = _NO_END
    return extents, np.cumsum(by_loss) - by_loss


class SignalReader:
    """Reads the signals of a graph, whose heaviest ion is MH+, as the fragments of any chain."""

    def __init__(self, graph: Graph) -> None:
        self._mz = graph.mz
        self._linked = graph.adjacency.toarray()
        # A direct product of MH+ counts in full, and any other ion by its PageRank against that.
        [rank] = pagerank(graph, [graph.mz[0]])
        direct = rank[0] * DAMPING / len(graph.successors(0))
        precursors, products = graph.adjacency.nonzero()
        self._share = np.minimum(1, rank[precursors] / direct)
        self._signal = np.zeros(graph.adjacency.shape, np.int32)
        self._signal[precursors, products] = range(len(precursors))
        self._nodes = {mz: node for node, mz in enumerate(graph.mz.tolist())}
        self._ions_of = cache(self._matching_ions)  # rival chains share most of their pieces

    def read(self, chain: Chain) -> Evidence:
        start, end, node, form, suits, common = self._ions(chain)
        above, below = np.nonzero(
            self._linked[node][:, node] & (start[:, None] <= start) & (end[:, None] >= end)
        )
        front, back = start[below] - start[above], end[above] - end[below]
        bonds = np.array(bond_weights(chain))
        extents, totals = _by_length(len(chain.residues))
        odds = (
            _step_weights()[form[above], (front > 0) + 2 * (back > 0), form[below]]
            * np.where(front, bonds[start[below]], 1)
            * np.where(back, bonds[end[below]], 1)
            * extents[front + back]
            * suits[below]
            * (self._mz[node] / totals[end - start])[above]
        )
        # An ion of a rare kind is a credible precursor once a signal has led to it.
        credible = common * suits
        arrivals = odds * credible[above]
        np.maximum.at(credible, below, arrivals / (1 + arrivals))
        odds *= credible[above]
        best = np.zeros(len(self._share))
        np.maximum.at(best, self._signal[node[above], node[below]], odds)
        shown = below[odds >= _SHOWN]
        broken = frozenset(np.union1d(start[shown], end[shown]).tolist())
        return Evidence(float(self._share @ np.log10(1 + best)), broken)

    def _ions(self, chain: Chain) -> list[np.ndarray]:
        """Columns of start, end, node, form, how its residues suit an ion, and how common it is."""
        sites, size = bond_sites(chain), len(chain.residues)
        rows = [
            (start, end, *ion)
            for start, end in combinations(range(size + 1), 2)
            for ion in self._ions_of(
                chain.residues[start:end],
                sites[end] - sites[start],
                chain.n_term.tag if start == 0 else None,
                chain.c_term.tag if end == size else None,
            )
        ]
        return [np.array(column) for column in zip(*rows, strict=True)]

    def _matching_ions(
        self, residues: tuple[Unit, ...], mass: int, n_tag: str | None, c_tag: str | None
    ) -> list[tuple[int, int, float, float]]:
        """A tag is None where the piece lacks that terminus."""
        ions = []
        for form, (kind, shed) in enumerate(_FORMS):
            node = self._nodes.get(mass + ION_OFFSET[kind] - shed)
            if node is not None and (kind in rules.HOLDS_C_TERMINUS) == (c_tag is not None):
                common = rules.entry_weight(kind, shed, (n_tag, c_tag) != (None, None)) / _COMMONEST
                suits = rules.ion_weight(kind, shed, residues, (n_tag or "", c_tag or ""))
                if common >= _RAREST and suits:
                    ions.append((node, form, suits, common))
        return ions
