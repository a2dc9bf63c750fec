"""Converts a spectra file into its usable, centroided MS1 scans.

Each scan is centroided as it is read (`scan_summary.py`), and its peaks are appended to the run's.
The scans that would distort a CSD are then left out (`usable_scans.py`).
"""

from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.conversion.scan_summary import CentroidedScan, ScanSummary, centroid_scan
from pepcharge.extraction.conversion.usable_scans import (
    check_usable,
    count_left_out,
    find_partial_scans,
)
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.formats import SpectraFile
from pepcharge.readers.spectra import read_ms1, recognise_spectra
from pepcharge.readers.spectra.scan import PARTIAL, Source
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import log_kept

_RESERVED_PEAKS = 1 << 26  # more than most runs have


class _AllScans(NamedTuple):
    """All of a file's MS1 scans, in the file's order."""

    # A row for each scan: the fields of `ScanSummary`, and the `begin` and `end` of its peaks.
    table: pd.DataFrame
    mz: np.ndarray
    intensity: np.ndarray
    mobility: np.ndarray  # shorter than `mz` unless all peaks have one


class _GrowingArray:
    """An array that is appended to in place. Concatenating would hold the run's peaks twice."""

    def __init__(self, dtype: type) -> None:
        # The operating system supplies the memory only as it is written.
        self._reserved: np.ndarray = np.empty(_RESERVED_PEAKS, dtype)
        self._size = 0

    def append(self, values: np.ndarray) -> None:
        start = self._size
        self._size += len(values)
        if self._size > len(self._reserved):
            self._reserved.resize(self._size + _RESERVED_PEAKS // 8, refcheck=False)
        self._reserved[start : self._size] = values

    def finish(self) -> np.ndarray:
        """Return all that was appended, without a copy. Nothing may be appended afterwards."""
        return self._reserved[: self._size]


def convert(
    spectra: SpectraFile | StrPath,
    settings: CentroidingSettings,
    threads: int = 1,
    after_each_scan: Callable[[], None] | None = None,
) -> Ms1:
    """Return the file's usable MS1 scans as centroids, in order of time.

    Raises InputError if the file cannot be read or none of its scans can give a CSD.
    `after_each_scan` may end the conversion early, by raising an error.
    """
    spectra = recognise_spectra(spectra)
    path = spectra.path
    stream = read_ms1(spectra, partial(centroid_scan, settings=settings), threads)
    all_scans = _gather(stream.scans, after_each_scan)
    table = all_scans.table
    if table.empty:
        raise InputError(
            path, "it holds no MS1 scans", "Convert the raw file again, keeping MS level 1."
        )

    table.loc[find_partial_scans(table, path), "left_out"] = PARTIAL
    usable = table[table["left_out"] == ""].sort_values("rt", kind="stable")
    left_out = count_left_out(table)
    check_usable(usable, left_out, path)
    log_kept("MS1 scans", len(table), left_out)

    source = stream.source
    if source.mobility_range is None:
        source.mobility_range = _observed_mobility_range(all_scans)
    return Ms1(
        index=np.array(usable.index, np.int64),
        number=np.array(usable["number"], float),
        rt=np.array(usable["rt"], float),
        tic=np.array(usable["tic"], float),
        begin=np.array(usable["begin"], np.int64),
        end=np.array(usable["end"], np.int64),
        mz=all_scans.mz,
        intensity=all_scans.intensity,
        info=_describe_run(path, source, all_scans, usable),
        mobility=all_scans.mobility if source.mobility_range else None,
    )


def _gather(
    scans: Iterable[CentroidedScan], after_each_scan: Callable[[], None] | None
) -> _AllScans:
    """Read the scans to their end, and join their summaries and their peaks."""
    summaries = []
    mz = _GrowingArray(np.float64)
    intensity = _GrowingArray(np.float32)
    mobility = _GrowingArray(np.float32)
    for scan in scans:
        summaries.append(scan.summary)
        mz.append(scan.peaks.mz)
        intensity.append(scan.peaks.intensity)
        if len(scan.mobility) > 0:
            mobility.append(scan.mobility)
        if after_each_scan is not None:
            after_each_scan()

    table = pd.DataFrame(summaries, columns=ScanSummary._fields)
    table["end"] = table["peaks"].cumsum()
    table["begin"] = table["end"] - table["peaks"]
    return _AllScans(table, mz.finish(), intensity.finish(), mobility.finish())


def _observed_mobility_range(all_scans: _AllScans) -> tuple[float, float] | None:
    """Return the lowest and highest 1/K0 of the run's events, or None if any peak lacks one."""
    if len(all_scans.mobility) != len(all_scans.mz):
        return None
    table = all_scans.table
    return float(table["lowest_mobility"].min()), float(table["highest_mobility"].max())


def _describe_run(
    path: Path, source: Source, all_scans: _AllScans, usable: pd.DataFrame
) -> dict[str, Any]:
    """Return `Ms1.info`, which is saved in the store and reported in `summary.json`."""
    table = all_scans.table
    window_is_stated = bool(np.isfinite(usable["lowest_mz"] + usable["highest_mz"]).all())
    if window_is_stated:
        window = [np.median(usable["lowest_mz"]), np.median(usable["highest_mz"])]
    else:
        window = [all_scans.mz.min(), all_scans.mz.max()]
    return {
        "file": path.name,
        **asdict(source),
        "ms1_scans": len(table),
        "scans_left_out": count_left_out(table),
        "points": _count_points(table),
        "invalid_points": int(table["invalid_points"].sum()),
        "zero_points": int(table["zero_peaks"].sum()),
        "ion_mobility": bool(table["has_events"].any()),
        "scan_window_mz": [float(limit) for limit in window],
        "scan_window_stated": window_is_stated,
    }


def _count_points(table: pd.DataFrame) -> int:
    """Count the file's points. Detector events count only if a warning must say some are lost."""
    has_events = table["has_events"]
    if table.loc[has_events, "invalid_points"].any():
        return int(table["points"].sum())
    return int(table.loc[~has_events, "points"].sum())
