"""Each rule of the published readings, on scans built peak by peak."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from pepcharge.analysis.run_errors import run_errors
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.envelope import envelopes
from pepcharge.chemistry.peptide import Peptide
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.pipeline import extract_targets
from pepcharge.extraction.readings.published import match
from pepcharge.extraction.settings import ExtractionSettings, RunSettings
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from trials import in_memory

# One peptide's three isotope peaks at 2+, with a whole intensity of 1000.
MASSES, SHARES = envelopes([Peptide("VLDELTLARK")])
MZ = MASSES[0] / 2 + PROTON
HEIGHT = 1000 * SHARES[0]
STEP = MZ[1] - MZ[0]
SPREAD = 0.002

# Where an extraneous peak stands, and the height that it is measured against.
EXTRANEOUS_PLACES = {
    "-1": (MZ[0] - STEP, HEIGHT[0]),
    "-1/2": (MZ[0] - STEP / 2, HEIGHT[0]),
    "1/2": (MZ[:2].mean(), HEIGHT[1]),
    "3/2": (MZ[1:].mean(), HEIGHT[2]),
}


def run_of(scans):
    """Return a run with one scan a minute, from each scan's m/z values and heights."""
    index = np.arange(len(scans))
    end = np.cumsum([len(mz) for mz, _ in scans])
    return Ms1(
        index=index,
        number=index.astype(float),
        rt=index.astype(float),
        tic=index.astype(float),
        begin=np.append(0, end[:-1]),
        end=end,
        mz=np.concatenate([mz for mz, _ in scans]),
        intensity=np.concatenate([height for _, height in scans]).astype(np.float32),
        info={},
    )


def reading(mz, height):
    """Return the peptide's intensity at 2+ in a scan with these peaks."""
    order = np.argsort(mz)
    scans = [(np.asarray(mz)[order], np.asarray(height)[order])]
    # The further scans set the run's spread.
    scans += [(MZ - SPREAD / 2, HEIGHT), (MZ + SPREAD / 2, HEIGHT)] * 10
    scans += [(MZ, HEIGHT)] * 3
    targets = SimpleNamespace(start=[-1.0], finish=[99.0], masses=MASSES, shares=SHARES)
    no_shift = SimpleNamespace(shift=np.zeros(len(scans)))
    readings = match(run_of(scans), targets, no_shift, ExtractionSettings(), max_offset_mz=0.05)
    assert readings.info["fwhm"] == pytest.approx(SPREAD)
    return readings.intensity[0, 1]


def test_a_clean_envelope_gives_its_whole_intensity():
    assert reading(MZ + 0.9 * SPREAD, HEIGHT) == pytest.approx(1000)


@pytest.mark.parametrize(("scale", "present"), [(1.4, True), (1.7, False), (0.5, False)])
def test_the_envelopes_cosine_must_exceed_the_threshold(scale, present):
    height = HEIGHT * [1, scale, 1]
    cosine = height @ HEIGHT / np.linalg.norm(height) / np.linalg.norm(HEIGHT)
    assert (cosine > 0.98) == present
    assert np.isfinite(reading(MZ, height)) == present


@pytest.mark.parametrize("place", EXTRANEOUS_PLACES)
@pytest.mark.parametrize(
    ("spreads", "share", "present"), [(2.4, 0.55, False), (2.4, 0.45, True), (2.6, 5, True)]
)
def test_an_extraneous_peak_counts_if_it_is_near_and_tall(place, spreads, share, present):
    place_mz, neighbour_height = EXTRANEOUS_PLACES[place]
    mz = np.append(MZ, place_mz + spreads * SPREAD)
    height = np.append(HEIGHT, share * neighbour_height)
    assert np.isfinite(reading(mz, height)) == present


@pytest.mark.parametrize(
    ("spreads", "expected"), [((0, 0, 1.1), np.nan), ((5.1, 4.9, 9), np.nan), ((5.1, 5.1, 0), 0)]
)
def test_between_present_and_absent_a_charge_is_ambiguous(spreads, expected):
    assert reading(MZ + SPREAD * np.array(spreads), HEIGHT) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", ["published", "adaptive"])
def test_beta_comes_back_where_charging_is_steady(method):
    """With no swing from scan to scan, the planted factor is the true one."""
    tables = []
    for seed, beta in enumerate((1.5, 0.6)):
        design = Design(
            seed=seed, scans=300, beta=beta, swing=0, apex_over_floor=400, interference=0.5
        )
        ms1, targets = in_memory(simulate_run(random_digest(1000, 0), design))
        result = extract_targets("", ms1, targets, RunSettings(method=method), 1).result
        tables.append(result.csd.assign(run=str(seed)))
    errors = run_errors(pd.concat(tables), ["0", "1"], 200)
    assert errors["beta"][0] == pytest.approx(1.5 / 0.6, rel=0.02)
