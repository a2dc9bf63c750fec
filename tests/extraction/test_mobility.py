"""The mobility route, on a simulated timsTOF run with a known truth and on a real slice."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mobility_accuracy
import pepcharge
from pepcharge.chemistry.csd import P_COLUMNS
from pepcharge.cli.main import main
from pepcharge.extraction.aggregation.centroid_mobility import centroid_mobility
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.estimate import ELSEWHERE
from pepcharge.extraction.mobility.mobilograms import BIN_WIDTH, BINS, frame_mobilograms
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.spectra import read_fragment_spectra
from pepcharge.readers.spectra.bruker_tables import estimated_mz_axis
from pepcharge.readers.spectra.scan import Scan
from pepcharge.simulation.bruker import write_bruker
from pepcharge.simulation.events import MOBILITY
from pepcharge.simulation.mzml import fragment_mz, write_mobility_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from support import csd_errors


@pytest.fixture(scope="module")
def tims(tmp_path_factory):
    folder, digest = tmp_path_factory.mktemp("tims"), random_digest(300, 2)
    design = Design(
        seed=2, scans=80, window=(100.0, 1700.0), apex_over_floor=40, interference=3, swing=0.05
    )
    run = simulate_run(digest, design)
    write_bruker(run, folder / "sim.d", fragments=True, background_events=20_000)
    ions = run.ions.assign(peptide=[p.proforma for p in run.ions["peptide"]]).drop(
        columns=["start", "finish"]
    )
    found = SimpleNamespace(
        run=run,
        folder=folder,
        ions=ions,
        digest=digest,
        names=[p.proforma for p in digest.peptides],
    )

    def extract(table, spectra="sim.d", method="adaptive", **options):
        table.to_csv(folder / "ids.tsv", sep="\t", index=False)
        return pepcharge.extract(folder / spectra, folder / "ids.tsv", method=method, **options)

    found.extract, found.timed = extract, ions.drop(columns="inverse_mobility")
    found.result = extract(found.timed)
    return found


def test_faint_charges_and_conformers_are_read_without_being_identified(tims):
    truth, once = tims.run.truth, tims.timed.drop_duplicates("peptide")
    adaptive, published = (tims.extract(once, method=m).csd for m in ("adaptive", "published"))
    assert len(adaptive) > 0.9 * len(truth) > len(published)
    assert csd_errors(adaptive, truth).median() < 0.02
    assert csd_errors(adaptive, truth).mean() < csd_errors(published, truth).mean()
    true = truth.set_index("peptide").loc[adaptive["peptide"], P_COLUMNS].to_numpy() @ np.arange(
        1, 6
    )
    assert (
        (adaptive["mean_charge"] - true).abs() <= 1.96 * adaptive["mean_charge_se"]
    ).mean() > 0.8
    second = pd.Series(tims.digest.second[:, 2], tims.names)
    mixed = truth[truth["p3"].between(0.2, 0.8) & (truth["peptide"].map(second) > 0.25)]
    assert len(mixed) > 3 and csd_errors(adaptive, mixed).median() < 0.03


def test_the_event_thresholds_do_not_matter(tims):
    other = tims.extract(tims.timed, thresholds={"centroiding": {"min_event_intensity": 300}})
    assert len(other.csd) > 0.98 * len(tims.result.csd)
    assert csd_errors(other.csd, tims.result.csd).quantile(0.9) < 0.002


def test_an_identification_is_held_to_its_mobility(tims):
    wrong = tims.ions["peptide"].isin(tims.ions["peptide"].unique()[::5])
    table = tims.ions.assign(
        inverse_mobility=tims.ions["inverse_mobility"] * np.where(wrong, 0.9, 1)
    )
    result = tims.extract(table)
    read = table["peptide"].isin(result.csd["peptide"])
    assert read[wrong].mean() < 0.05 and read[~wrong].mean() > 0.9
    assert ELSEWHERE in result.summary["left_out"]["peptides"]


def test_a_published_ions_mobility_is_its_weighted_median():
    scans, seen = np.arange(4), np.array([0.9, 1.2, 1.0, 1.1], np.float32)
    ms1 = Ms1(scans, scans, scans, scans, scans, scans + 1, np.full(4, 501.0), seen, {}, seen)
    intensity = np.zeros((4, 5), np.float32)
    intensity[:, 1], intensity[:3, 2] = (1, 1, 2, 5), (1, 9, 1)
    targets = SimpleNamespace(peptide=["one"], masses=np.array([[1000.0]]))
    found = centroid_mobility(ms1, targets, Readings(np.array([0, 4]), scans, intensity, {}))
    assert found[0] == pytest.approx([np.nan, 1.1, 1.2, np.nan, np.nan], nan_ok=True)


def test_decoy_masses_rarely_get_a_csd(tims):
    tims.extract(tims.ions)
    path, rows = tims.folder / "sim.d", read_identifications(tims.folder / "ids.tsv")
    ms1 = convert(path, CentroidingSettings())
    assert mobility_accuracy.decoy_rate(path, ms1, rows, (-9, 7, 13, 22)) < 0.05


@pytest.mark.parametrize("method", ["published", "adaptive"])
def test_both_methods_give_mobilities_and_flag_what_cannot_be_trapped(tims, method):
    result = tims.extract(tims.timed, method=method, output=tims.folder / method)
    ions = pd.read_table(tims.folder / method / "ions.tsv").merge(
        tims.ions, on=["peptide", "charge"]
    )
    assert len(ions) > 100
    assert (ions["inverse_mobility_x"] / ions["inverse_mobility_y"] - 1).abs().quantile(0.9) < 0.01
    doubly = ions[ions["charge"] == 2]
    assert (doubly["ccs"] / doubly["inverse_mobility_x"]).between(395, 415).all()
    csd = result.csd[result.csd["mass"] < 1690]
    single, flagged = (
        csd["peptide"].map(pd.Series(tims.digest.mobility[:, 0], tims.names)),
        csd["outside_window"].str.contains("1"),
    )
    assert flagged[single > 1.6].mean() > 0.9 > 0.1 > flagged[single < 1.55].mean()


def test_a_run_without_mobility_leaves_no_ions_behind(tims, simulated, tmp_path):
    tims.extract(tims.timed, output=tmp_path)
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path)
    assert not (tmp_path / "ions.tsv").exists()


def test_cross_sections_need_no_other_program(tims, tmp_path):
    for run in "ab":
        tims.extract(tims.timed, output=tmp_path / run, run=run)
    tables = [str(tmp_path / run / "ions.tsv") for run in "ab"]
    assert main(["ccs", "align", *tables, "-o", str(tmp_path / "aligned")]) == 0
    both = pd.read_table(tmp_path / "aligned/ccs.tsv").merge(
        tims.result.ions, on=["peptide", "charge"]
    )
    assert len(both) == len(tims.result.ions) and np.allclose(
        both["ccs_x"], both["ccs_y"], rtol=1e-4
    )


def test_threads_and_row_order_change_nothing(tims):
    for threads in (1, 3):
        other = tims.extract(tims.timed.sample(frac=1, random_state=threads), threads=threads)
        pd.testing.assert_frame_equal(other.csd, tims.result.csd, check_exact=True)


def test_mzml_with_a_mobility_array_gives_the_same(tims):
    write_mobility_mzml(tims.run, tims.folder / "sim.mzML")
    result = tims.extract(tims.timed, "sim.mzML")
    assert "trace_mobility" in result.summary["steps"] and len(result.csd) > 0.9 * len(
        tims.run.truth
    )
    assert csd_errors(result.csd, tims.run.truth).median() < 0.02


def test_a_precursors_frames_make_one_spectrum_with_its_mobility(tims):
    spectra = sorted(
        read_fragment_spectra(tims.folder / "sim.d"),
        key=lambda s: (s.precursor_mz, s.inverse_mobility),
    )
    ions = tims.run.ions.assign(
        mz=[p.mass / z for p, z in tims.run.ions[["peptide", "charge"]].values]
    )
    for spectrum, ion in zip(
        spectra, ions.sort_values(["mz", "inverse_mobility"]).itertuples(), strict=True
    ):
        assert spectrum.charge == ion.charge
        assert spectrum.inverse_mobility == pytest.approx(
            np.clip(ion.inverse_mobility, MOBILITY[-1], 1.6)
        )
        expected = fragment_mz(ion.peptide)
        expected = expected[(expected > 101) & (expected < 1699)]
        assert np.abs(spectrum.scan.mz[:, None] - expected).min(axis=0).max() < 0.04


@given(st.integers(0, 10_000), st.booleans())
def test_binning_counts_each_event_in_reach_once(seed, indexed):
    rng, axis = np.random.default_rng(seed), estimated_mz_axis(499, 503, 1000)
    tof, push = rng.integers(0, 1000, 3000, np.uint32), rng.integers(0, 200, 3000, np.uint16)
    intensity, mz = rng.integers(1, 99, 3000, np.uint16), rng.uniform(498.9, 503.1, (5, 4))
    scan = Scan(
        0,
        axis if indexed else axis[tof],
        intensity,
        tof=tof if indexed else None,
        push=push,
        mobility=MOBILITY,
    )
    found = frame_mobilograms(scan, mz, np.full(5, 0.013), 25.0)[:, :4].sum(axis=2)
    inside = np.abs(np.log(MOBILITY[push]) - 0.013) < BINS * BIN_WIDTH / 2
    ppm = np.abs(axis[tof] / mz[..., None] - 1) * 1e6
    least, most = (
        (ppm <= 25 + slack * (not indexed)) @ (inside * 1.0 * intensity) for slack in (-1, 1)
    )
    assert (least <= found).all() and (found <= most).all()


def test_the_real_slice(samples):
    spectra = samples / "runs/timstof_hela/hela_dda.d"
    stated = read_identifications(spectra.with_name("ids.tsv"))
    ms1, truth = (
        convert(spectra, CentroidingSettings(), 2),
        mobility_accuracy.reference(spectra, stated),
    )
    withheld = stated[~(stated["peptide"].isin(truth.index) & (stated["charge"] == 3))]
    csd = mobility_accuracy.csds(spectra, ms1, withheld.assign(inverse_mobility=np.nan))
    assert (csd["p3"] / (csd["p2"] + csd["p3"]) - truth).abs().median() < 0.02
    assert len(csd) >= 660 and len(mobility_accuracy.csds(spectra, ms1, stated)) >= 660
    assert csd.loc[csd["mass"].between(1150, 1690), "outside_window"].str.contains("1").all()
    assert len(mobility_accuracy.csds(spectra, ms1, stated, mobility_accuracy.RunSettings())) == 351
