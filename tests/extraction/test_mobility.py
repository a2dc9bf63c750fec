"""The mobility route, on a simulated timsTOF run with a known truth and on a real slice."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mobility_accuracy
import pepcharge
from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.cli.main import main
from pepcharge.extraction.aggregation.centroid_mobility import centroid_mobility
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.assignment import ELSEWHERE
from pepcharge.extraction.mobility.buffer import MobilogramBuffer
from pepcharge.extraction.mobility.mobilograms import (
    BIN_WIDTH,
    BINS,
    CHANNELS,
    MZ_CHANNELS,
    frame_mobilograms,
)
from pepcharge.extraction.mobility.peak_table import peak_table
from pepcharge.extraction.readings.types import MobilityPeaks, Readings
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
from trials import PUBLISHED


class TimsRun:
    """A simulated timsTOF run, its identifications, and what the adaptive method makes of it."""

    def __init__(self, folder):
        design = Design(
            seed=2, scans=80, window=(100.0, 1700.0), apex_over_floor=40, interference=3, swing=0.05
        )
        self.folder = folder
        self.digest = random_digest(300, 2)
        self.run = simulate_run(self.digest, design)
        write_bruker(self.run, folder / "sim.d", fragments=True, background_events=20_000)

        names = [peptide.proforma for peptide in self.run.ions["peptide"]]
        self.ions = self.run.ions.assign(peptide=names).drop(columns=["start", "finish"])
        self.times_only = self.ions.drop(columns="inverse_mobility")
        self.result = self.extract(self.times_only)

    def extract(self, identifications, spectra="sim.d", method="adaptive", **options):
        table = self.folder / "ids.tsv"
        identifications.to_csv(table, sep="\t", index=False)
        return pepcharge.extract(self.folder / spectra, table, method=method, **options)

    def by_peptide(self, values):
        """Return one value for each peptide of the digest as a series, indexed by its name."""
        return pd.Series(values, [peptide.proforma for peptide in self.digest.peptides])


@pytest.fixture(scope="module")
def tims(tmp_path_factory):
    return TimsRun(tmp_path_factory.mktemp("tims"))


def test_faint_charges_and_conformers_are_read_without_being_identified(tims):
    """Each peptide is identified at one charge only, and without its mobility."""
    truth = tims.run.truth
    one_charge_each = tims.times_only.drop_duplicates("peptide")
    adaptive = tims.extract(one_charge_each, method="adaptive").csd
    published = tims.extract(one_charge_each, method="published").csd
    assert len(adaptive) > 0.9 * len(truth) > len(published)
    assert csd_errors(adaptive, truth).median() < 0.02
    assert csd_errors(adaptive, truth).mean() < csd_errors(published, truth).mean()

    true_shares = truth.set_index("peptide").loc[adaptive["peptide"], P_COLUMNS].to_numpy()
    miss = (adaptive["mean_charge"] - true_shares @ CHARGES).abs()
    assert (miss <= 1.96 * adaptive["mean_charge_se"]).mean() > 0.8

    second_conformer_of_3 = truth["peptide"].map(tims.by_peptide(tims.digest.second[:, 2]))
    with_two_conformers = truth[truth["p3"].between(0.2, 0.8) & (second_conformer_of_3 > 0.25)]
    assert len(with_two_conformers) > 3
    assert csd_errors(adaptive, with_two_conformers).median() < 0.03


def test_the_event_thresholds_do_not_matter(tims):
    other = tims.extract(tims.times_only, thresholds={"centroiding": {"min_event_intensity": 300}})
    assert len(other.csd) > 0.98 * len(tims.result.csd)
    assert csd_errors(other.csd, tims.result.csd).quantile(0.9) < 0.002


def test_an_identification_is_held_to_its_mobility(tims):
    is_wrong = tims.ions["peptide"].isin(tims.ions["peptide"].unique()[::5])
    table = tims.ions.copy()
    table.loc[is_wrong, "inverse_mobility"] *= 0.9
    result = tims.extract(table)
    is_read = table["peptide"].isin(result.csd["peptide"])
    assert is_read[is_wrong].mean() < 0.05
    assert is_read[~is_wrong].mean() > 0.9
    assert ELSEWHERE in result.summary["left_out"]["peptides"]


def test_a_published_ions_mobility_is_its_weighted_median():
    """Each of four scans has one peak, which is the nearest to every charge."""
    scans = np.arange(4)
    ms1 = Ms1(
        index=scans,
        number=scans,
        rt=scans,
        tic=scans,
        begin=scans,
        end=scans + 1,
        mz=np.full(4, 501.0),
        intensity=np.ones(4, np.float32),
        info={},
        mobility=np.array([0.9, 1.2, 1.0, 1.1], np.float32),
    )
    intensity = np.zeros((4, 5), np.float32)
    intensity[:, 1] = (1, 1, 2, 5)
    intensity[:, 2] = (1, 9, 1, 0)
    readings = Readings(bounds=np.array([0, 4]), scan=scans, intensity=intensity, info={})
    targets = SimpleNamespace(peptide=["one"], masses=np.array([[1000.0]]))
    found = centroid_mobility(ms1, targets, readings)
    assert found[0] == pytest.approx([np.nan, 1.1, 1.2, np.nan, np.nan], nan_ok=True)


def test_decoy_masses_rarely_get_a_csd(tims):
    tims.extract(tims.ions)
    spectra = tims.folder / "sim.d"
    rows = read_identifications(tims.folder / "ids.tsv")
    ms1 = convert(spectra, CentroidingSettings())
    assert mobility_accuracy.decoy_rate(spectra, ms1, rows, (-9, 7, 13, 22)) < 0.05


@pytest.mark.parametrize("method", ["published", "adaptive"])
def test_both_methods_give_mobilities_and_flag_what_cannot_be_trapped(tims, method):
    result = tims.extract(tims.times_only, method=method, output=tims.folder / method)
    written = pd.read_table(tims.folder / method / "ions.tsv")
    ions = written.merge(tims.ions, on=["peptide", "charge"], suffixes=("", "_true"))
    assert len(ions) > 100
    relative_error = ions["inverse_mobility"] / ions["inverse_mobility_true"] - 1
    assert relative_error.abs().quantile(0.9) < 0.01
    doubly_charged = ions[ions["charge"] == 2]
    assert (doubly_charged["ccs"] / doubly_charged["inverse_mobility"]).between(395, 415).all()

    # These peptides' 1+ lies inside the m/z window, so only its mobility can have it flagged.
    csd = result.csd[result.csd["mass"] < 1690]
    mobility_of_1 = csd["peptide"].map(tims.by_peptide(tims.digest.mobility[:, 0]))
    is_flagged = csd["outside_window"].str.contains("1")
    assert is_flagged[mobility_of_1 > 1.6].mean() > 0.9
    assert is_flagged[mobility_of_1 < 1.55].mean() < 0.1


def test_a_run_without_mobility_leaves_no_ions_behind(tims, simulated, tmp_path):
    tims.extract(tims.times_only, output=tmp_path)
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path)
    assert not (tmp_path / "ions.tsv").exists()


def test_cross_sections_need_no_other_program(tims, tmp_path):
    tables = []
    for run in ("a", "b"):
        tims.extract(tims.times_only, output=tmp_path / run, run=run)
        tables.append(str(tmp_path / run / "ions.tsv"))
    assert main(["ccs", "align", *tables, "-o", str(tmp_path / "aligned")]) == 0
    aligned = pd.read_table(tmp_path / "aligned/ccs.tsv")
    both = aligned.merge(tims.result.ions, on=["peptide", "charge"], suffixes=("_aligned", ""))
    assert len(both) == len(tims.result.ions)
    assert np.allclose(both["ccs_aligned"], both["ccs"], rtol=1e-4)


def test_threads_and_row_order_change_nothing(tims):
    for threads in (1, 3):
        shuffled = tims.times_only.sample(frac=1, random_state=threads)
        other = tims.extract(shuffled, threads=threads)
        pd.testing.assert_frame_equal(other.csd, tims.result.csd, check_exact=True)


def test_mzml_with_a_mobility_array_gives_the_same(tims):
    write_mobility_mzml(tims.run, tims.folder / "sim.mzML")
    result = tims.extract(tims.times_only, "sim.mzML")
    assert "trace_mobility" in result.summary["steps"]
    assert len(result.csd) > 0.9 * len(tims.run.truth)
    assert csd_errors(result.csd, tims.run.truth).median() < 0.02


def test_a_precursors_frames_make_one_spectrum_with_its_mobility(tims):
    spectra = list(read_fragment_spectra(tims.folder / "sim.d"))
    spectra.sort(key=lambda spectrum: (spectrum.precursor_mz, spectrum.inverse_mobility))
    ions = tims.run.ions.copy()
    ions["mz"] = [ion.peptide.mass / ion.charge for ion in ions.itertuples()]
    ions = ions.sort_values(["mz", "inverse_mobility"])

    for spectrum, ion in zip(spectra, ions.itertuples(), strict=True):
        assert spectrum.charge == ion.charge
        trapped_mobility = np.clip(ion.inverse_mobility, MOBILITY[-1], 1.6)
        assert spectrum.inverse_mobility == pytest.approx(trapped_mobility)
        expected = fragment_mz(ion.peptide)
        expected = expected[(expected > 101) & (expected < 1699)]
        to_nearest_peak = np.abs(spectrum.scan.mz[:, None] - expected).min(axis=0)
        assert to_nearest_peak.max() < 0.04


@given(st.integers(0, 10_000), st.booleans())
def test_binning_counts_each_event_in_reach_once(seed, has_tof_indices):
    """Events without TOF indices have their m/z rounded, so those at a limit may go either way."""
    rng = np.random.default_rng(seed)
    mz_axis = estimated_mz_axis(499, 503, 1000)
    tof = rng.integers(0, 1000, 3000, np.uint32)
    push = rng.integers(0, 200, 3000, np.uint16)
    intensity = rng.integers(1, 99, 3000, np.uint16)
    mz = rng.uniform(498.9, 503.1, (5, MZ_CHANNELS))
    log_usual_mobility = 0.013
    if has_tof_indices:
        scan = Scan(0, mz_axis, intensity, tof=tof, push=push, mobility=MOBILITY)
        rounding_ppm = 0
    else:
        scan = Scan(0, mz_axis[tof], intensity, push=push, mobility=MOBILITY)
        rounding_ppm = 1

    mobilograms = frame_mobilograms(scan, mz, np.full(5, log_usual_mobility), 25.0)
    found = mobilograms[:, :MZ_CHANNELS].sum(axis=2)

    is_in_bins = np.abs(np.log(MOBILITY[push]) - log_usual_mobility) < BINS * BIN_WIDTH / 2
    binned_intensity = np.where(is_in_bins, intensity, 0).astype(float)
    ppm = np.abs(mz_axis[tof] / mz[..., None] - 1) * 1e6
    least = (ppm <= 25 - rounding_ppm) @ binned_intensity
    most = (ppm <= 25 + rounding_ppm) @ binned_intensity
    assert (least <= found).all()
    assert (found <= most).all()


def test_the_buffer_grows_for_frames_that_come_out_of_order():
    """In order, the second ion could have used the two slots of the first again."""
    buffer = MobilogramBuffer(first_frame=np.array([0, 2]), stop_frame=np.array([2, 4]))
    assert len(buffer.mobilograms) == 2
    for frame, ion in ((3, 1), (0, 0), (2, 1), (1, 0)):
        buffer.store(frame, np.array([ion]), np.full((1, CHANNELS, BINS), frame, np.float32))
    for ion, frames in enumerate(([0, 1], [2, 3])):
        (slots,) = buffer.slots_of(ion, ion + 1)
        assert list(buffer.mobilograms[slots].mean(axis=(1, 2))) == frames


def test_the_columns_of_stored_peaks_keep_their_meaning():
    """Step files do not name the columns, and cannot be made again once the raw file is gone."""
    stored = MobilityPeaks(facts=np.zeros((1, 16)), trace=np.zeros(1, np.float32), info={})
    assert list(peak_table(stored)) == [
        "log_mobility",
        "signal",
        "noise",
        "ion_count",
        "error_ppm",
        "second_isotope",
        "third_isotope",
        "below",
        "purity",
        "coelution",
        "peptide",
        "charge",
        "is_anchor",
        "apex_rt",
        "delay",
        "off_stated",
    ]


def test_the_real_slice(samples):
    spectra = samples / "runs/timstof_hela/hela_dda.d"
    rows = read_identifications(spectra.with_name("ids.tsv"))
    ms1 = convert(spectra, CentroidingSettings(), 2)
    true_share = mobility_accuracy.reference(spectra, rows)

    withheld = mobility_accuracy.without_3(rows, true_share.index)
    csd = mobility_accuracy.csds(spectra, ms1, mobility_accuracy.without_mobility(withheld))
    assert (csd["p3"] / (csd["p2"] + csd["p3"]) - true_share).abs().median() < 0.02
    assert len(csd) >= 660
    assert csd.loc[csd["mass"].between(1150, 1690), "outside_window"].str.contains("1").all()

    assert len(mobility_accuracy.csds(spectra, ms1, rows)) >= 660
    assert len(mobility_accuracy.csds(spectra, ms1, rows, PUBLISHED)) == 351
