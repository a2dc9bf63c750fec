"""The run that a sheet's row asks for when its spectra are `simulated`."""

import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pepcharge.simulation.bruker import write_bruker
from pepcharge.simulation.design import Design
from pepcharge.simulation.maxquant import evidence_table, summary_table
from pepcharge.simulation.mzml import write_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import SimulatedRun, simulate_run
from pepcharge.support.files import StrPath
from pepcharge.support.log import log
from pepcharge.support.tables import write_table

_PEPTIDES = 3600
# A row that does not state its flow or its spray voltage has these, and a batch factor of 1.
_USUAL_FLOW_NL_MIN = 400
_USUAL_VOLTAGE_KV = 2
_TIMSTOF_BETA = 0.7  # a timsTOF charges less


def planted_beta(row: Mapping[str, str]) -> float:
    """Return the batch factor of the row's conditions. It rises with flow and with voltage."""
    flow = float(row.get("flow_nl_min") or _USUAL_FLOW_NL_MIN)
    by_flow = (flow / _USUAL_FLOW_NL_MIN) ** 0.6
    by_voltage = np.exp(0.3 * (_voltage_kv(row) - _USUAL_VOLTAGE_KV))
    return float(by_flow * by_voltage)


def row_design(row: Mapping[str, str], timstof: bool) -> Design:
    """Return the design of the row's run. Its name is the seed, so replicates differ a little."""
    seed = zlib.crc32(row["run"].encode())
    rng = np.random.default_rng(seed)
    beta = planted_beta(row)
    if timstof:
        beta *= _TIMSTOF_BETA
    swing = 0.06 * _voltage_kv(row) ** 1.5  # a higher voltage makes the spray less steady
    return Design(
        seed=seed,
        beta=beta * rng.lognormal(0, 0.03),
        swing=swing * rng.lognormal(0, 0.3),
        window=(100.0, 1700.0) if timstof else (300.0, 1800.0),
        apex_over_floor=400,
        interference=0.5,
        noise_peaks=60,
        offset_ppm=rng.uniform(-2, 2),
        scatter_ppm=1.5 if timstof else 0.7,
    )


def simulate_row(row: Mapping[str, str], timstof: bool) -> SimulatedRun:
    """Simulate the row's run. All rows with one enzyme share their peptides."""
    digest = random_digest(_PEPTIDES, 0, row.get("enzyme") or "trypsin", _cysteine(row))
    if row.get("fraction"):
        # Odd and even fractions each lack another third of the peptides.
        is_odd = sum(row["fraction"].encode()) % 2 == 1
        missing_third = 2 if is_odd else 0
        digest = digest[np.arange(len(digest)) % 3 != missing_third]
    return simulate_run(digest, row_design(row, timstof))


def write_row(row: Mapping[str, str], paths: Mapping[str, StrPath]) -> None:
    """Write the row's `spectra`, `evidence`, `summary` and `truth`."""
    timstof = Path(paths["spectra"]).suffix == ".d"
    run = simulate_row(row, timstof)
    log.info(f"Simulated {len(run.truth)} identified peptides in {len(run.rt)} scans.")
    if timstof:
        write_bruker(run, paths["spectra"])
    else:
        write_mzml(run, paths["spectra"])
    write_table(evidence_table(run, row["run"]), paths["evidence"])
    write_table(summary_table(row["run"], _cysteine(row)), paths["summary"])
    write_table(run.truth, paths["truth"])


def _voltage_kv(row: Mapping[str, str]) -> float:
    return float(row.get("voltage_kv") or _USUAL_VOLTAGE_KV)


def _cysteine(row: Mapping[str, str]) -> str:
    """Return the name of the cysteines' fixed modification, which is blank for none."""
    name = row.get("cysteine") or "Carbamidomethyl"
    return "" if name == "none" else name
