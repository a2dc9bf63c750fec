"""Decodes a timsTOF folder's `analysis.tdf_bin`, one frame's detector events at a time.

Each event belongs to a push of the time-of-flight (TOF) analyser, and has a TOF index and an
intensity. Newer runs compress a frame with zstd, and older ones with LZF.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pepcharge.readers.spectra.bruker_tables import ZSTD, Frame, Tables
from pepcharge.support.errors import InputError
from pepcharge.support.kernels import inlined, kernel

_WORD_BYTES = 4
_HEADER_BYTES = 2 * _WORD_BYTES  # a frame starts with its size in bytes and its number of pushes


class Events(NamedTuple):
    """A frame's events, in order of push, and within a push of TOF index."""

    push: np.ndarray
    tof: np.ndarray
    intensity: np.ndarray


def read_frame(tables: Tables, frame: Frame) -> Events:
    """Return the frame's events. Raises InputError unless they are as the Frames table states."""
    is_zstd = int(tables.metadata["TimsCompressionType"]) == ZSTD
    try:
        events = Events(
            push=np.empty(frame.events, np.uint16),
            tof=np.empty(frame.events, np.uint32),
            intensity=np.empty(frame.events, np.uint16),
        )
        if frame.events == 0:
            return events
        if is_zstd:
            _decode_zstd(tables, frame, events)
        else:
            _decode_lzf(tables, frame, events)
    except ImportError as error:
        raise InputError(
            tables.folder, "its frames are LZF-compressed", "Run 'pip install python-neo-lzf'."
        ) from error
    except (OSError, ValueError, MemoryError, pa.ArrowException) as error:
        cause = f"analysis.tdf_bin does not match the Frames table (at frame {frame.number})"
        raise InputError(
            tables.folder, f"{cause}, so it is cut off or damaged", "Copy the whole folder again."
        ) from error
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


def _decode_zstd(tables: Tables, frame: Frame, events: Events) -> None:
    """Fill `events` from a zstd frame, or raise ValueError.

    alphatims' decoder gives the same events in three times the time, and this is the hot path.
    """
    pushes, packed = _stored_frame(tables, frame)
    words = pushes + 2 * frame.events
    # This fails unless the frame has exactly as many words as `_unpack_zstd` will read.
    content = pa.decompress(packed, _WORD_BYTES * words, "zstd")
    byte_planes = np.frombuffer(content, np.uint8).reshape(_WORD_BYTES, -1)
    if not _unpack_zstd(byte_planes, pushes, len(tables.mz), events):
        raise ValueError("the events do not fit the frame or the m/z axis")


@kernel
def _unpack_zstd(byte_planes: np.ndarray, pushes: int, tof_indices: int, events: Events) -> bool:
    """Write the events, and tell whether they fit the arrays and lie on the m/z axis.

    The first word is the number of pushes. Then comes, for each push but the last, twice its number
    of events. Then come two words for each event: its step in TOF index, and its intensity.
    """
    event_count = len(events.tof)
    first = 0
    for push in range(pushes):
        is_last_push = push + 1 == pushes
        stop = event_count if is_last_push else first + _word(byte_planes, push + 1) // 2
        if stop > event_count:
            return False
        tof = -1
        for event in range(first, stop):
            tof += _word(byte_planes, pushes + 2 * event)
            i = np.uint64(event)  # unsigned, so numba need not wrap it around
            events.push[i] = push
            events.tof[i] = tof
            events.intensity[i] = _word(byte_planes, pushes + 2 * event + 1)
        # The indices rise within a push, so its first and last events vouch for the others.
        if stop > first and (events.tof[first] >= tof_indices or tof >= tof_indices):
            return False
        first = stop
    return pushes > 0 and _word(byte_planes, 0) == pushes


@inlined
def _word(byte_planes: np.ndarray, place: int) -> int:
    """Return a word of a frame, which stores the lowest bytes of all words first, and so on."""
    i = np.uint64(place)
    low_half = byte_planes[0, i] | byte_planes[1, i] << 8
    high_half = byte_planes[2, i] | byte_planes[3, i] << 8
    return np.int64(low_half | high_half << 16)  # type: ignore[return-value]


def _decode_lzf(tables: Tables, frame: Frame, events: Events) -> None:
    """Fill `events` from a frame in which each push is compressed on its own, or raise ValueError.

    alphatims' decoder writes beyond its arrays if a frame has more events than the table states.
    """
    import lzf  # only older runs need it, and not every rule's environment has it

    pushes, stored = _stored_frame(tables, frame)
    # The frame starts with where each push begins and the last one ends, header included.
    edges = np.frombuffer(stored, "<u4", pushes + 1).astype(np.int64) - _HEADER_BYTES
    if edges[0] < 0 or edges[-1] > len(stored) or (np.diff(edges) < 0).any():
        raise ValueError("the pushes do not fit in the frame")

    stated_most_events = int(tables.metadata.get("MaxNumPeaksPerScan") or frame.events)
    most_events_per_push = max(min(stated_most_events, frame.events), 1)
    most_bytes_per_push = 2 * _WORD_BYTES * most_events_per_push  # a step and an intensity each
    contents = []
    for start, stop in pairwise(edges.tolist()):
        content = lzf.decompress(stored[start:stop], most_bytes_per_push) if stop > start else b""
        if content is None or len(content) % _WORD_BYTES != 0:
            raise ValueError("a push is too long, or does not hold whole words")
        contents.append(content)

    words = np.frombuffer(b"".join(contents), "<i4")
    words_per_push = np.array([len(content) // _WORD_BYTES for content in contents])
    if not _unpack_lzf(words, words_per_push, len(tables.mz), events):
        raise ValueError("the events do not fit the frame or the m/z axis")


@kernel
def _unpack_lzf(
    words: np.ndarray, words_per_push: np.ndarray, tof_indices: int, events: Events
) -> bool:
    """Write the events, and tell whether they fill the arrays exactly and lie on the m/z axis.

    A negative word is a step in TOF index. Any other is an event's intensity, and that event lies
    one index further on unless a step came just before it.
    """
    event = 0
    first = 0
    for push in range(len(words_per_push)):
        stop = first + words_per_push[push]
        tof = 0
        after_step = False
        for word in words[first:stop]:
            if word < 0:
                tof -= word
                after_step = True
                continue
            if not after_step:
                tof += 1
            if event == len(events.tof) or tof >= tof_indices:
                return False
            events.push[event] = push
            events.tof[event] = tof
            events.intensity[event] = word
            event += 1
            after_step = False
        first = stop
    return event == len(events.tof)
