"""The MS1 scans that can give a CSD, as flat arrays, and the file that holds them."""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from pepcharge.support.arrow import to_arrow, to_numpy
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic

STORE_VERSION = 1


class DamagedStore(InputError):
    """A store that cannot be read, and may be made again."""


@dataclass(frozen=True)
class Ms1:
    """Scans in order of time. The peaks of scan `s` are `mz[begin[s]:end[s]]`, ascending."""

    index: np.ndarray  # among all the file's MS1 scans, from zero
    number: np.ndarray  # the instrument's scan number, or NaN
    rt: np.ndarray  # minutes
    tic: np.ndarray
    begin: np.ndarray
    end: np.ndarray
    mz: np.ndarray
    intensity: np.ndarray
    info: dict[str, Any]
    mobility: np.ndarray | None = None  # the peaks' 1/K0, where the run has it

    def __post_init__(self) -> None:
        # Read-only like a mapped store, so that the kernels are compiled once.
        for array in self.arrays().values():
            array.flags.writeable = False

    def arrays(self) -> dict[str, np.ndarray]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @property
    def peaks(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        return self.begin, self.end, self.mz, self.intensity

    def without_zeros(self) -> "Ms1":
        """Without the points of zero intensity that some converters put around each peak.

        Only the published method keeps them, because its published numbers depend on them.
        """
        if not self.info["zero_points"]:
            return self
        kept = np.flatnonzero(self.intensity)
        return replace(
            self,
            begin=np.searchsorted(kept, self.begin),
            end=np.searchsorted(kept, self.end),
            mz=self.mz[kept],
            intensity=self.intensity[kept],
            info=self.info | {"zero_points": 0},
        )

    def within(self, start: np.ndarray, finish: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """First and one-past-last scan with start < time < finish."""
        first = np.searchsorted(self.rt, start, "right")
        return first, np.maximum(first, np.searchsorted(self.rt, finish, "left"))


def write_store(ms1: Ms1, path: StrPath) -> None:
    """An Arrow file of one row, each cell of which is a whole array."""
    columns = {
        name: pa.LargeListArray.from_arrays(to_arrow(np.array([0, len(array)])), to_arrow(array))
        for name, array in ms1.arrays().items()
    }
    metadata = {"format_version": str(STORE_VERSION), "info": json.dumps(ms1.info)}
    batch = pa.RecordBatch.from_arrays(list(columns.values()), list(columns), metadata=metadata)
    with (
        atomic(path) as scratch,
        scratch.open("wb") as stream,
        pa.ipc.new_file(stream, batch.schema) as writer,
    ):
        writer.write_batch(batch)


def read_store(path: StrPath) -> Ms1:
    """Map a store into memory; nothing is read until it is used."""
    damaged = DamagedStore(path, "this store is cut off or damaged", "Delete it and run again.")
    try:
        batch = pa.ipc.open_file(pa.memory_map(str(path))).get_batch(0)
        batch.validate()
    except pa.ArrowInvalid as error:
        raise damaged from error
    if int(batch.schema.metadata[b"format_version"]) > STORE_VERSION:
        raise InputError(path, "a later pepcharge wrote this store", "Upgrade, or delete it.")
    arrays = {name: to_numpy(batch[name].values) for name in batch.schema.names}
    info = json.loads(batch.schema.metadata[b"info"])
    if "centroiding" in info:  # as version 0.1 wrote its stamp
        settings = {"centroiding": info.pop("centroiding")}
        inputs = {"spectra": {key: info.get(key, "") for key in ("origin", "sha256")}}
        stamp = {"settings": settings, "code": "version 1", "inputs": inputs}
        info["steps"] = {"convert_spectra": stamp}
    ms1 = Ms1(**arrays, info=info)
    if not _scans_fit_the_peaks(ms1):
        raise damaged
    return ms1


def _scans_fit_the_peaks(ms1: Ms1) -> bool:
    """Tell whether each scan's peaks lie inside the arrays, which the kernels take on trust."""
    if not len(ms1.rt) == len(ms1.begin) == len(ms1.end):
        return False
    peaks = min(len(ms1.mz), len(ms1.intensity))
    inside = (ms1.begin >= 0) & (ms1.begin <= ms1.end) & (ms1.end <= peaks)
    return bool(inside.all())
