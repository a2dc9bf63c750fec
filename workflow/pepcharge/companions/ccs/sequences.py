"""The list of sequences that a model was trained on, as its file stores it.

`evaluate` uses the list to tell which of a user's peptides the model has seen. It holds short
hashes, which take a third of the size of the text.
"""

import hashlib
from collections.abc import Iterable

import numpy as np

# Against a list of a million sequences, one unseen sequence in a million is taken as seen.
HASH_BYTES = 5


def sequence_key(sequence: str) -> str:
    """Return the sequence with L for every I, since a search engine cannot tell them apart."""
    return sequence.replace("I", "L")


def pack_sequences(sequences: Iterable[str]) -> np.ndarray:
    """Return the sequences' hashes as an array of bytes that compresses well.

    The hashes are sorted, and only the gaps between them are kept. The lowest byte of every gap
    comes first, then the second byte of every gap, and so on. The high bytes are nearly all zero.
    """
    hashes = np.unique(_hashes(sequences))
    gaps = np.diff(hashes, prepend=0).astype("<i8")  # eight bytes each, the lowest first
    bytes_of_each_gap = gaps.view(np.uint8).reshape(-1, 8)
    return bytes_of_each_gap[:, :HASH_BYTES].T.ravel()


def is_among(sequences: Iterable[str], packed: np.ndarray) -> np.ndarray:
    """Say for each sequence whether it is in a list that `pack_sequences` made."""
    place_values = 256 ** np.arange(HASH_BYTES, dtype=np.int64)
    gaps = place_values @ packed.reshape(HASH_BYTES, -1)
    listed_hashes = np.cumsum(gaps)
    return np.isin(_hashes(sequences), listed_hashes)


def _hashes(sequences: Iterable[str]) -> np.ndarray:
    return np.fromiter(map(_hash, sequences), np.int64)


def _hash(sequence: str) -> int:
    digest = hashlib.sha256(sequence_key(sequence).encode()).digest()
    return int.from_bytes(digest[:HASH_BYTES], "big")
