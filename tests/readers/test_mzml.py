"""Reading and converting small mzML files, which the tests write themselves."""

import base64
import gzip
import re
import zlib

import numpy as np
import pynumpress
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pepcharge
from pepcharge import InputError
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.formats import SpectraFile
from pepcharge.readers.spectra import (
    mzml_fast,
    mzml_pyteomics,
    read_fragment_spectra,
    recognise_spectra,
)
from pepcharge.readers.spectra.mzml_base64 import decode_unbroken

MZ = np.array([400.25, 500.5, 900.75])
INTENSITY = np.array([10.0, 2000, 300])
# The number and the name of each vocabulary term.
TYPES = {
    "<f4": (521, "32-bit float"),
    "<f8": (523, "64-bit float"),
    "<i4": (519, "32-bit integer"),
    "<i8": (522, "64-bit integer"),
}
NUMPRESS = {
    "linear": (2312, "linear prediction"),
    "pic": (2313, "positive integer"),
    "slof": (2314, "short logged float"),
}


NUMPRESS_SCALE = {"linear": [1e6], "pic": [], "slof": [7000]}  # further arguments of its encoder


def term(number, name, value="", unit=""):
    """Return the tag of a vocabulary term, given the last digits of its accession."""
    accession = f"MS:{1_000_000 + number}"
    return f'<cvParam cvRef="MS" accession="{accession}" name="{name}" value="{value}"{unit}/>'


def array(values, kind, dtype="<f8", packed=True):
    """Return the XML of an array. `dtype` may also be a numpress scheme, and `packed` is zlib."""
    if dtype in NUMPRESS:
        encode = getattr(pynumpress, f"encode_{dtype}")
        content = encode(values, *NUMPRESS_SCALE[dtype]).tobytes()
        number, scheme = NUMPRESS[dtype]
        terms = term(*TYPES["<f8"]) + term(number, f"MS-Numpress {scheme} compression")
    else:
        content = values.astype(dtype).tobytes()
        terms = term(*TYPES[dtype])
        if not packed:
            terms += term(576, "no compression")
    if packed:
        content = zlib.compress(content)
        terms += term(574, "zlib compression")
    terms += term(514, "m/z array") if kind == "mz" else term(515, "intensity array")
    text = base64.b64encode(content).decode()
    return f"<binaryDataArray>{terms}<binary>{text}</binary></binaryDataArray>"


def spectrum(
    time=1.0,
    unit="minute",
    *,
    mz=MZ,
    intensity=INTENSITY,
    extra="",
    window=(300, 1500),
    arrays=None,
    level=1,
):
    """Return the XML of a spectrum. `extra` holds further terms of its scan."""
    low, high = window
    limits = term(501, "scan window lower limit", low) + term(500, "scan window upper limit", high)
    start_time = term(16, "scan start time", time, f' unitName="{unit}"')
    if arrays is None:
        arrays = array(mz, "mz") + array(intensity, "intensity")
    return (
        f'<spectrum index="0" id="scan=1" defaultArrayLength="{len(mz)}">'
        f"{term(511, 'ms level', level)}"
        f"<scanList><scan>{start_time}{extra}"
        f"<scanWindowList><scanWindow>{limits}</scanWindow></scanWindowList>"
        "</scan></scanList>"
        f"<binaryDataArrayList>{arrays}</binaryDataArrayList>"
        "</spectrum>\n"
    )


def document(*spectra):
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">'
        "<referenceableParamGroupList></referenceableParamGroupList>"
        f'<run id="r"><spectrumList count="{len(spectra)}">{"".join(spectra)}</spectrumList></run>'
        "</mzML>"
    )


def read(content, folder, **settings):
    """Save this text or these bytes as `run.mzML`, and convert it."""
    path = folder / "run.mzML"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return convert(path, CentroidingSettings(**settings), threads=2)


@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize(
    ("mz_dtype", "intensity_dtype"),
    [("<f4", "<i4"), ("<f8", "<i8"), ("<f8", "<f4"), ("linear", "pic"), ("linear", "slof")],
)
def test_every_encoding(mz_dtype, intensity_dtype, packed, tmp_path):
    arrays = array(INTENSITY, "intensity", intensity_dtype, packed)
    arrays += array(MZ, "mz", mz_dtype, packed)
    ms1 = read(document(spectrum(arrays=arrays)), tmp_path)
    assert ms1.mz == pytest.approx(MZ, abs=1e-5)
    assert ms1.intensity == pytest.approx(INTENSITY, rel=1e-3)


def grouped(text):
    """Move two terms of every spectrum into parameter groups."""
    groups = ""
    for name, tag in {"a": term(511, "ms level", 1), "b": term(523, "64-bit float")}.items():
        text = text.replace(tag, f'<referenceableParamGroupRef ref="{name}"/>')
        groups += f'<referenceableParamGroup id="{name}">{tag}</referenceableParamGroup>'
    return text.replace("<referenceableParamGroupList>", f"<referenceableParamGroupList>{groups}")


def commented(text):
    """Add a spectrum inside a comment."""
    return text.replace("</spectrum>", f"</spectrum><!-- {spectrum(9)} -->", 1)


def as_character_data(text):
    """Wrap the arrays' text in CDATA, which only pyteomics reads."""
    return re.sub(r"<binary>([^<]*)", r"<binary><![CDATA[\1]]>", text)


def with_namespace_prefix(text):
    return re.sub(r"<(/?)(?=\w)", r"<\1m:", text).replace("xmlns=", "xmlns:m=")


REWRITTEN = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("utf-8", "utf-16").encode("utf-16"),
    "single quotes": lambda text: text.replace('"', "'"),
    "attribute order": lambda text: re.sub(
        r'(accession="[^"]*") (name="[^"]*") (value="[^"]*")', r"\3 \2 \1", text
    ),
    "line breaks": lambda text: text.replace(" id=", "\r\n id=").replace("><", ">\r\n<"),
    "wrapped base64": lambda text: re.sub(r"<binary>(.{8})", "<binary>\n\\1\n ", text),
    "namespace prefix": with_namespace_prefix,
    "parameter groups": grouped,
    "comment": commented,
    "comment and groups": lambda text: grouped(commented(text)),
    "character data": lambda text: as_character_data(grouped(text)),
    "gzip, groups and character data": lambda text: gzip.compress(
        as_character_data(grouped(text)).encode()
    ),
    "spaces at equals signs": lambda text: re.sub(r'(value|accession)="', r'\1 = "', text),
    "spaced end tag": lambda text: text.replace("</spectrum>", "</spectrum >"),
}


@pytest.mark.parametrize("block", [150, 1 << 20])
@pytest.mark.parametrize("form", REWRITTEN)
def test_however_the_xml_is_written(form, block, tmp_path, monkeypatch):
    monkeypatch.setattr(mzml_fast, "BLOCK_BYTES", block)
    text = document(
        spectrum(1),
        spectrum(1.5, level=2),
        spectrum(120, "second"),
        spectrum(180_000, "millisecond"),
    )
    ms1 = read(REWRITTEN[form](text), tmp_path)
    assert list(ms1.rt) == [1, 2, 3]
    assert list(ms1.mz) == list(MZ) * 3
    assert ms1.info["scan_window_mz"] == [300, 1500]


@pytest.mark.parametrize("block", [150, 1 << 20])
def test_pyteomics_takes_over_without_losing_or_repeating_a_scan(block, tmp_path, monkeypatch):
    monkeypatch.setattr(mzml_fast, "BLOCK_BYTES", block)
    spectra = [spectrum(time, level=1 + time % 2) for time in range(20)]
    spectra[12] = as_character_data(spectra[12])
    ms1 = read(document(*spectra), tmp_path)
    assert list(ms1.rt) == list(range(0, 20, 2))
    assert list(ms1.index) == list(range(10))


def test_a_spectrum_without_an_ms_level_does_not_need_pyteomics(tmp_path, monkeypatch):
    monkeypatch.delattr(mzml_pyteomics, "parse_spectra")
    light = term(804, "electromagnetic radiation spectrum")
    ultraviolet = spectrum(2).replace(term(511, "ms level", 1), light)
    assert list(read(document(spectrum(1), ultraviolet, spectrum(3)), tmp_path).rt) == [1, 3]


def test_a_scan_whose_ms_level_is_damaged_is_not_passed_over(tmp_path):
    broken = spectrum(2).replace(term(511, "ms level", 1), '<cvParam accession="MS:100')
    with pytest.raises(InputError, match="cut off or damaged"):
        read(document(spectrum(1), broken, spectrum(3)), tmp_path)


def test_a_reference_to_a_missing_group_is_ignored(tmp_path):
    text = document(spectrum(extra='<referenceableParamGroupRef ref="missing"/>'))
    assert list(read(text, tmp_path).mz) == list(MZ)
    assert list(read(as_character_data(text), tmp_path).mz) == list(MZ)
    assert list(read_fragment_spectra(tmp_path / "run.mzML")) == []


def test_a_recognised_file_is_not_looked_at_again(tmp_path, monkeypatch):
    path = tmp_path / "run.txt"
    path.write_text(document(spectrum()))
    spectra = recognise_spectra(path)
    assert spectra == SpectraFile(path, "mzml")
    monkeypatch.delattr("pepcharge.readers.spectra.spectra_format")
    assert list(convert(spectra, CentroidingSettings()).mz) == list(MZ)


def test_scans_are_tidied(tmp_path):
    untidy = spectrum(2, mz=np.array([900.75, 450, 400.25]), intensity=np.array([300.0, 0, 10]))
    text = document(untidy, spectrum(1, mz=MZ[:0], intensity=MZ[:0]))
    ms1 = read(text, tmp_path)
    assert list(ms1.index) == [1, 0]
    assert list(ms1.end - ms1.begin) == [0, 3]
    assert list(ms1.mz) == [400.25, 450, 900.75]
    for clean in (ms1.without_zeros(), read(text, tmp_path, keep_zero_points=False)):
        assert list(clean.mz[clean.begin[1] : clean.end[1]]) == [400.25, 900.75]


UNFIT = {
    "negative": {"extra": term(129, "negative scan")},
    "FAIMS": {"extra": term(1581, "FAIMS compensation voltage", -45)},
    "ion trap": {"extra": term(512, "filter string", "ITMS + c NSI Full ms [300.00-1500.00]")},
    "SIM or BoxCar": {
        "extra": term(512, "filter string", "FTMS + p NSI SIM msx ms [400.0-450.0, 800.0-850.0]")
    },
}


@pytest.mark.parametrize("reason", UNFIT)
def test_distorting_scans_are_left_out_or_refused(reason, tmp_path):
    ms1 = read(document(spectrum(1, **UNFIT[reason]), spectrum(2)), tmp_path)
    assert list(ms1.index) == [1]
    assert ms1.info["scans_left_out"] == {reason: 1}
    with pytest.raises(InputError, match=reason):
        read(document(spectrum(1, **UNFIT[reason])), tmp_path)


def test_narrow_windows(tmp_path):
    assert list(read(document(spectrum(1, window=(500, 520)), spectrum(2)), tmp_path).index) == [1]
    with pytest.raises(InputError, match="differing m/z windows"):
        read(document(spectrum(1, window=(300, 800)), spectrum(2, window=(800, 1400))), tmp_path)


@pytest.mark.parametrize("label", [term(128, "profile spectrum"), term(127, "centroid spectrum")])
def test_profile_scans_are_centroided_whatever_their_label(label, tmp_path):
    mz = np.arange(500, 500.6, 0.002)
    centres = 500.0307 + 0.06 * np.arange(9)
    intensity = sum(1000 * np.exp(-0.5 * ((mz - centre) / 0.004) ** 2) for centre in centres)
    ms1 = read(document(spectrum(mz=mz, intensity=intensity, extra=label)), tmp_path)
    assert ms1.mz == pytest.approx(centres, abs=1e-6)
    assert ms1.intensity == pytest.approx(1000, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (document(spectrum()).replace('MS:1000574" name="zlib', 'MS:1003780" name="zstd'), "zstd"),
        (document(spectrum(unit="fortnight")), "fortnight"),
        (document(spectrum()).replace("<binary>eJ", "<binary>eJAAAA"), "damaged"),
        (document(spectrum(intensity=INTENSITY[:2])), "damaged"),
        (document(spectrum(1), spectrum(1), spectrum(1)), "share their time"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_is_named(text, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(text, tmp_path)


@given(
    st.binary(min_size=1, max_size=300), st.integers(0, 400), st.sampled_from(b" \n-_.:@[`{\xc1")
)
def test_base64_is_decoded_exactly_or_not_at_all(content, place, stray):
    text = bytearray(base64.b64encode(content))
    starts = np.array([0])
    ends = np.array([len(text)])
    assert decode_unbroken(text, starts, ends) == [content]
    text[place % len(text)] = stray
    assert decode_unbroken(text, starts, ends) == [None]


@given(st.floats(0, 1))
def test_a_file_cut_anywhere_in_its_spectra_is_refused(tmp_path_factory, share):
    text = document(spectrum(1), spectrum(2))
    with pytest.raises(InputError):
        read(text[: int(share * text.index("</spectrumList"))], tmp_path_factory.getbasetemp())


def test_only_the_first_function_of_a_waters_run_is_used(tmp_path):
    scans = [
        spectrum(function).replace('id="', f'id="function={function} process=0 ')
        for function in (1, 2, 10)
    ]
    ms1 = read(document(*scans), tmp_path)
    assert list(ms1.index) == [0]
    assert ms1.info["scans_left_out"] == {"high energy or lock mass": 2}


def test_an_analyser_is_known_by_its_kind_and_not_its_properties(tmp_path):
    def measured_by(model, *analyser):
        configuration = (
            f'<instrumentConfiguration id="i">{term(1, model)}<analyzer>{"".join(analyser)}'
            '</analyzer></instrumentConfiguration><run defaultInstrumentConfigurationRef="i"'
        )
        return document(spectrum()).replace("<run", configuration)

    trap = measured_by("LCQ", term(22, "TOF Total Path Length", 0), term(82, "quadrupole ion trap"))
    with pytest.raises(InputError, match="1 ion trap"):
        read(trap, tmp_path)
    assert len(read(measured_by("Q Exactive", term(81, "quadrupole")), tmp_path).rt) == 1
    with pytest.raises(InputError, match="1 ion trap"):
        read(measured_by("TSQ Quantum", term(81, "quadrupole")), tmp_path)


def test_peaks_that_are_no_measurement_are_counted(tmp_path):
    ms1 = read(document(spectrum(intensity=np.array([-1e30, 5, np.nan])), spectrum(2)), tmp_path)
    assert ms1.info["invalid_points"] == 2
    assert ms1.info["points"] == 6
    assert "2 of 6 peaks" in pepcharge.inspect(tmp_path / "run.mzML")["warnings"][0]
