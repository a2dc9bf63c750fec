"""The readers' kernels on damaged mzML and Bruker files: the right values, or one message."""

import base64
import shutil
import sqlite3
import zlib
from contextlib import closing

import lzf
import numpy as np
import pyarrow as pa
import pynumpress
import pytest
from alpharaw.bruker.read import process_frame
from hypothesis import given, settings
from hypothesis import strategies as st

import odd_runs
import pepcharge
from pepcharge import InputError
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.spectra import mzml_tags, read_fragment_spectra, read_ms1
from pepcharge.readers.spectra.bruker_frames import read_frame
from pepcharge.readers.spectra.bruker_tables import LZF, ZSTD, Frame, Tables, read_tables
from pepcharge.readers.spectra.mzml_arrays import (
    Compression,
    EncodedArray,
    Encoding,
    UnusualMzml,
    decode_array,
)
from pepcharge.readers.spectra.mzml_base64 import decode_unbroken
from pepcharge.simulation.bruker import write_bruker

pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("error::RuntimeWarning")]

SPECTRUM = odd_runs.Spectrum(1.0, np.array([400.25, 500.5, 900.75]), np.array([10.0, 2000, 300]))
NUMPRESS = {
    "linear": (1002312, "MS-Numpress linear prediction compression"),
    "pic": (1002313, "MS-Numpress positive integer compression"),
    "slof": (1002314, "MS-Numpress short logged float compression"),
}
TOF_INDICES = 1000


def scans_of(path):
    return list(read_ms1(path, lambda scan: scan).scans)


# mzML


@given(st.binary(min_size=1, max_size=200), st.integers(1, 300), st.booleans())
def test_an_array_is_decoded_only_at_its_true_size(content, stated_size, packed):
    text = base64.b64encode(zlib.compress(content) if packed else content)
    # An array on either side would show what was written beyond the one in the middle.
    before, middle, after = decode_unbroken(
        bytearray(text), starts=np.zeros(3, np.int64), ends=np.full(3, len(text))
    )
    encoding = Encoding("mz", np.dtype(np.uint8), Compression(zlib=packed))
    if stated_size == len(content):
        assert decode_array(EncodedArray(middle, encoding, stated_size)).tobytes() == content
    else:
        with pytest.raises(ValueError, match=f"where it states {stated_size}"):
            decode_array(EncodedArray(middle, encoding, stated_size))
    for neighbour in (before, after):
        assert decode_array(EncodedArray(neighbour, encoding, len(content))).tobytes() == content


XML_FRAGMENTS = [
    b"<spectrum ",
    b"</spectrum>",
    b"<binaryDataArrayList>",
    b"<binaryDataArray>",
    b"<binary>",
    b"<binary ",
    b"<cvParam ",
    b"MS:1000511",
    b"MS:100",
    b"value=",
    b'"',
    b"2",
    b"<",
    b">",
    b"\xff",
]


@given(st.lists(st.sampled_from(XML_FRAGMENTS), max_size=60))
def test_the_pieces_found_in_any_text_lie_inside_it(fragments):
    text = b"<spectrum " + b"".join(fragments) + b"</spectrum>"
    possible_kinds = {
        mzml_tags.MS_LEVEL,
        mzml_tags.HEADER,
        mzml_tags.ARRAY_DESCRIPTION,
        mzml_tags.ARRAY_TEXT,
        mzml_tags.SPECTRUM_END,
    }
    for padding in (b"", b" " * 32):
        block = bytearray(text + padding)
        try:
            pieces = mzml_tags.find_pieces(block)
        except UnusualMzml:
            continue
        assert (pieces["start"] >= 0).all()
        assert (pieces["start"] <= pieces["end"]).all()
        assert (pieces["end"] <= len(block)).all()
        assert set(pieces["kind"]) <= possible_kinds


@given(st.data())
def test_a_changed_byte_never_changes_zlib_arrays_unnoticed(tmp_path_factory, data):
    element = odd_runs.spectrum_element(SPECTRUM)
    text = bytearray(odd_runs.mzml_text([element]).encode())
    places = st.integers(text.index(b"<binaryDataArrayList"), text.index(b"</spectrum>"))
    text[data.draw(places)] = data.draw(st.sampled_from(b'<>"=/ !A0\x00\xff'))
    path = tmp_path_factory.getbasetemp() / "changed.mzML"
    path.write_bytes(text)
    try:
        (scan,) = scans_of(path)
    except InputError as error:
        assert error.source == str(path)
    else:
        assert list(scan.mz) == list(SPECTRUM.mz)
        assert list(scan.intensity) == list(SPECTRUM.intensity)


def write_numpress(folder, content, scheme, points, encoding):
    """Write a spectrum with these bytes for intensities. pyteomics is the reader of UTF-16."""
    mz = 400.0 + np.arange(points)
    arrays = odd_runs.array_of_doubles(mz, odd_runs.MZ_ARRAY)
    terms = (odd_runs.INTENSITY_ARRAY, odd_runs.DOUBLES, NUMPRESS[scheme])
    arrays += odd_runs.stored_array(content, *terms)
    text = odd_runs.mzml_text([odd_runs.spectrum_element(SPECTRUM._replace(mz=mz), arrays)])
    path = folder / "numpress.mzML"
    path.write_text(text.replace("utf-8", encoding), encoding)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("scheme", NUMPRESS)
@settings(max_examples=20)
@given(values=st.lists(st.integers(0, 10**6), min_size=3, max_size=20), lost=st.integers(1, 9))
def test_numpress_is_read_whole_and_refused_when_cut(
    scheme, encoding, tmp_path_factory, values, lost
):
    scale = {"linear": [100.0], "pic": [], "slof": [4000.0]}[scheme]
    encode = getattr(pynumpress, f"encode_{scheme}")
    content = encode(np.array(values, float), *scale).tobytes()
    folder = tmp_path_factory.getbasetemp()
    (scan,) = scans_of(write_numpress(folder, content, scheme, len(values), encoding))
    assert scan.intensity == pytest.approx(values, rel=1e-3)
    with pytest.raises(InputError, match=r"numpress\.mzML: the mzML is cut off or damaged"):
        scans_of(write_numpress(folder, content[:-lost], scheme, len(values), encoding))


@pytest.mark.parametrize("scheme", NUMPRESS)
@given(content=st.binary(max_size=40))
def test_any_bytes_as_numpress_give_the_stated_points_or_a_refusal(
    scheme, tmp_path_factory, content
):
    path = write_numpress(tmp_path_factory.getbasetemp(), content, scheme, 5, "utf-8")
    try:
        (scan,) = scans_of(path)
    except InputError as error:
        assert "damaged" in error.cause
    else:
        assert len(scan.intensity) == 5


# Bruker


def zstd_frame(words, pushes):
    """Return the bytes of a frame that holds these words, stored byte plane by byte plane."""
    planes = np.array(words, "<u4").view(np.uint8).reshape(-1, 4).T
    packed = pa.compress(planes.tobytes(), "zstd", asbytes=True)
    return np.array([len(packed) + 8, pushes], "<u4").tobytes() + packed


def lzf_frame(pushes):
    """Return the bytes of a frame, given a list of words for each push."""
    packed = []
    for words in pushes:
        content = np.array(words, "<i4").tobytes()
        packed.append(lzf.compress(content, 2 * len(content) + 8) if words else b"")
    edges = 8 + 4 * (len(pushes) + 1) + np.cumsum([0, *map(len, packed)])
    return np.array([edges[-1], len(pushes), *edges], "<u4").tobytes() + b"".join(packed)


def decoded(folder, content, compression, pushes, events):
    """Read `content` as a frame of which the Frames table states these pushes and events."""
    (folder / "analysis.tdf_bin").write_bytes(content)
    frame = Frame(
        number=1, seconds=0.0, polarity="+", offset=0, pushes=pushes, events=events, tic=0.0
    )
    metadata = {"TimsCompressionType": str(compression)}
    mz = np.ones(TOF_INDICES)
    tables = Tables(folder, metadata, [frame], mz, mobility=None, conversion="")
    return read_frame(tables, frame)


@pytest.mark.parametrize("compression", [LZF, ZSTD])
@settings(max_examples=150)
@given(data=st.data())
def test_any_frame_gives_events_on_both_axes_or_a_refusal(compression, tmp_path_factory, data):
    """The words are arbitrary, a byte may be changed, and the table may be off by one."""
    pushes = data.draw(st.integers(1, 3))
    if compression == ZSTD:
        events = data.draw(st.integers(1, 5))
        word = st.integers(0, 6) | st.sampled_from([TOF_INDICES, 2**31, 2**32 - 1])
        size = pushes - 1 + 2 * events
        words = data.draw(st.lists(word, min_size=size, max_size=size))
        content = bytearray(zstd_frame([pushes, *words], pushes))
    else:
        word = st.integers(-9, 9) | st.sampled_from([-TOF_INDICES, -(2**31)])
        words = [data.draw(st.lists(word, max_size=5)) for _ in range(pushes)]
        events = sum(value >= 0 for push in words for value in push)
        content = bytearray(lzf_frame(words))
    if data.draw(st.booleans()):
        content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    pushes += data.draw(st.sampled_from([0, 0, -1, 1]))
    events += data.draw(st.sampled_from([0, 0, -1, 1]))
    try:
        found = decoded(tmp_path_factory.getbasetemp(), content, compression, pushes, events)
    except InputError as error:
        assert "analysis.tdf_bin does not match the Frames table (at frame 1)" in error.cause
    else:
        assert (found.push < pushes).all()
        assert (found.tof < TOF_INDICES).all()


@pytest.mark.parametrize(
    ("stated_pushes", "stated_events"),
    [(300, 100), (300, 30_001), (299, 30_000)],
    ids=["more events", "fewer events", "more pushes"],
)
def test_an_lzf_frame_that_differs_from_the_table_is_refused(
    stated_pushes, stated_events, tmp_path
):
    content = lzf_frame([[7] * 100] * 300)
    assert list(decoded(tmp_path, content, LZF, 300, 30_000).tof) == [*range(1, 101)] * 300
    with pytest.raises(InputError, match="does not match the Frames table"):
        decoded(tmp_path, content, LZF, stated_pushes, stated_events)


@pytest.mark.filterwarnings("ignore")
def test_real_lzf_frames_are_read_as_alphatims_reads_them(samples):
    """alphatims keeps its decoder in alpharaw, and on sound frames it is the reference."""
    tables = read_tables(samples / "bruker/lzf_thyroglobulin.d", kind=2)  # its only frames are MS2
    assert len(tables.frames) == 2
    for frame in tables.frames:
        ours = read_frame(tables, frame)
        events_per_push = np.zeros(frame.pushes, np.int64)
        tof = np.zeros_like(ours.tof)
        intensity = np.zeros_like(ours.intensity)
        process_frame(
            frame_id=0,
            tdf_bin_file_name=str(tables.folder / "analysis.tdf_bin"),
            tims_offset_values=np.array([frame.offset]),
            scan_indptr=events_per_push,
            intensities=intensity,
            tof_indices=tof,
            frame_indptr=np.array([0, frame.events]),
            max_scan_count=frame.pushes,
            compression_type=LZF,
            max_peaks_per_scan=frame.events,
        )
        assert np.array_equal(ours.push, np.repeat(np.arange(frame.pushes), events_per_push))
        assert np.array_equal(ours.tof, tof)
        assert np.array_equal(ours.intensity, intensity)


@pytest.fixture(scope="module")
def sound_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bruker") / "sound.d"
    write_bruker(odd_runs.small_run(), folder, fragments=True, background_events=100)
    return folder


def changed_copy(folder, tmp_path, statement):
    copy = shutil.copytree(folder, tmp_path / "changed.d")
    with closing(sqlite3.connect(copy / "analysis.tdf")) as database:
        database.execute(statement)
        database.commit()
    return copy


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("NumPeaks", "-1"),
        ("NumPeaks", "NULL"),
        ("NumPeaks", "1e15"),
        ("NumPeaks", "'many'"),
        ("NumScans", "NULL"),
        ("NumScans", "1e15"),
        ("TimsId", "-1"),
        ("Time", "NULL"),
    ],
)
def test_an_impossible_cell_of_the_frames_table_is_named(column, value, sound_folder, tmp_path):
    statement = f"UPDATE Frames SET {column} = {value} WHERE Id = 1"
    with pytest.raises(InputError, match=rf"changed\.d: .*damaged \(frame 1 has {column} "):
        convert(changed_copy(sound_folder, tmp_path, statement), CentroidingSettings())


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("DigitizerNumSamples", "-1", "DigitizerNumSamples"),
        ("DigitizerNumSamples", "9" * 15, "DigitizerNumSamples"),
        ("DigitizerNumSamples", "1000", "does not match the Frames table"),
        ("TimsCompressionType", "zstd", "TimsCompressionType"),
        ("MzAcqRangeLower", "-100", "MzAcqRangeLower"),
        ("MzAcqRangeLower", "5000", "m/z values do not rise"),
        ("MzAcqRangeUpper", "nan", "MzAcqRangeUpper"),
        ("OneOverK0AcqRangeUpper", "inf", "OneOverK0AcqRangeUpper"),
    ],
)
def test_impossible_metadata_is_named(key, value, cause, sound_folder, tmp_path):
    statement = f"UPDATE GlobalMetadata SET Value = '{value}' WHERE Key = '{key}'"
    with pytest.raises(InputError, match=rf"changed\.d: .*{cause}"):
        convert(changed_copy(sound_folder, tmp_path, statement), CentroidingSettings())


@pytest.mark.parametrize("method", odd_runs.METHODS)
@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE Frames SET NumPeaks = 0 WHERE Id % 3 = 0",
        "UPDATE Frames SET SummedIntensities = NULL",
        "UPDATE Frames SET Time = 9e999 WHERE Id = 1",
        "DELETE FROM Frames WHERE Time != (SELECT min(Time) FROM Frames WHERE Time > 308)",
    ],
    ids=["empty frames", "no totals", "infinite time", "one frame"],
)
def test_an_odd_bruker_run_gives_sound_csds(statement, method, sound_folder, tmp_path):
    odd_runs.sound_identifications().to_csv(tmp_path / "ids.csv", index=False)
    copy = changed_copy(sound_folder, tmp_path, statement)
    result = pepcharge.extract(copy, tmp_path / "ids.csv", method=method, threads=1)
    odd_runs.assert_sound(result)
    assert len(result.csd) > 0


def test_fragment_events_without_intensity_give_no_peak(sound_folder, monkeypatch):
    def without_intensity(tables, frame):
        events = read_frame(tables, frame)
        events.intensity[:] = 0
        return events

    monkeypatch.setattr("pepcharge.readers.spectra.bruker.read_frame", without_intensity)
    sizes = [len(spectrum.scan.mz) for spectrum in read_fragment_spectra(sound_folder)]
    assert set(sizes) == {0}
