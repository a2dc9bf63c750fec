"""A timsTOF folder's `analysis.tdf_bin`: one frame's detector events at a time."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pepcharge.readers.spectra.bruker_tables import Frame, Tables
from pepcharge.support.errors import InputError
from pepcharge.support.kernels import inlined, kernel

_ZSTD = 2


class Events(NamedTuple):
    """In order of push, and within a push of TOF index."""

    push: np.ndarray
    tof: np.ndarray
    intensity: np.ndarray


def read_frame(tables: Tables, frame: Frame) -> Events:
    events = Events(*(np.empty(frame.events, kind) for kind in (np.uint16, np.uint32, np.uint16)))
    decode = _from_zstd if int(tables.metadata["TimsCompressionType"]) == _ZSTD else _by_alphatims
    try:
        whole = not frame.events or decode(tables, frame, events)
    except ImportError as error:
        raise InputError(
            tables.folder, "its frames are LZF-compressed", "Run 'pip install python-neo-lzf'."
        ) from error
    except Exception:  # zstd, lzf, numpy and numba each have their own kind
        whole = False
    if not whole:
        cause = f"analysis.tdf_bin does not match the Frames table (at frame {frame.number})"
        raise InputError(
            tables.folder, f"{cause}, so it is cut off or damaged", "Copy the whole folder again."
        )
    return events


def _from_zstd(tables: Tables, frame: Frame, events: Events) -> bool:
    """alphatims' decoder gives the same in three times the time, and this is the hot path."""
    with (tables.folder / "analysis.tdf_bin").open("rb") as stream:
        stream.seek(frame.offset)
        size, pushes = np.frombuffer(stream.read(8), "<u4").tolist()
        content = pa.decompress(stream.read(size - 8), 4 * (pushes + 2 * frame.events), "zstd")
    planes = np.frombuffer(content, np.uint8).reshape(4, -1)
    return pushes <= frame.pushes and _unpack(planes, pushes, len(tables.mz), *events)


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


def _by_alphatims(tables: Tables, frame: Frame, events: Events) -> bool:
    from alpharaw.bruker.read import process_frame  # where alphatims keeps its decoder

    sizes, metadata = np.zeros(frame.pushes + 1, np.int64), tables.metadata
    process_frame(
        0,
        str(tables.folder / "analysis.tdf_bin"),
        np.array([frame.offset]),
        sizes,
        events.intensity,
        events.tof,
        np.array([0, frame.events]),
        len(sizes),
        int(metadata["TimsCompressionType"]),
        int(metadata.get("MaxNumPeaksPerScan", frame.events)),
    )
    events.push[:] = np.repeat(np.arange(len(sizes)), sizes)
    return bool(events.tof.max() < len(tables.mz))
