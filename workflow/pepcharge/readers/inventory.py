"""Counting what a file holds, before any centroiding or filtering."""

import math
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pepcharge.readers.formats import spectra_format
from pepcharge.readers.spectra import read_ms1
from pepcharge.readers.spectra.scan import invalid_points
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.losses import invalid_warnings, loss_warnings
from pepcharge.support.threads import available_cores


def inventory(path: StrPath) -> dict[str, Any]:
    spectra = spectra_format(path) or Path(path).is_dir() or b"BEGIN IONS" in first_bytes(path)
    return _spectra(path) if spectra else _identifications(path)


def _spectra(path: StrPath) -> dict[str, Any]:
    source, found = read_ms1(
        path,
        lambda scan: (scan.rt, len(scan.intensity), scan.profile, scan.unfit, invalid_points(scan)),
        min(available_cores(), 8),
    )
    scans = list(found)
    times = [rt for rt, *_ in scans if not math.isnan(rt)]
    peaks, invalid = sum(scan[1] for scan in scans), sum(scan[4] for scan in scans)
    unfit = Counter(unfit for *_, unfit, _ in scans if unfit)
    return {
        "ms1_scans": len(scans),
        "peaks": peaks,
        "rt_first": min(times, default=None),
        "rt_last": max(times, default=None),
        "profile_scans": sum(profile for _, _, profile, *_ in scans),
        "unfit_scans": dict(unfit),
        "warnings": invalid_warnings(invalid, peaks)
        + loss_warnings("MS1 scans", len(scans), unfit),
        **asdict(source),
    }


def _identifications(path: StrPath) -> dict[str, Any]:
    from pepcharge.readers.identifications import read_identifications
    from pepcharge.readers.identifications.rows import count_reasons

    rows = read_identifications(path)
    named, usable = rows[rows["peptide"] != ""], rows[rows["left_out"] == ""]
    return {
        "runs": rows["run"].nunique(),
        "ions": len(named.drop_duplicates(["peptide", "charge"])),
        "peptides": named["peptide"].nunique(),
        "usable_ions": len(usable.drop_duplicates(["peptide", "charge"])),
        "usable_peptides": usable["peptide"].nunique(),
        "rows": len(rows),
        "rows_left_out": count_reasons(rows["left_out"]),
        "run_names": sorted(filter(None, rows["run"].unique())),
        **rows.attrs,
    }
