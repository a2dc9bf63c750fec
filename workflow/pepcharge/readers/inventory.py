"""Counts what a file holds before any centroiding or filtering, for `pepcharge inspect`."""

import math
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from pepcharge.readers.formats import SpectraFile, spectra_format
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.rows import count_reasons
from pepcharge.readers.spectra import read_ms1, why_not_spectra
from pepcharge.readers.spectra.scan import Scan, invalid_points
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.losses import invalid_warnings, loss_warnings
from pepcharge.support.threads import available_cores

_MOST_THREADS = 8


class _ScanCounts(NamedTuple):
    """What is kept of each MS1 scan."""

    rt: float  # minutes
    peaks: int
    invalid_peaks: int
    profile: bool
    unfit: str


def inventory(path: StrPath) -> dict[str, Any]:
    """Return the counts for a file of spectra or of identifications, ready to write as JSON."""
    format_name = spectra_format(path)
    if format_name:
        return _count_spectra(SpectraFile(Path(path), format_name))
    if Path(path).is_dir() or b"BEGIN IONS" in first_bytes(path):  # a folder or MGF
        raise why_not_spectra(path)
    return _count_identifications(path)


def _count_spectra(spectra: SpectraFile) -> dict[str, Any]:
    threads = min(available_cores(), _MOST_THREADS)
    stream = read_ms1(spectra, _count_scan, threads)
    scans = list(stream.scans)

    times = [scan.rt for scan in scans if not math.isnan(scan.rt)]
    peaks = sum(scan.peaks for scan in scans)
    invalid_peaks = sum(scan.invalid_peaks for scan in scans)
    unfit_scans = Counter(scan.unfit for scan in scans if scan.unfit)
    warnings = invalid_warnings(invalid_peaks, peaks)
    warnings += loss_warnings("MS1 scans", len(scans), unfit_scans)
    return {
        "ms1_scans": len(scans),
        "peaks": peaks,
        "rt_first": min(times, default=None),
        "rt_last": max(times, default=None),
        "profile_scans": sum(scan.profile for scan in scans),
        "unfit_scans": dict(unfit_scans),
        "warnings": warnings,
        **asdict(stream.source),
    }


def _count_scan(scan: Scan) -> _ScanCounts:
    return _ScanCounts(
        rt=scan.rt,
        peaks=len(scan.intensity),
        invalid_peaks=invalid_points(scan),
        profile=scan.profile,
        unfit=scan.unfit,
    )


def _count_identifications(path: StrPath) -> dict[str, Any]:
    rows = read_identifications(path)
    with_peptide = rows[rows["peptide"] != ""]
    usable = rows[rows["left_out"] == ""]
    return {
        "runs": rows["run"].nunique(),
        "ions": len(with_peptide.drop_duplicates(["peptide", "charge"])),
        "peptides": with_peptide["peptide"].nunique(),
        "usable_ions": len(usable.drop_duplicates(["peptide", "charge"])),
        "usable_peptides": usable["peptide"].nunique(),
        "rows": len(rows),
        "rows_left_out": count_reasons(rows["left_out"]),
        "run_names": sorted(name for name in rows["run"].unique() if name),
        **rows.attrs,
    }
