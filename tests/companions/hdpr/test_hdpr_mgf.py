"""Reading and filtering MGF files, whatever their encoding, notation or damage."""

import gzip
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyteomics import mgf

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr.filtering import filter_mgf
from pepcharge.companions.hdpr.mgf import read_pieces, read_precursors
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.support.errors import InputError


def spectrum(*parameters):
    lines = ["BEGIN IONS", "TITLE=5 \xb5g, CHARGE=9", *parameters, "100.10 5.0", "END IONS"]
    return "\n".join(lines) + "\n\n"


HEADER = "# exported\nCOM=a run\n"
PEPTIDE = spectrum("PEPMASS=501.2573 1e5", "CHARGE=2+")  # 1000.50 Da
OTHER = spectrum("PEPMASS=501.0073", "CHARGE=2+")  # 1000.00 Da
UNKNOWN = spectrum("PEPMASS=501.0073")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("header", ["", HEADER])
def test_spectra_are_copied_byte_for_byte(tmp_path, newline, encoding, header):
    def saved(text):
        return (header + text).replace("\n", newline).encode(encoding)

    source = tmp_path / "source"
    kept = tmp_path / "kept"
    rejected = tmp_path / "rejected"
    source.write_bytes(saved(OTHER + PEPTIDE + UNKNOWN + OTHER))
    counts = filter_mgf(source, Rule(), kept, rejected)
    assert kept.read_bytes() == saved(PEPTIDE + UNKNOWN)
    assert rejected.read_bytes() == saved(OTHER + OTHER)
    assert counts["spectra"] == 4
    assert counts["kept"] == 2
    assert counts["rejected"] == 2
    assert counts["unknown_charge"] == 1


@pytest.mark.parametrize(
    ("text", "charges"),
    [
        (spectrum("pepmass = 500", "  charge=3"), [3]),
        (spectrum("CHARGE=+2", "PEPMASS=500\t10"), [2]),
        (spectrum("PEPMASS=500", "CHARGE=2-"), [-2]),
        (spectrum("PEPMASS=500", "CHARGE=1+, 2+ and 3+"), [1, 2, 3]),
        (spectrum("PEPMASS=500 10 3+"), [3]),
        ("CHARGE=2+\n" + spectrum("PEPMASS=500"), [2]),
        ("CHARGE=2+\n" + spectrum("PEPMASS=500", "CHARGE=3+"), [3]),
        ("CHARGE=2+\n" + spectrum("PEPMASS=500", "CHARGE=0"), []),
        (spectrum("PEPMASS=500", "CHARGE="), []),
        (spectrum("PEPMASS=0", "CHARGE=2+"), []),
    ],
)
def test_ways_to_write_a_precursor(tmp_path, text, charges):
    (tmp_path / "a").write_text(text)
    [precursor] = read_precursors(tmp_path / "a")
    assert precursor.masses == pytest.approx([500 * abs(z) - z * PROTON for z in charges])


@pytest.mark.parametrize("line", ["SCANS=17-19", "TITLE=run.1.17.17.2 x", 'TITLE=id:"a=1 scan=17"'])
def test_ways_to_write_a_scan_number(tmp_path, line):
    (tmp_path / "a").write_text(spectrum("PEPMASS=500", line))
    assert read_precursors(tmp_path / "a") == [(17, ())]


def test_one_passing_charge_keeps_a_spectrum(tmp_path):
    (tmp_path / "a").write_text(
        spectrum("PEPMASS=501.2573", "CHARGE=2+ and 3+")
        + spectrum("PEPMASS=501.0073", "CHARGE=1+ and 2+")
        + spectrum("PEPMASS=501.0073", "CHARGE=2+ and 4+")  # 2000.00 Da passes
    )
    counts = filter_mgf(tmp_path / "a", Rule(), tmp_path / "b")
    assert (counts["kept"], counts["several_charges"]) == (2, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((PEPTIDE + PEPTIDE.removesuffix("0\nEND IONS\n\n")).encode(), "line 8 has no END IONS"),
        ((PEPTIDE.removesuffix("END IONS\n\n") + PEPTIDE).encode(), "line 1 has no END IONS"),
        ((PEPTIDE + PEPTIDE.removeprefix("BEGIN IONS\n")).encode(), "outside BEGIN IONS"),
        (spectrum("CHARGE=2+").encode(), "no PEPMASS"),
        (spectrum("PEPMASS=501,25").encode(), "decimal points"),
        (spectrum("PEPMASS=nan").encode(), "not an m/z"),
        (spectrum("PEPMASS=500", "CHARGE=two").encode(), "line 4: the charge"),
        (b'<?xml version="1.0"?>\n<mzML>', "not an MGF"),
        (b"\x01\xa1F\0i\0n\0\0\0\0\0\x07" * 9, "not an MGF"),
        (HEADER.encode(), "no spectrum"),
        (gzip.compress(PEPTIDE.encode() * 99)[:-20], "cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_leaves_the_output_as_it_was(tmp_path, content, message):
    (tmp_path / "a").write_bytes(content)
    (tmp_path / "b").write_text("earlier")
    with pytest.raises(InputError, match=message):
        filter_mgf(tmp_path / "a", Rule(), tmp_path / "b", tmp_path / "c")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
    assert (tmp_path / "b").read_text() == "earlier"


@given(
    st.lists(st.sampled_from([HEADER, PEPTIDE, UNKNOWN, "\r\n", " "]) | st.text(max_size=3)),
)
def test_any_text_is_read_whole_or_refused(tmp_path_factory, parts):
    path = tmp_path_factory.getbasetemp() / "any.mgf"
    path.write_bytes((HEADER + "".join(parts)).encode())
    try:
        pieces = list(read_pieces(path))
    except InputError as error:
        assert error.source == str(path)
    else:
        assert "".join(piece.text for piece in pieces).encode("latin-1") == path.read_bytes()


def test_gzip_streams_in_and_out(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress((PEPTIDE + OTHER).encode() * 10_000))
    tracemalloc.start()
    filter_mgf(tmp_path / "a.gz", Rule(), tmp_path / "b.gz")
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert gzip.decompress((tmp_path / "b.gz").read_bytes()) == PEPTIDE.encode() * 10_000
    assert peak_bytes < len(PEPTIDE) * 10_000


def test_a_real_file_against_pyteomics(samples, tmp_path):
    source = samples / "runs/yeast/SmallCalibratibleYeast.mgf"
    rule = Rule(0.05)
    filter_mgf(source, rule, tmp_path / "kept.mgf")
    with mgf.MGF(str(source)) as before, mgf.MGF(str(tmp_path / "kept.mgf")) as after:
        everything = [entry["params"] for entry in before]
        kept = [entry["params"] for entry in after]
    assert 0 < len(kept) < len(everything)

    def precursor_mass(parameters):
        return (parameters["pepmass"][0] - PROTON) * parameters["charge"][0]

    assert kept == [entry for entry in everything if rule.accepts(precursor_mass(entry))]
