"""Each rule of the published readings, on scans built peak by peak."""

from types import SimpleNamespace

import numpy as np
import pytest

from pepcharge.analysis.run_errors import run_errors
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.envelope import envelopes
from pepcharge.chemistry.peptide import Peptide
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.methods import extract_targets
from pepcharge.extraction.readings.published import match
from pepcharge.extraction.settings import ExtractionSettings, RunSettings
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from trials import in_memory

MASSES, SHARES = envelopes([Peptide("VLDELTLARK")])
MZ, HEIGHT, F = MASSES[0] / 2 + PROTON, 1000 * SHARES[0], 0.002
STEP = MZ[1] - MZ[0]
BETWEEN = {  # where an extraneous peak stands, and the height that it is measured against
    "-1": (MZ[0] - STEP, HEIGHT[0]),
    "-1/2": (MZ[0] - STEP / 2, HEIGHT[0]),
    "1/2": (MZ[:2].mean(), HEIGHT[1]),
    "3/2": (MZ[1:].mean(), HEIGHT[2]),
}


def reading(mz, height):
    """Of 2+ in this scan. Twenty others, half of them F / 2 low and half high, set the spread."""
    order = np.argsort(mz)
    scans = [(np.asarray(mz)[order], np.asarray(height)[order])]
    scans += [(MZ + side * F / 2, HEIGHT) for side in (-1, 1) * 10] + [(MZ, HEIGHT)] * 3
    end, index = np.cumsum([len(peaks) for peaks, _ in scans]), np.arange(len(scans))
    all_mz, all_heights = map(np.concatenate, zip(*scans, strict=True))
    arrays = (index, index * 1.0, index * 1.0, index * 1.0, np.append(0, end[:-1]), end)
    ms1 = Ms1(*arrays, all_mz, all_heights.astype("f4"), {})
    target = SimpleNamespace(start=[-1.0], finish=[99.0], masses=MASSES, shares=SHARES)
    unshifted = SimpleNamespace(shift=np.zeros(len(scans)))
    readings = match(ms1, target, unshifted, ExtractionSettings(), 0.05)
    assert readings.info["fwhm"] == pytest.approx(F)
    return readings.intensity[0, 1]


def test_a_clean_envelope_gives_its_whole_intensity():
    assert reading(MZ + 0.9 * F, HEIGHT) == pytest.approx(1000)


@pytest.mark.parametrize(("scale", "present"), [(1.4, True), (1.7, False), (0.5, False)])
def test_the_envelopes_cosine_must_exceed_the_threshold(scale, present):
    height = HEIGHT * [1, scale, 1]
    assert (height @ HEIGHT / np.linalg.norm(height) / np.linalg.norm(HEIGHT) > 0.98) == present
    assert np.isfinite(reading(MZ, height)) == present


@pytest.mark.parametrize("place", BETWEEN)
@pytest.mark.parametrize(
    ("spreads", "share", "present"), [(2.4, 0.55, False), (2.4, 0.45, True), (2.6, 5, True)]
)
def test_an_extraneous_peak_counts_if_it_is_near_and_tall(place, spreads, share, present):
    mz, neighbour = BETWEEN[place]
    assert np.isfinite(reading([*MZ, mz + spreads * F], [*HEIGHT, share * neighbour])) == present


@pytest.mark.parametrize(
    ("spreads", "expected"), [((0, 0, 1.1), np.nan), ((5.1, 4.9, 9), np.nan), ((5.1, 5.1, 0), 0)]
)
def test_between_present_and_absent_a_charge_is_ambiguous(spreads, expected):
    assert reading(MZ + F * np.array(spreads), HEIGHT) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", ["published", "adaptive"])
def test_beta_comes_back_where_charging_is_steady(method):
    """With no swing from scan to scan, the planted factor is the true one."""
    import pandas as pd

    tables = []
    for seed, beta in enumerate((1.5, 0.6)):
        design = Design(
            seed=seed, scans=300, beta=beta, swing=0, apex_over_floor=400, interference=0.5
        )
        run = in_memory(simulate_run(random_digest(1000, 0), design))
        result = extract_targets("", *run, RunSettings(method=method), 1)[1]
        tables.append(result.csd.assign(run=str(seed)))
    assert run_errors(pd.concat(tables), ["0", "1"], 200)["beta"][0] == pytest.approx(2.5, rel=0.02)
