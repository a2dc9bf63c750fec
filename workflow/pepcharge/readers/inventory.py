"""Counting what a file holds, before any centroiding or filtering."""

import math
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pepcharge.readers.formats import spectra_format
from pepcharge.readers.spectra import read_ms1
from pepcharge.support.files import StrPath, first_bytes
from pepcharge.support.threads import available_cores


def inventory(path: StrPath) -> dict[str, Any]:
    spectra = spectra_format(path) or Path(path).is_dir() or b"BEGIN IONS" in first_bytes(path)
    return _spectra(path) if spectra else _identifications(path)


def _spectra(path: StrPath) -> dict[str, Any]:
    source, found = read_ms1(
        path,
        lambda scan: (scan.rt, len(scan.intensity), scan.profile, scan.unfit),
        min(available_cores(), 8),
    )
    scans = list(found)
    times = [rt for rt, *_ in scans if not math.isnan(rt)]
    return {
        "ms1_scans": len(scans),
        "peaks": sum(peaks for _, peaks, *_ in scans),
        "rt_first": min(times, default=None),
        "rt_last": max(times, default=None),
        "profile_scans": sum(profile for *_, profile, _ in scans),
        "unfit_scans": dict(Counter(unfit for *_, unfit in scans if unfit)),
        **asdict(source),
    }


def _identifications(path: StrPath) -> dict[str, Any]:
    from pepcharge.readers.identifications import read_identifications

    rows = read_identifications(path)
    named, usable = rows[rows["peptide"] != ""], rows[rows["left_out"] == ""]
    return {
        "runs": rows["run"].nunique(),
        "ions": len(named.drop_duplicates(["peptide", "charge"])),
        "peptides": named["peptide"].nunique(),
        "usable_ions": len(usable.drop_duplicates(["peptide", "charge"])),
        "usable_peptides": usable["peptide"].nunique(),
        "rows": len(rows),
        "rows_left_out": rows["left_out"].value_counts().drop("", errors="ignore").to_dict(),
        "run_names": sorted(filter(None, rows["run"].unique())),
        **rows.attrs,
    }
