"""Simulate the 2D spectrum of a mixture of the configured peptides, and write it with its truth."""

from pathlib import Path

import numpy as np

from pepcharge.companions.msn.outputs import write_tables
from pepcharge.companions.msn.simulation import NOISE, simulate_mixture
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    rng = np.random.default_rng(job.params.seed)
    mixture = simulate_mixture(job.params.peptides, NOISE["low"], rng)
    write_tables(mixture.tables(), folder=Path(job.output.spectrum).parent)
