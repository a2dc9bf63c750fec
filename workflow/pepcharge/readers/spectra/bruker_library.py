"""Asks Bruker's `timsdata` library, which alpharaw carries, for a run's calibrated axes."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_CALIBRATED_FRAME = 1  # the calibration of this frame is used for the whole run


class Axes(NamedTuple):
    mz: np.ndarray  # of each TOF index
    mobility: np.ndarray  # the 1/K0 of each push


def calibrated_axes(folder: Path, tof_indices: int, pushes: int) -> Axes | None:
    """Return axes of these lengths, or None if the library cannot run here or read this folder."""
    # The simulator uses the Bruker modules too, and its environment does not have alpharaw.
    from alpharaw.bruker import dll

    try:
        if not (dll.BRUKER_DLL_FILE_NAME and dll.init_bruker_dll()):
            return None
    except OSError:
        return None
    with (
        dll.open_bruker_d_folder(str(folder)) as (library, handle),
        _on_one_thread(library, usual_threads=dll.MAX_THREADS),
    ):
        if not handle:
            return None
        mz = _convert_axis(library.tims_index_to_mz, handle, tof_indices)
        if len(mz) == 0:
            return None
        return Axes(mz, _convert_axis(library.tims_scannum_to_oneoverk0, handle, pushes))


def _convert_axis(library_function: Any, handle: int, size: int) -> np.ndarray:
    """Return the function's values for 0, 1, ..., size - 1, or an empty array if it fails."""
    places = np.arange(size, dtype=float)
    values = np.zeros(size)
    doubles = ctypes.POINTER(ctypes.c_double)
    succeeded = library_function(
        handle,
        _CALIBRATED_FRAME,
        places.ctypes.data_as(doubles),
        values.ctypes.data_as(doubles),
        size,
    )
    return values if succeeded else np.empty(0)


@contextmanager
def _on_one_thread(library: Any, usual_threads: int) -> Iterator[None]:
    """Keep the library from starting OpenMP's threads, for which a forked process would wait."""
    library.tims_set_num_threads(1)
    try:
        yield
    finally:
        library.tims_set_num_threads(usual_threads)  # as alpharaw sets it for its own users
