"""The adaptive method without ion mobility, on simulated runs and on real slices."""

from dataclasses import replace

import numpy as np
import pytest

import pepcharge
import real_runs
from pepcharge.extraction.aggregation.ratios import fit_ratio
from pepcharge.extraction.aggregation.swing import estimate_swing
from pepcharge.extraction.pipeline import extract_targets
from pepcharge.extraction.readings.grades import ABSENT, THREE_PEAKS
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from support import published_runs
from trials import ADAPTIVE, BAND_STEP, PUBLISHED, against_truth, decoy_rate, in_memory

DESIGN = Design(seed=11, scans=400, interference=1)
HEK_RUNS = ("hek2", "hek3", "hek4")


def simulate(**changes):
    """Return a simulated run, its scans and its targets."""
    run = simulate_run(random_digest(1200, 11), replace(DESIGN, **changes))
    ms1, targets = in_memory(run)
    return run, ms1, targets


@pytest.mark.parametrize("offset", [0, 15, -50])
def test_more_peptides_are_read_more_truly_whatever_the_instrument_error(offset):
    run, ms1, targets = simulate(offset_ppm=offset)
    published = against_truth(ms1, targets, run.truth, PUBLISHED)
    adaptive = against_truth(ms1, targets, run.truth, ADAPTIVE)
    assert len(adaptive) >= 0.98 * len(run.truth)
    assert adaptive["error"].mean() < 0.5 * published["error"].mean()
    assert 0.9 <= adaptive["covered"].mean() <= 0.98


@pytest.mark.parametrize("identified", [0.03, 0.002])
def test_few_identifications_are_enough(identified):
    run, ms1, targets = simulate(identified=identified)
    assert len(run.truth) > 0
    assert len(against_truth(ms1, targets, run.truth, ADAPTIVE)) >= 0.9 * len(run.truth)


def test_decoy_masses_rarely_get_a_csd():
    _, ms1, targets = simulate()
    assert decoy_rate(ms1, targets, ADAPTIVE, BAND_STEP * np.arange(5, 15)) < 0.02


def test_the_planted_swing_is_found():
    run, ms1, targets = simulate()
    readings = extract_targets("simulated", ms1, targets, ADAPTIVE, 1).readings
    found = estimate_swing(readings, remove=True).log_factor
    away_from_the_ends = slice(20, -20)
    assert np.corrcoef(found[away_from_the_ends], run.swing[away_from_the_ends])[0, 1] > 0.95


def test_a_ratio_ignores_interference():
    log_ratio = np.array([-2.0] * 9 + [0.5, 1.0, 1.5])
    variance = 0.01 + np.arange(12) * 1e-6
    fit = fit_ratio(log_ratio, variance, np.full(12, THREE_PEAKS, np.int8))
    assert fit.log_ratio == pytest.approx(-2, abs=0.01)
    assert fit.log_odds > 20


def test_a_ratio_heeds_bounds():
    """There is one stray reading, and eleven scans say that there is far less."""
    log_ratio = np.array([-1.0] + [-4.0] * 11)
    grade = np.array([THREE_PEAKS] + [ABSENT] * 11, np.int8)
    assert fit_ratio(log_ratio, np.full(12, 0.01), grade).log_odds < -1


def test_real_runs(samples):
    csd_count = 0
    for name in HEK_RUNS:
        spectra, identifications, _ = published_runs(samples)[name]
        result = pepcharge.extract(spectra, identifications, method="adaptive")
        assert len(result.csd) + len(result.left_out) == result.summary["peptides"]
        assert result.csd["mean_charge_se"].between(0, 1).all()
        csd_count += len(result.csd)
    assert csd_count >= 415


def test_a_missing_third_isotope_does_not_hide_a_tall_envelope():
    """It goes missing under a neighbour, or where an Orbitrap suppresses minor peaks."""
    run, ms1, targets = simulate(interference=0)
    third_mz = np.sort(targets.masses[:, 2] / 2 + 1.00728)
    above = np.searchsorted(third_mz, ms1.mz).clip(1, len(third_mz) - 1)
    distance = np.minimum(np.abs(third_mz[above] - ms1.mz), np.abs(third_mz[above - 1] - ms1.mz))
    is_third = distance < 8e-6 * ms1.mz
    without_thirds = replace(
        ms1, intensity=np.where(is_third, 0, ms1.intensity), info=ms1.info | {"zero_points": 1}
    )
    found = against_truth(without_thirds, targets, run.truth, ADAPTIVE)
    assert len(found) > 0.95 * len(run.truth)
    assert found["error"].quantile(0.8) < 0.05


def test_real_runs_bear_being_halved_dimmed_and_crowded(samples):
    runs = {}
    for name in HEK_RUNS:
        spectra, identifications, _ = published_runs(samples)[name]
        runs[name] = real_runs.load_run(spectra, identifications)
    table = real_runs.try_runs(runs, ADAPTIVE)
    assert (table.query("test in ('halves', 'dimmed', 'crowded')")["moved"] > 0.2).mean() <= 0.01
    assert table.query("test == 'halves' and either_mixed")["covered"].mean() >= 0.92
    assert table.query("test == 'planted'")["moved"].median() < 0.02
