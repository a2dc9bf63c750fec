"""Tries a method on a run in memory, against the simulated truth and on decoy peptides.

The accuracy benchmarks and the tests of extraction share these functions.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS, mean_charge, total_variation
from pepcharge.extraction.aggregation.step import estimate_intensities
from pepcharge.extraction.calibration.step import calibrate_scans
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.pipeline import extract_targets
from pepcharge.extraction.readings.step import extract_readings
from pepcharge.extraction.recipes import recipe_for
from pepcharge.extraction.settings import RunSettings, WindowSettings
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.extraction.targets.types import Targets
from pepcharge.simulation.run import SimulatedRun

PUBLISHED = RunSettings(method="published")
ADAPTIVE = RunSettings(method="adaptive")

# Peptide masses lie in bands this many daltons apart, so a decoy that is moved by whole steps is
# the hardest to tell from a peptide.
BAND_STEP = 1.000495
SIGMAS_FOR_95_PERCENT = 1.96
_PEPTIDES_PER_DECOY = 10


def in_memory(run: SimulatedRun) -> tuple[Ms1, Targets]:
    """Return what reading the run's mzML and evidence would give."""
    index = np.arange(len(run.rt))
    begin = run.bounds[:-1].copy()
    end = run.bounds[1:].copy()
    ms1 = Ms1(
        index=index,
        number=index + 1.0,
        rt=run.rt,
        tic=np.add.reduceat(np.append(run.intensity, 0), begin),
        begin=begin,
        end=end,
        mz=run.mz,
        intensity=run.intensity,
        info={
            "file": "simulated",
            "conversion": "",
            "simulated": True,
            "ms1_scans": len(index),
            "scans_left_out": {},
            "zero_points": 0,
            "ion_mobility": False,
            "scan_window_mz": run.design.window,
        },
    )
    return ms1, targets_of(identified_rows(run), ms1, "simulated")


def identified_rows(run: SimulatedRun) -> pd.DataFrame:
    """Return the run's ions as the table that `read_identifications` would give."""
    peptides = run.ions["peptide"]
    return run.ions.assign(
        run="",
        parsed=peptides,
        peptide=[peptide.proforma for peptide in peptides],
        mass=[peptide.mass for peptide in peptides],
        scan=np.nan,
        decoy=False,
        left_out="",
    )


def targets_of(rows: pd.DataFrame, ms1: Ms1, run: str = "") -> Targets:
    """Return the targets of a table of identifications, with the default windows."""
    return select_targets(identified(rows), ms1, WindowSettings(), run, run)


def against_truth(
    ms1: Ms1, targets: Targets, truth: pd.DataFrame, settings: RunSettings
) -> pd.DataFrame:
    """Return the table of CSDs, with each one's total variation from the truth as `error`.

    If the method gives standard errors, `covered` tells whether the 95% interval of the mean charge
    holds the true one.
    """
    csd = extract_targets("simulated", ms1, targets, settings, 1).result.csd
    true_shares = truth.set_index("peptide").loc[csd["peptide"], P_COLUMNS].to_numpy()
    csd["error"] = total_variation(csd[P_COLUMNS].to_numpy(), true_shares)
    if "mean_charge_se" in csd:
        miss = (csd["mean_charge"] - mean_charge(true_shares)).abs()
        csd["covered"] = miss <= SIGMAS_FOR_95_PERCENT * csd["mean_charge_se"]
    return csd


def with_decoys(targets: Targets, turn: int, shift: float) -> tuple[Targets, np.ndarray]:
    """Move every tenth peptide's mass by `shift` daltons. Return the targets, and which moved.

    Decoys are hidden among real peptides because both methods learn their tolerances from what
    they are given. Each `turn` moves another tenth.
    """
    rows = np.arange(len(targets.peptide))
    is_decoy = rows % _PEPTIDES_PER_DECOY == turn % _PEPTIDES_PER_DECOY
    shifts = np.where(is_decoy, shift, 0.0)
    mixed = replace(targets, masses=targets.masses + shifts[:, None], mass=targets.mass + shifts)
    return mixed, is_decoy


def decoy_rate(ms1: Ms1, targets: Targets, settings: RunSettings, shifts: np.ndarray) -> float:
    """Return the share of decoys that get a CSD, over one turn for each shift in daltons."""
    calibration = calibrate_scans(ms1, targets, recipe_for("calibrate_scans", settings), 1)
    recipe = recipe_for("extract_readings", settings)
    got_csd = []
    for turn, shift in enumerate(shifts):
        mixed, is_decoy = with_decoys(targets, turn, shift)
        readings = extract_readings(ms1, mixed, calibration, None, recipe, 1)
        estimates = estimate_intensities(ms1, mixed, readings, settings, 1)
        got_csd.append(estimates.reason[is_decoy] == "")
    return float(np.concatenate(got_csd).mean())
