"""The files of a run's folder: their names, and how each is recognised as ours.

`results/storage.py` writes them. They are listed apart from it so that Snakemake can plan a study
without loading the kernels.
"""

from pathlib import Path

import numpy as np

from pepcharge.chemistry.csd import I_COLUMNS, P_COLUMNS
from pepcharge.support.files import StrPath
from pepcharge.support.own_files import Json, Kind, Parquet, Table, TextStarting

SCAN_COLUMNS = {
    "peptide": object,
    "scan": np.int32,
    "rt": float,
    **dict.fromkeys(I_COLUMNS, np.float32),
    "tic": np.float32,
}
ION_COLUMNS = ["run", "peptide", "charge", "mz", "rt", "intensity", "inverse_mobility", "ccs"]

_SHARES = ", ".join(P_COLUMNS)
_SHARE_ERRORS = ", ".join(f"{share}_se" for share in P_COLUMNS)
# The files of a run's folder, in the order in which they are put in place.
RUN_FILES: dict[str, Kind] = {
    "scans.parquet": Parquet(tuple(SCAN_COLUMNS)),
    "left_out.tsv": Table("peptide, reason"),
    "ions.tsv": Table(", ".join(ION_COLUMNS)),
    "report.html": TextStarting(
        r"<!doctype html>\n.*\n"
        r"<p>Charge state distributions \(CSDs\) by the \w+ method of pepcharge"
    ),
    "summary.json": Json("format_version, run, method, csds, peptide_scan_pairs, versions"),
    "csd.tsv": Table(
        f"peptide, {_SHARES}, mean_charge, mass, basic_sites, regime, intensity, scans, "
        "outside_window",
        optional=f"mean_charge_se, {_SHARE_ERRORS}",
    ),
}


def output_paths(folder: StrPath) -> dict[str, Path]:
    """Return the path of each of RUN_FILES in the folder, by its name without the suffix."""
    return {Path(name).stem: Path(folder, name) for name in RUN_FILES}
