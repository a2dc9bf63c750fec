from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pepcharge
import real_runs
from pepcharge.extraction.aggregation.ratios import fit_ratio
from pepcharge.extraction.aggregation.swing import estimate_swing
from pepcharge.extraction.methods import extract_targets
from pepcharge.extraction.settings import RunSettings
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from support import published_runs
from trials import against_truth, decoy_rate, in_memory

ADAPTIVE = RunSettings(method="adaptive")
DESIGN = Design(seed=11, scans=400, interference=1)


def trial(**changes):
    run = simulate_run(random_digest(1200, 11), replace(DESIGN, **changes))
    return run, *in_memory(run)


@pytest.mark.parametrize("offset", [0, 15, -50])
def test_more_peptides_more_truly_whatever_the_instrument_error(offset):
    run, ms1, targets = trial(offset_ppm=offset)
    old, new = (against_truth(ms1, targets, run.truth, p) for p in (RunSettings(), ADAPTIVE))
    assert len(new) >= 0.98 * len(run.truth)
    assert new["error"].mean() < 0.5 * old["error"].mean()
    assert 0.9 <= new["covered"].mean() <= 0.98


@pytest.mark.parametrize("identified", [0.03, 0.002])
def test_few_identifications_are_enough(identified):
    run, ms1, targets = trial(identified=identified)
    assert len(against_truth(ms1, targets, run.truth, ADAPTIVE)) >= 0.9 * len(run.truth) > 0


def test_decoy_masses_rarely_get_a_csd():
    _, ms1, targets = trial()
    assert decoy_rate(ms1, targets, ADAPTIVE, 1.000495 * np.arange(5, 15)) < 0.02


def test_the_planted_swing_is_found():
    run, ms1, targets = trial()
    readings = extract_targets("simulated", ms1, targets, ADAPTIVE, 1)[0]
    found = estimate_swing(readings, remove=True).log_factor
    assert np.corrcoef(found[20:-20], run.swing[20:-20])[0, 1] > 0.95


def test_a_ratio_ignores_interference_and_heeds_bounds():
    variance, clean, absent = np.full(12, 0.01), np.full(12, 5, np.int8), np.zeros(12, np.int8)
    interfered = np.array([-2.0] * 9 + [0.5, 1.0, 1.5])
    ratio, _, odds = fit_ratio(interfered, variance + np.arange(12) * 1e-6, clean)
    assert ratio == pytest.approx(-2, abs=0.01)
    assert odds > 20
    absent[0] = 5  # one stray reading, where eleven scans say that there is far less
    assert fit_ratio(np.array([-1.0] + [-4.0] * 11), variance, absent)[2] < -1


def test_real_runs(samples):
    results = [
        pepcharge.extract(*published_runs(samples)[name][:2], method="adaptive")
        for name in ("hek2", "hek3", "hek4")
    ]
    assert sum(len(result.csd) for result in results) >= 415
    for result in results:
        assert len(result.csd) + len(result.left_out) == result.summary["peptides"]
        assert result.csd["mean_charge_se"].between(0, 1).all()


def test_a_missing_third_isotope_does_not_hide_a_tall_envelope():
    run, ms1, targets = trial(interference=0)
    # As under a neighbour, or an Orbitrap's suppression of minor peaks.
    thirds = np.sort(targets.masses[:, 2] / 2 + 1.00728)
    after = np.searchsorted(thirds, ms1.mz).clip(1, len(thirds) - 1)
    near = (
        np.minimum(np.abs(thirds[after] - ms1.mz), np.abs(thirds[after - 1] - ms1.mz))
        < 8e-6 * ms1.mz
    )
    without = replace(
        ms1, intensity=np.where(near, 0, ms1.intensity), info=ms1.info | {"zero_points": 1}
    )
    found = against_truth(without, targets, run.truth, ADAPTIVE)
    assert len(found) > 0.95 * len(run.truth) and found["error"].quantile(0.8) < 0.05


def test_real_runs_bear_being_halved_dimmed_and_crowded(samples):
    runs = list(
        real_runs.load(
            [
                path
                for name in ("hek2", "hek3", "hek4")
                for path in published_runs(samples)[name][:2]
            ]
        ).values()
    )
    table = pd.concat(
        real_runs.trials(*run, runs[at - 1][0], "adaptive") for at, run in enumerate(runs)
    )
    assert (table.query("test in ('halves', 'dimmed', 'crowded')")["moved"] > 0.2).mean() <= 0.01
    assert table.query("test == 'halves' and either_two")["covered"].mean() >= 0.92
    assert table.query("test == 'planted'")["moved"].median() < 0.02
