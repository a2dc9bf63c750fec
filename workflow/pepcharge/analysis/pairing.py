"""Pairing peptides that elute together, in time and memory that follow their number."""

import heapq
from typing import NamedTuple

import numpy as np


class Presence(NamedTuple):
    """Peptide `p` is seen in the ascending `scans[bounds[p]:bounds[p + 1]]`."""

    bounds: np.ndarray
    scans: np.ndarray

    def of(self, peptide: int) -> np.ndarray:
        return self.scans[self.bounds[peptide] : self.bounds[peptide + 1]]


def greedy_pairs(first: Presence, second: Presence, least: int) -> list[tuple[int, int]]:
    """Pair peptides by most shared scans, each peptide once; ties go by name.

    A peptide waits in a heap under the most scans that it could still share. When it comes to
    the top and does share that many with a free partner, no other pair has more.
    """
    sizes, free = np.diff(first.bounds), np.ones(len(first.bounds) - 1, bool)
    partners = np.flatnonzero(np.diff(second.bounds) >= least)
    if not len(partners):
        return []
    partners = partners[np.argsort(second.scans[second.bounds[partners]], kind="stable")]
    starts = second.scans[second.bounds[partners]]
    reach = np.maximum.accumulate(second.scans[second.bounds[partners + 1] - 1])
    words = max(first.scans.max(initial=0), reach[-1]) // 64 + 1
    bits = np.zeros((words, len(partners)), np.uint64)
    for column, partner in enumerate(partners.tolist()):
        np.bitwise_or.at(bits[:, column], *_words_and_bits(second.of(partner)))

    waiting, pairs = sorted((-int(sizes[a]), int(a)) for a in np.flatnonzero(sizes >= least)), []
    while waiting:
        most, a = heapq.heappop(waiting)
        own = first.of(a)
        near = slice(np.searchsorted(reach, own[0]), np.searchsorted(starts, own[-1], "right"))
        if not free[a] or near.start >= near.stop:
            continue
        word, bit = _words_and_bits(own)
        mine = np.zeros(word[-1] - word[0] + 1, np.uint64)
        np.bitwise_or.at(mine, word - word[0], bit)
        shared = np.bitwise_count(bits[word[0] : word[-1] + 1, near] & mine[:, None]).sum(axis=0)
        shared *= free[partners[near]] & (partners[near] != a)
        if (best := int(shared.max())) == -most:
            pairs.append((a, int(partners[near][shared == best].min())))
            free[list(pairs[-1])] = False
        elif best >= least:
            heapq.heappush(waiting, (-best, a))
    return pairs


def _words_and_bits(scans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return scans // 64, np.uint64(1) << (scans % 64).astype(np.uint64)
