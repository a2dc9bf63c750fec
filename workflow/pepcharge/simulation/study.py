"""The run that a sheet's row asks for when its spectra are `simulated`."""

import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pepcharge.simulation.maxquant import evidence_table, summary_table
from pepcharge.simulation.mzml import write_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, SimulatedRun, simulate_run
from pepcharge.support.files import StrPath, write_table
from pepcharge.support.log import log

_PEPTIDES = 3600


def planted_beta(row: Mapping[str, str]) -> float:
    """A faster flow and a higher voltage charge peptides more."""
    flow, voltage = float(row.get("flow_nl_min") or 400), float(row.get("voltage_kv") or 2)
    return float((flow / 400) ** 0.6 * np.exp(0.3 * (voltage - 2)))


def row_design(row: Mapping[str, str], timstof: bool) -> Design:
    seed = zlib.crc32(row["run"].encode())
    rng = np.random.default_rng(seed)
    return Design(
        seed=seed,
        beta=planted_beta(row) * (0.7 if timstof else 1) * rng.lognormal(0, 0.03),
        swing=0.06 * float(row.get("voltage_kv") or 2) ** 1.5 * rng.lognormal(0, 0.3),
        window=(100.0, 1700.0) if timstof else (300.0, 1800.0),
        apex_over_floor=400,
        interference=0.5,
        noise_peaks=60,
        offset_ppm=rng.uniform(-2, 2),
        scatter_ppm=1.5 if timstof else 0.7,
    )


def simulate_row(row: Mapping[str, str], timstof: bool) -> SimulatedRun:
    """Rows with one enzyme share their peptides; odd and even fractions each have most of them."""
    digest = random_digest(_PEPTIDES, 0, row.get("enzyme") or "trypsin", _cysteine(row))
    if row.get("fraction"):
        third = 2 * (sum(row["fraction"].encode()) % 2)
        digest = digest[np.arange(len(digest)) % 3 != third]
    return simulate_run(digest, row_design(row, timstof))


def write_row(row: Mapping[str, str], paths: Mapping[str, StrPath]) -> None:
    """Write the row's `spectra`, `evidence`, `summary` and `truth`."""
    timstof = Path(paths["spectra"]).suffix == ".d"
    run = simulate_row(row, timstof)
    log.info(f"Simulated {len(run.truth)} identified peptides in {len(run.rt)} scans.")
    if timstof:
        from pepcharge.simulation.bruker import write_bruker

        write_bruker(run, paths["spectra"])
    else:
        write_mzml(run, paths["spectra"])
    write_table(evidence_table(run, row["run"]), paths["evidence"])
    write_table(summary_table(row["run"], _cysteine(row)), paths["summary"])
    write_table(run.truth, paths["truth"])


def _cysteine(row: Mapping[str, str]) -> str:
    name = row.get("cysteine") or "Carbamidomethyl"
    return "" if name == "none" else name
