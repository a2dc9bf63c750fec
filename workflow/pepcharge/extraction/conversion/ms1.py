"""A run's usable MS1 scans as flat arrays, and the store, which is the file that holds them.

The store is an Arrow file with a single row, each cell of which is a whole array. Later steps map
it into memory, so they read from the disk only the peaks that they look at.
"""

import json
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic

STORE_VERSION = 1


class DamagedStore(InputError):
    """A store that cannot be read, and may be made again."""


class RunPeaks(NamedTuple):
    """The peaks of all scans, as kernels take them. Scan `i` has the peaks `begin[i]:end[i]`."""

    begin: np.ndarray
    end: np.ndarray
    mz: np.ndarray
    intensity: np.ndarray


@dataclass(frozen=True)
class Ms1:
    """Scans in order of time. The peaks of scan `i` are `mz[begin[i]:end[i]]`, ascending."""

    # One value for each scan.
    index: np.ndarray  # its place among all the file's MS1 scans, from zero
    number: np.ndarray  # the instrument's scan number, or NaN
    rt: np.ndarray  # minutes
    tic: np.ndarray  # total ion current
    begin: np.ndarray
    end: np.ndarray
    # One value for each peak.
    mz: np.ndarray  # float64
    intensity: np.ndarray  # float32

    info: dict[str, Any]  # the run's description, from `convert`
    mobility: np.ndarray | None = None  # each peak's 1/K0, where the run has it

    def __post_init__(self) -> None:
        # numba compiles a kernel once for writable arrays and again for read-only ones, and those
        # of a mapped store are read-only.
        for array in self.arrays().values():
            array.flags.writeable = False

    def arrays(self) -> dict[str, np.ndarray]:
        """Return the fields that are arrays, by name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @property
    def peaks(self) -> RunPeaks:
        """The peaks as one argument for a kernel. Nothing is copied."""
        return RunPeaks(self.begin, self.end, self.mz, self.intensity)

    def without_zeros(self) -> "Ms1":
        """Return the run without the points of zero intensity that some converters add to peaks.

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

    def without_peaks(self) -> "Ms1":
        """Return only what is known of each scan, so that the peaks' memory can be freed."""
        no_peaks = np.zeros_like(self.begin)
        return replace(
            self,
            begin=no_peaks,
            end=no_peaks,
            mz=np.empty(0, np.float64),
            intensity=np.empty(0, np.float32),
            mobility=None,
        )

    def within(self, start: np.ndarray, finish: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return, for each window in minutes, its first scan and the one after its last.

        A scan is in a window if start < rt < finish. The two are equal for a window without scans.
        """
        first = np.searchsorted(self.rt, start, "right")
        stop = np.searchsorted(self.rt, finish, "left")
        return first, np.maximum(first, stop)


def write_store(ms1: Ms1, path: StrPath) -> None:
    """Save the scans. Their arrays are written from where they are, without a copy."""
    columns = {}
    for name, array in ms1.arrays().items():
        columns[name] = pa.LargeListArray.from_arrays([0, len(array)], pa.array(array))
    metadata = {"format_version": str(STORE_VERSION), "info": json.dumps(ms1.info)}
    row = pa.RecordBatch.from_pydict(columns, metadata=metadata)
    with (
        atomic(path) as scratch,
        scratch.open("wb") as stream,
        pa.ipc.new_file(stream, row.schema) as writer,
    ):
        writer.write_batch(row)


def read_store(path: StrPath) -> Ms1:
    """Map a store into memory. Raises DamagedStore if it is cut off or does not add up."""
    damaged = DamagedStore(path, "this store is cut off or damaged", "Delete it and run again.")
    try:
        row = pa.ipc.open_file(pa.memory_map(str(path))).get_batch(0)
        row.validate()
        metadata = row.schema.metadata
        if int(metadata[b"format_version"]) > STORE_VERSION:
            raise InputError(path, "a later pepcharge wrote this store", "Upgrade, or delete it.")
        arrays = {name: row[name].values.to_numpy(zero_copy_only=True) for name in row.schema.names}
    except pa.ArrowInvalid as error:
        raise damaged from error

    info = json.loads(metadata[b"info"])
    if "centroiding" in info:
        _upgrade_stamp(info)
    ms1 = Ms1(**arrays, info=info)
    if not _scans_fit_the_peaks(ms1):
        raise damaged
    return ms1


def _upgrade_stamp(info: dict[str, Any]) -> None:
    """Move the settings and origin from where version 0.1 recorded them to `info["steps"]`."""
    spectra = {"origin": info.get("origin", ""), "sha256": info.get("sha256", "")}
    stamp = {
        "settings": {"centroiding": info.pop("centroiding")},
        "code": "version 1",
        "inputs": {"spectra": spectra},
    }
    info["steps"] = {"convert_spectra": stamp}


def _scans_fit_the_peaks(ms1: Ms1) -> bool:
    """Tell whether each scan's peaks lie inside the arrays, which the kernels take on trust."""
    if not len(ms1.rt) == len(ms1.begin) == len(ms1.end):
        return False
    peak_count = min(len(ms1.mz), len(ms1.intensity))
    inside = (ms1.begin >= 0) & (ms1.begin <= ms1.end) & (ms1.end <= peak_count)
    return bool(inside.all())
