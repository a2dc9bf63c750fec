"""Trying a method on a run in memory: against the simulated truth, and on decoy peptides."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS, mean_charge, total_variation
from pepcharge.extraction import methods
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.methods import extract_targets
from pepcharge.extraction.settings import RunSettings, WindowSettings
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.extraction.targets.types import Targets
from pepcharge.simulation.run import SimulatedRun

# Peptide masses lie in bands this far apart, so such a shift is the hardest to tell from a peptide.
BAND_STEP = 1.000495


def in_memory(run: SimulatedRun) -> tuple[Ms1, Targets]:
    """What reading the run's mzML and evidence would give."""
    index = np.arange(len(run.rt))
    info = {
        "file": "simulated",
        "conversion": "",
        "simulated": True,
        "ms1_scans": len(index),
        "scans_left_out": {},
        "zero_points": 0,
        "ion_mobility": False,
        "scan_window_mz": run.design.window,
    }
    tic = np.add.reduceat(np.append(run.intensity, 0), run.bounds[:-1])
    bounds = run.bounds[:-1].copy(), run.bounds[1:].copy()
    ms1 = Ms1(index, index + 1.0, run.rt, tic, *bounds, run.mz, run.intensity, info)
    return ms1, select_targets(
        identified(identified_rows(run)), ms1, WindowSettings(), "simulated", "simulated"
    )


def identified_rows(run: SimulatedRun) -> pd.DataFrame:
    return run.ions.assign(
        run="",
        parsed=run.ions["peptide"],
        peptide=[peptide.proforma for peptide in run.ions["peptide"]],
        mass=[peptide.mass for peptide in run.ions["peptide"]],
        scan=np.nan,
        decoy=False,
        left_out="",
    )


def against_truth(
    ms1: Ms1, targets: Targets, truth: pd.DataFrame, settings: RunSettings
) -> pd.DataFrame:
    """Each CSD with its `error`, and with `covered` if the method gives intervals."""
    csd = extract_targets("simulated", ms1, targets, settings, 1)[1].csd
    true = truth.set_index("peptide").loc[csd["peptide"], P_COLUMNS].to_numpy()
    csd["error"] = total_variation(csd[P_COLUMNS].to_numpy(), true)
    if "mean_charge_se" in csd:
        miss = (csd["mean_charge"] - mean_charge(true)).abs()
        csd["covered"] = miss <= 1.96 * csd["mean_charge_se"]
    return csd


def decoy_rate(ms1: Ms1, targets: Targets, settings: RunSettings, shifts: np.ndarray) -> float:
    """The share of mass-shifted copies of the peptides that get a CSD.

    They are hidden among the real peptides a tenth at a time, since both methods learn their
    tolerances from what they are given.
    """
    calibration = methods.calibrate_run(ms1, targets, settings, 1)
    accepted = []
    for turn, shift in enumerate(shifts):
        decoy = np.arange(len(targets.peptide)) % 10 == turn % 10
        mixed = replace(
            targets,
            masses=targets.masses + shift * decoy[:, None],
            mass=targets.mass + shift * decoy,
        )
        readings = methods.read_scans(ms1, mixed, calibration, settings, 1)
        accepted.append(methods.estimate(ms1, mixed, readings, settings, 1).reason[decoy] == "")
    return float(np.concatenate(accepted).mean())
