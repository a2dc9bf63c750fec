"""Pairing peptides that elute together, by the number of scans that they share.

A run has tens of thousands of peptides, so no table of all pairs is made. Each peptide is compared
only with those that elute at the same time, and memory grows only with the number of peptides.
"""

import heapq
from typing import NamedTuple

import numpy as np

_SCANS_PER_WORD = 64  # a set of scans is held as the bits of 64-bit words


class Presence(NamedTuple):
    """The scans in which each peptide is seen, with all the peptides in one array.

    Peptides are numbered from 0. Peptide `i` has the ascending `scans[bounds[i]:bounds[i + 1]]`.
    """

    bounds: np.ndarray
    scans: np.ndarray

    def scans_of(self, peptide: int) -> np.ndarray:
        """Return the ascending numbers of one peptide's scans."""
        return self.scans[self.bounds[peptide] : self.bounds[peptide + 1]]

    def scan_counts(self) -> np.ndarray:
        """Return each peptide's number of scans."""
        return np.diff(self.bounds)


class _Partners(NamedTuple):
    """The peptides that may be the second of a pair, in the order of their first scans."""

    peptide: np.ndarray
    first_scan: np.ndarray
    latest_scan_so_far: np.ndarray  # the last scan of this partner or of any before it
    scan_bits: np.ndarray  # shape (words, partners); a bit is set for each scan of a partner


def greedy_pairs(first: Presence, second: Presence, min_shared: int) -> list[tuple[int, int]]:
    """Pair peptides by most shared scans, using each peptide once. Ties go to the lower numbers.

    A pair (a, b) shares the scans that a has in `first` and b has in `second`, and needs at least
    `min_shared` of them. Returns the pairs, those with most shared scans first.
    """
    if not np.any(second.scan_counts() >= min_shared):
        return []
    last_scan = max(first.scans.max(initial=0), second.scans.max())
    partners = _index_partners(second, min_shared, last_scan)

    # Each peptide waits under an upper bound on the scans that it can share. Python's heap gives
    # the smallest item first, so the bounds are negated.
    scan_counts = first.scan_counts()
    waiting = []
    for peptide in np.flatnonzero(scan_counts >= min_shared).tolist():
        waiting.append((-int(scan_counts[peptide]), peptide))
    heapq.heapify(waiting)

    pairs = []
    unpaired = np.ones(len(scan_counts), dtype=bool)
    while waiting:
        negated_bound, peptide = heapq.heappop(waiting)
        if not unpaired[peptide]:
            continue
        candidates, shared = _count_shared_scans(first.scans_of(peptide), partners)
        available = unpaired[candidates] & (candidates != peptide)
        most_shared = int(shared.max(where=available, initial=0))
        if most_shared == -negated_bound:
            # No waiting peptide has a higher bound, so no other pair can share more.
            partner = int(candidates[available & (shared == most_shared)].min())
            pairs.append((peptide, partner))
            unpaired[peptide] = False
            unpaired[partner] = False
        elif most_shared >= min_shared:
            heapq.heappush(waiting, (-most_shared, peptide))
    return pairs


def _index_partners(presence: Presence, min_shared: int, last_scan: int) -> _Partners:
    """Sort the peptides with enough scans by their first scan, and turn their scans into bits."""
    peptides = np.flatnonzero(presence.scan_counts() >= min_shared)
    first_scans = presence.scans[presence.bounds[peptides]]
    last_scans = presence.scans[presence.bounds[peptides + 1] - 1]
    order = np.argsort(first_scans, kind="stable")

    scan_bits = np.zeros((last_scan // _SCANS_PER_WORD + 1, len(peptides)), dtype=np.uint64)
    for column, peptide in enumerate(peptides[order].tolist()):
        words, bits = _as_bits(presence.scans_of(peptide))
        scan_bits[words, column] = bits
    return _Partners(
        peptide=peptides[order],
        first_scan=first_scans[order],
        latest_scan_so_far=np.maximum.accumulate(last_scans[order]),
        scan_bits=scan_bits,
    )


def _count_shared_scans(scans: np.ndarray, partners: _Partners) -> tuple[np.ndarray, np.ndarray]:
    """Return the partners that may overlap with `scans`, and how many of them each one has."""
    # The partners before `start` have ended by the first scan; those from `stop` begin too late.
    start = np.searchsorted(partners.latest_scan_so_far, scans[0])
    stop = np.searchsorted(partners.first_scan, scans[-1], side="right")
    words, bits = _as_bits(scans)
    shared_bits = partners.scan_bits[words, start:stop] & bits[:, np.newaxis]
    return partners.peptide[start:stop], np.bitwise_count(shared_bits).sum(axis=0)


def _as_bits(scans: np.ndarray) -> tuple[slice, np.ndarray]:
    """Turn ascending scan numbers into bits: scan n is bit n % 64 of word n // 64.

    Returns the range of words that the scans fall into, and the values of those words.
    """
    word_of_scan = scans // _SCANS_PER_WORD
    bit_of_scan = np.uint64(1) << (scans % _SCANS_PER_WORD).astype(np.uint64)
    words = slice(word_of_scan[0], word_of_scan[-1] + 1)
    bits = np.zeros(words.stop - words.start, dtype=np.uint64)
    np.bitwise_or.at(bits, word_of_scan - words.start, bit_of_scan)
    return words, bits
