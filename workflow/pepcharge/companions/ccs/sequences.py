"""Which sequences a model learned from, kept as hashes: a third of the size of the text."""

import hashlib
from collections.abc import Iterable

import numpy as np

HASH_BYTES = 5  # among a million sequences, one stranger in a million is taken for a member


def sequence_key(sequence: str) -> str:
    """A search engine cannot tell I from L, so such twins count as one sequence."""
    return sequence.replace("I", "L")


def pack_sequences(sequences: Iterable[str]) -> np.ndarray:
    """The gaps between sorted hashes, a byte plane at a time, which compresses well."""
    gaps = np.diff(np.unique(_hashes(sequences)), prepend=0).astype("<i8")
    return gaps.view(np.uint8).reshape(-1, 8)[:, :HASH_BYTES].T.ravel()


def among(sequences: Iterable[str], packed: np.ndarray) -> np.ndarray:
    gaps = 256 ** np.arange(HASH_BYTES, dtype=np.int64) @ packed.reshape(HASH_BYTES, -1)
    return np.isin(_hashes(sequences), np.cumsum(gaps))


def _hashes(sequences: Iterable[str]) -> np.ndarray:
    digests = (hashlib.sha256(sequence_key(text).encode()).digest() for text in sequences)
    return np.fromiter((int.from_bytes(digest[:HASH_BYTES]) for digest in digests), np.int64)
