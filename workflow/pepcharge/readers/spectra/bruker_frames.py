"""A timsTOF folder's `analysis.tdf_bin`: one frame's detector events at a time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pepcharge.readers.spectra.bruker_tables import ZSTD, Frame, Tables
from pepcharge.support.errors import InputError
from pepcharge.support.kernels import inlined, kernel

_HEADER_BYTES = 8  # a frame starts with its size in bytes and its number of pushes


class Events(NamedTuple):
    """In order of push, and within a push of TOF index."""

    push: np.ndarray
    tof: np.ndarray
    intensity: np.ndarray


def read_frame(tables: Tables, frame: Frame) -> Events:
    decode = _from_zstd if int(tables.metadata["TimsCompressionType"]) == ZSTD else _from_lzf
    try:
        events = Events(
            push=np.empty(frame.events, np.uint16),
            tof=np.empty(frame.events, np.uint32),
            intensity=np.empty(frame.events, np.uint16),
        )
        whole = not frame.events or decode(tables, frame, events)
    except ImportError as error:
        raise InputError(
            tables.folder, "its frames are LZF-compressed", "Run 'pip install python-neo-lzf'."
        ) from error
    except (OSError, ValueError, MemoryError, pa.ArrowException):
        whole = False
    if not whole:
        cause = f"analysis.tdf_bin does not match the Frames table (at frame {frame.number})"
        raise InputError(
            tables.folder, f"{cause}, so it is cut off or damaged", "Copy the whole folder again."
        )
    return events


def _stored_frame(tables: Tables, frame: Frame) -> tuple[int, bytes]:
    """Return a frame's number of pushes and the bytes after its header, or raise ValueError."""
    path = tables.folder / "analysis.tdf_bin"
    with path.open("rb") as stream:
        stream.seek(frame.offset)
        size, pushes = np.frombuffer(stream.read(_HEADER_BYTES), "<u4").tolist()
        if not _HEADER_BYTES <= size <= path.stat().st_size - frame.offset:
            raise ValueError("the frame does not fit in the file")
        if not 0 < pushes <= frame.pushes:
            raise ValueError("the frame's pushes are not those of the Frames table")
        return pushes, stream.read(size - _HEADER_BYTES)


def _from_zstd(tables: Tables, frame: Frame, events: Events) -> bool:
    """alphatims' decoder gives the same in three times the time, and this is the hot path."""
    pushes, packed = _stored_frame(tables, frame)
    # This fails unless the frame has exactly as many words as `_unpack` will read.
    content = pa.decompress(packed, 4 * (pushes + 2 * frame.events), "zstd")
    planes = np.frombuffer(content, np.uint8).reshape(4, -1)
    return _unpack(planes, pushes, len(tables.mz), *events)


@inlined
def _word(planes: np.ndarray, at: int) -> int:
    i = np.uint64(at)
    return np.int64(planes[0, i] | planes[1, i] << 8 | planes[2, i] << 16 | planes[3, i] << 24)  # type: ignore[return-value]


@kernel
def _unpack(
    planes: np.ndarray,
    pushes: int,
    indices: int,
    push: np.ndarray,
    tof: np.ndarray,
    intensity: np.ndarray,
) -> bool:
    """The words, stored byte plane by byte plane, are the number of pushes, twice the events of
    each push but the last, and then each event's step in TOF index and its intensity."""
    first = 0
    for number in range(pushes):
        stop = first + _word(planes, number + 1) // 2 if number + 1 < pushes else len(tof)
        if stop > len(tof):
            return False
        index = -1
        for event in range(first, stop):
            i = np.uint64(event)
            index += _word(planes, pushes + 2 * event)
            push[i], tof[i], intensity[i] = number, index, _word(planes, pushes + 2 * event + 1)
        if stop > first and (index >= indices or tof[first] >= indices):
            return False
        first = stop
    return pushes > 0 and _word(planes, 0) == pushes


def _from_lzf(tables: Tables, frame: Frame, events: Events) -> bool:
    """Decode a frame of an older run, in which each push is compressed on its own.

    alphatims' decoder writes beyond its arrays if a frame has more events than the table states.
    """
    import lzf

    pushes, stored = _stored_frame(tables, frame)
    # The frame starts with where each push begins and the last one ends, header included.
    edges = np.frombuffer(stored, "<u4", pushes + 1).astype(np.int64) - _HEADER_BYTES
    if edges[0] < 0 or edges[-1] > len(stored) or (np.diff(edges) < 0).any():
        return False
    stated_most = int(tables.metadata.get("MaxNumPeaksPerScan") or frame.events)
    most_events = min(stated_most, frame.events)
    most_bytes = 8 * max(most_events, 1)  # of one push: a step and an intensity for each event
    contents = []
    for start, stop in pairwise(edges.tolist()):
        content = lzf.decompress(stored[start:stop], most_bytes) if stop > start else b""
        if content is None or len(content) % 4:  # too long, or not whole words
            return False
        contents.append(content)
    words = np.frombuffer(b"".join(contents), "<i4")
    words_per_push = np.array([len(content) // 4 for content in contents])
    return _unpack_lzf(words, words_per_push, len(tables.mz), *events)


@kernel
def _unpack_lzf(
    words: np.ndarray,
    words_per_push: np.ndarray,
    indices: int,
    push: np.ndarray,
    tof: np.ndarray,
    intensity: np.ndarray,
) -> bool:
    """Write the events, and tell whether they fill the arrays exactly and lie on the m/z axis.

    A negative word is a step in TOF index. Any other is an event's intensity, and that event lies
    one index further on unless a step came just before it.
    """
    event = 0
    first = 0
    for number in range(len(words_per_push)):
        stop = first + words_per_push[number]
        index = 0
        after_step = False
        for word in words[first:stop]:
            if word < 0:
                index -= word
                after_step = True
                continue
            if not after_step:
                index += 1
            if event == len(tof) or index >= indices:
                return False
            push[event] = number
            tof[event] = index
            intensity[event] = word
            event += 1
            after_step = False
        first = stop
    return event == len(tof)
