"""A whole simulated LC-MS run: a digest elutes among other peptides and noise, and is measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepcharge.simulation.arrivals import (
    Arrivals,
    joined,
    noise_arrivals,
    peptide_arrivals,
    random_elution,
    random_spray,
)
from pepcharge.simulation.design import Design
from pepcharge.simulation.identification import identify
from pepcharge.simulation.orbitrap import record
from pepcharge.simulation.peptides import Digest, random_digest

_START_MIN = 5
_CYCLE_JITTER = 0.3  # a scan starts up to this share of a cycle late
_UNIDENTIFIED_HEIGHT = 0.3  # relative to that of the digest's peptides
_UNIDENTIFIED_SEED_OFFSET = 10**6  # so that they are other peptides than the digest's


@dataclass(frozen=True)
class SimulatedRun:
    design: Design
    rt: np.ndarray  # of each scan, in minutes
    bounds: np.ndarray  # scan `s` has the peaks `bounds[s]:bounds[s + 1]`
    mz: np.ndarray
    intensity: np.ndarray
    swing: np.ndarray  # each scan's log charging factor
    arrivals: Arrivals  # what reaches the instrument, before it merges or loses any
    ions: pd.DataFrame  # identified: peptide (a Peptide), charge, start, finish, rt, 1/K0
    truth: pd.DataFrame  # identified peptides' CSDs at the run's mean charging, inside the window


def simulate_run(digest: Digest, design: Design) -> SimulatedRun:
    """Measure the digest on an Orbitrap. `events.frames` gives the same run on a timsTOF."""
    rng = np.random.default_rng([design.seed, 1])
    cycles = np.arange(design.scans) + rng.uniform(0, _CYCLE_JITTER, design.scans)
    rt = _START_MIN + cycles * design.cycle_s / 60
    spray = random_spray(design, rng)

    elution = random_elution(digest, design, rng)
    parts = [peptide_arrivals(digest, elution, spray, design, rng), noise_arrivals(design, rng)]
    unidentified_count = int(design.interference * len(digest))
    if unidentified_count:
        unidentified = random_digest(unidentified_count, design.seed + _UNIDENTIFIED_SEED_OFFSET)
        their_elution = random_elution(unidentified, design, rng, _UNIDENTIFIED_HEIGHT)
        parts.append(peptide_arrivals(unidentified, their_elution, spray, design, rng))
    arrivals = joined(parts)

    peaks = record(arrivals, design, rng)
    ions, truth = identify(digest, elution, design, rt[0], rng)
    return SimulatedRun(
        design=design,
        rt=rt,
        bounds=np.searchsorted(peaks.scan, np.arange(design.scans + 1)),
        mz=peaks.mz,
        intensity=peaks.intensity,
        swing=spray.swing,
        arrivals=arrivals,
        ions=ions,
        truth=truth,
    )
