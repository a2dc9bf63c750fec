"""Empty, constant and non-finite input to both methods, with and without ion mobility."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pepcharge
from odd_runs import (
    IMPOSSIBLE,
    METHODS,
    Spectrum,
    assert_same_csds,
    assert_sound,
    extract,
    sound_identifications,
    sound_spectra,
    write_spectra,
)
from pepcharge import InputError
from pepcharge.extraction.calibration.adaptive import calibrate
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import read_store, write_store
from pepcharge.extraction.peaks import INDEXED_MZ, index_scan, nearest_indexed
from pepcharge.extraction.settings import CentroidingSettings, WindowSettings
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.readers.identifications import read_identifications
from support import csd_errors

# numpy warns where a NaN is made or becomes an index, and users would see that warning.
pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("error::RuntimeWarning")]

each_method = pytest.mark.parametrize("method", METHODS)
with_and_without_mobility = pytest.mark.parametrize(
    "with_mobility", [False, True], ids=["centroids", "mobility"]
)
MIDDLE = 7  # a scan in which many peptides elute
# An identification of a peptide that is not in the run.
ABSENT = pd.DataFrame({"peptide": ["WWPEPTIDEWK"], "charge": 2, "start": 5.0, "finish": 5.3})


def filled(spectra, field, value):
    """Return the spectra with one value throughout one of their arrays."""
    return [scan._replace(**{field: np.full(len(scan.mz), value)}) for scan in spectra]


def scaled(spectra, factors):
    """Return the spectra with each point's intensity times `factors(its m/z)`."""
    return [scan._replace(intensity=scan.intensity * factors(scan.mz)) for scan in spectra]


def first_points(spectra, count):
    return [scan.only(slice(count)) for scan in spectra]


def empty_but_the_middle(spectra):
    emptied = first_points(spectra, 0)
    emptied[MIDDLE] = spectra[MIDDLE]
    return emptied


def backwards(spectra):
    """Return the scans, and the points of each, in reverse order."""
    return [scan.only(slice(None, None, -1)) for scan in reversed(spectra)]


def with_value(spectrum, field, value, every_nth_point):
    """Return the spectrum with `value` as one of its numbers, or at points of one of its arrays."""
    old = getattr(spectrum, field)
    if not isinstance(old, np.ndarray):
        return spectrum._replace(**{field: value})
    array = old.copy()
    array[::every_nth_point] = value
    return spectrum._replace(**{field: array})


# Each of these takes the sound spectra, and returns an odd run.
ODD_SHAPES = {
    "whole": list,
    "no scan": lambda spectra: [],
    "one scan": lambda spectra: [spectra[MIDDLE]],
    "two scans": lambda spectra: spectra[MIDDLE : MIDDLE + 2],
    "no peak": lambda spectra: first_points(spectra, 0),
    "one peak a scan": lambda spectra: first_points(spectra, 1),
    "one scan with peaks": empty_but_the_middle,
    "equal scans": lambda spectra: [spectra[MIDDLE]._replace(rt=scan.rt) for scan in spectra],
    "equal times": lambda spectra: [*spectra[:MIDDLE], spectra[MIDDLE], *spectra[MIDDLE:]],
    "backwards": backwards,
    "constant intensity": lambda spectra: filled(spectra, "intensity", 1000.0),
    "zero intensity": lambda spectra: filled(spectra, "intensity", 0.0),
    "constant m/z": lambda spectra: filled(spectra, "mz", 500.0),
    "all but zero": lambda spectra: scaled(spectra, lambda mz: 1e-47),
    "far apart": lambda spectra: scaled(spectra, lambda mz: np.where(mz < 600, 1e-40, 1e10)),
    "called a profile": lambda spectra: [scan._replace(profile=True) for scan in spectra],
}


def assert_sound_or_refused(folder, spectra, identifications, method):
    """Extraction either gives sound results, or refuses one of its two files by name."""
    try:
        result = extract(folder, spectra, identifications, method, folder / "out")
    except InputError as error:
        assert error.source.endswith(("run.mzML", "ids.tsv"))
    else:
        assert_sound(result)
        assert np.isfinite(pd.read_parquet(folder / "out/scans.parquet")["tic"]).all()


@each_method
@with_and_without_mobility
@pytest.mark.parametrize("shape", ODD_SHAPES)
def test_an_odd_run_gives_sound_csds_or_a_refusal(shape, with_mobility, method, tmp_path):
    spectra = ODD_SHAPES[shape](sound_spectra(with_mobility))
    # Fewer than five ions are never refused for not being found, so they reach every kernel.
    for identifications in (sound_identifications(), sound_identifications()[:4]):
        assert_sound_or_refused(tmp_path, spectra, identifications, method)


@each_method
@with_and_without_mobility
@settings(max_examples=20)
@given(data=st.data())
def test_any_numbers_give_sound_csds_or_a_refusal(with_mobility, method, tmp_path_factory, data):
    any_number = st.sampled_from([*IMPOSSIBLE, 0.0, 1e-44, 1e6, 9e17]) | st.floats()
    arrays = ["mz", "intensity", "mobility"] if with_mobility else ["mz", "intensity"]
    spectra = list(sound_spectra(with_mobility))
    for _ in range(data.draw(st.integers(1, 3))):
        field = data.draw(st.sampled_from([*arrays, "rt", "tic", "upper_limit"]))
        value = data.draw(any_number)
        every_nth_point = data.draw(st.sampled_from([1, 2, 50]))
        every_nth_scan = data.draw(st.sampled_from([1, 2, 7]))
        for scan in range(0, len(spectra), every_nth_scan):
            spectra[scan] = with_value(spectra[scan], field, value, every_nth_point)
    row_count = data.draw(st.sampled_from([1, 4, 1000]))
    identifications = sound_identifications()[:row_count]
    assert_sound_or_refused(tmp_path_factory.mktemp("odd"), spectra, identifications, method)


@each_method
@with_and_without_mobility
@settings(max_examples=15)
@given(data=st.data())
def test_any_identifications_give_sound_csds_or_a_refusal(
    with_mobility, method, tmp_path_factory, data
):
    """Up to two columns get an odd value, in every row or in some."""
    any_number = st.sampled_from([*IMPOSSIBLE, 0.0, 1.7e308, 5.1]) | st.floats()
    odd_cells = {
        "peptide": st.sampled_from(["G", "G[Met-loss]", "U" * 30, "W" * 100, "W" * 200]),
        "charge": st.sampled_from([-1, 0, 1, 5, 6, 99, 102, 2**53]),
        "start": any_number,
        "finish": any_number,
        "rt": any_number,
        "inverse_mobility": any_number,
    }
    row_count = data.draw(st.sampled_from([1, 4, 1000]))
    table = sound_identifications()[:row_count].copy()
    if data.draw(st.booleans()):
        table[["start", "finish"]] = np.nan  # so that the windows are traced from `rt`
    columns = data.draw(st.lists(st.sampled_from(list(odd_cells)), min_size=1, max_size=2))
    for column in columns:
        every_nth_row = data.draw(st.sampled_from([1, 5]))
        table.loc[table.index[::every_nth_row], column] = data.draw(odd_cells[column])
    folder = tmp_path_factory.mktemp("odd")
    assert_sound_or_refused(folder, sound_spectra(with_mobility), table, method)


@with_and_without_mobility
def test_a_calibration_without_any_ion_corrects_nothing(with_mobility, tmp_path):
    ms1 = convert(write_spectra(tmp_path, sound_spectra(with_mobility)), CentroidingSettings())
    ABSENT.to_csv(tmp_path / "ids.csv", index=False)
    found = identified(read_identifications(tmp_path / "ids.csv"))
    targets = select_targets(found, ms1, WindowSettings(), "run", "ids.csv")
    calibration = calibrate(ms1, targets)
    assert (calibration.by_scan == 0).all()
    assert (calibration.by_mz == 0).all()


@each_method
@with_and_without_mobility
def test_a_wrong_pair_of_files_gives_no_csd_and_a_warning(with_mobility, method, tmp_path):
    result = extract(tmp_path, sound_spectra(with_mobility), ABSENT, method)
    assert result.csd.empty
    assert "Are both files of the same run?" in " ".join(result.summary["warnings"])


@each_method
@pytest.mark.parametrize(
    ("with_mobility", "field"),
    [(False, "mz"), (False, "intensity"), (True, "mz"), (True, "intensity"), (True, "mobility")],
)
def test_impossible_points_are_counted_and_change_nothing(with_mobility, field, method, tmp_path):
    spectra = sound_spectra(with_mobility)
    spoilt = []
    for scan, spectrum in enumerate(spectra):
        # Each scan gets one kind of value, in a copy of its tallest point that is put first.
        points = [spectrum.intensity.argmax(), *range(len(spectrum.mz))]
        longer = spectrum.only(points)
        getattr(longer, field)[0] = IMPOSSIBLE[scan % len(IMPOSSIBLE)]
        spoilt.append(longer)
    result = extract(tmp_path, spoilt, sound_identifications(), method)
    point_count = sum(len(spectrum.mz) for spectrum in spoilt)
    counts = f"{len(spoilt)} of {point_count:,} peaks"
    assert counts in " ".join(result.summary["warnings"])
    assert counts in pepcharge.inspect(tmp_path / "run.mzML")["warnings"][0]
    assert_same_csds(result, extract(tmp_path, spectra, sound_identifications(), method))


@pytest.mark.parametrize("time", [np.nan, np.inf, -np.inf, 1e300])
def test_a_scan_at_an_impossible_time_is_left_out(time, tmp_path):
    spectra = sound_spectra(False)
    spoilt = [*spectra, spectra[MIDDLE]._replace(rt=time)]
    result = extract(tmp_path, spoilt, sound_identifications(), "adaptive")
    assert result.summary["left_out"]["scans"] == {"without a time": 1}
    inventory = pepcharge.inspect(tmp_path / "run.mzML")
    assert (inventory["rt_first"], inventory["rt_last"]) == (spectra[0].rt, spectra[-1].rt)
    assert_same_csds(result, extract(tmp_path, spectra, sound_identifications(), "adaptive"))


@each_method
@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"peptide": "G[Met-loss]"}, "mass not positive"),
        ({"charge": 2**53}, "charge not from 1 to 99"),
        ({"finish": 1e300}, "impossible time"),
    ],
)
def test_an_impossible_identification_is_left_out(cells, reason, method, tmp_path):
    table = sound_identifications()
    spoilt = pd.concat([table, table[:1].assign(**cells)])
    result = extract(tmp_path, sound_spectra(False), spoilt, method)
    assert result.summary["left_out"]["rows"] == {reason: 1}
    assert_same_csds(result, extract(tmp_path, sound_spectra(False), table, method))


def test_a_charge_too_large_for_an_integer_is_left_out(tmp_path):
    """The XML formats pass on a charge of any length."""
    ABSENT.to_csv(tmp_path / "ids.csv", index=False)
    found = identified(read_identifications(tmp_path / "ids.csv").assign(charge=1e30))
    assert found.info["rows_left_out"] == {"charge not from 1 to 99": 1}
    assert len(found.charge) == 0


def test_frames_that_share_their_time_are_both_read(tmp_path):
    spectra = list(sound_spectra(True))
    table = sound_identifications()
    earlier = MIDDLE - 1
    spectra[earlier] = spectra[earlier]._replace(rt=spectra[MIDDLE].rt - 1e-9)
    apart = extract(tmp_path, spectra, table, "adaptive")
    spectra[earlier] = spectra[earlier]._replace(rt=spectra[MIDDLE].rt)
    together = extract(tmp_path, spectra, table, "adaptive")
    assert list(together.csd["peptide"]) == list(apart.csd["peptide"])
    assert csd_errors(together.csd, apart.csd).max() < 0.01
    assert np.allclose(together.csd["intensity"], apart.csd["intensity"], rtol=0.02)


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=30))
def test_centroids_of_a_profile_that_dips_are_finite_and_in_order(tmp_path_factory, heights):
    intensity = np.array([*heights, 0, -5, 5, 0, 0, 9, 0], float)  # -5, 5 and 0 sum to nothing
    profile = Spectrum(1.0, 500 + 0.002 * np.arange(len(intensity)), intensity, profile=True)
    path = write_spectra(tmp_path_factory.getbasetemp(), [profile])
    ms1 = convert(path, CentroidingSettings())
    assert np.isfinite(ms1.mz).all()
    assert (np.diff(ms1.mz) >= 0).all()
    assert profile.mz[-2] in ms1.mz


@given(st.lists(st.floats(0, 1e7), min_size=1, max_size=20), st.floats())
def test_the_indexed_search_stays_in_its_scan_for_any_target(peaks, target):
    mz = np.array([0.0, *sorted(peaks), 0.0])
    begin = 1
    end = len(mz) - 1
    index = np.empty(INDEXED_MZ, np.int64)
    index_scan(mz, begin, end, index)
    assert begin <= nearest_indexed(mz, begin, end, index, target) < end


@pytest.mark.parametrize("damage", ["cut off", "beyond the peaks"])
def test_a_damaged_store_is_refused(damage, tmp_path):
    ms1 = convert(write_spectra(tmp_path, sound_spectra(False)), CentroidingSettings())
    store = tmp_path / "ms1.arrow"
    if damage == "cut off":
        write_store(ms1, store)
        store.write_bytes(store.read_bytes()[:-100])
    else:
        write_store(replace(ms1, end=ms1.end + 1), store)
    with pytest.raises(InputError, match=r"ms1\.arrow: this store is cut off or damaged"):
        read_store(store)
