"""Each rule of reading search results, tested on every format that can state its case."""

import pytest

from pepcharge import InputError
from pepcharge.readers.identifications import READERS, read_identifications
from pepcharge.readers.identifications.formats import recognise
from pepcharge.readers.settings import IdentificationSettings
from result_files import FORMATS, INVERSE_MOBILITY, TABLES, Match, write_results

CARBAMIDOMETHYL_MASS = 57.021464
# Eighteen matches, none of which any rule leaves out.
SOUND = [
    Match("AC[Carbamidomethyl]DEFK", 1),
    Match("[Acetyl]-SEAEAEK", 2, charge=1),
    Match("[Acetyl]-M[Oxidation]DLS[Phospho]R", 3, charge=3),
    Match("KAPAGGAADAAAK", 4, run="b"),
    *(Match(f"LVN{residue}LTEFAK", scan) for scan, residue in enumerate("ADEFGHNPQSTVWY", 10)),
]

WITHOUT_OBSERVED_MASS = {"maxquant_evidence", "diann", "spectronaut", "alphadia", "skyline"}
WITHOUT_SPECTRA = WITHOUT_OBSERVED_MASS | {"alphapept", "plain"}
WITHOUT_DECOY_MARK = {"pepxml", "peaks", "proteome_discoverer"}
WITHOUT_Q_VALUES = {"maxquant_evidence", "peaks"}
WITHOUT_CALCULATED_MASS = {"plain", "alphapept", "idxml"}


def for_formats(names=FORMATS, but=()):
    """Run a test once for each format, whose name it is given as `name`."""
    return pytest.mark.parametrize("name", sorted(set(names) - set(but)))


def write_and_read(name, matches, folder, **settings):
    path = write_results(name, matches, folder)
    return read_identifications(path, IdentificationSettings(**settings))


def reasons(rows):
    """Return why each peptide that is left out is so."""
    left_out = rows[rows["left_out"] != ""]
    return dict(zip(left_out["peptide"], left_out["left_out"], strict=True))


def test_every_reader_is_tested_here_or_on_real_files():
    on_real_files = {"maxquant_msms", "fragpipe_ions", "sage_lfq"}
    assert set(READERS) == set(FORMATS) | on_real_files


@for_formats()
def test_peptides_runs_and_minutes(name, tmp_path):
    rows = write_and_read(name, SOUND, tmp_path)
    assert rows.attrs["format"] == name
    assert rows.attrs["warnings"] == []
    assert reasons(rows) == {}
    found = zip(rows["run"], rows["peptide"], rows["charge"], rows["rt"].round(4), strict=True)
    written = [(match.run, match.peptide, match.charge, match.minutes) for match in SOUND]
    assert sorted(found) == sorted(written)


@for_formats()
def test_a_recognised_file_is_not_examined_again(name, tmp_path, monkeypatch):
    path = write_results(name, SOUND, tmp_path)
    expected = read_identifications(path)
    file = recognise(path)
    monkeypatch.delattr("pepcharge.readers.identifications.formats.open_table")
    assert read_identifications(file).equals(expected)


@for_formats(but=["alphapept"])
def test_the_nearest_modification_is_taken(name, tmp_path):
    peptides = ["[TMTpro]-K[TMTpro]EVPK[TMTpro]"]
    # iTRAQ8plex is 2 mDa from TMTpro. Skyline and PEAKS write too few decimals to tell them apart.
    if name not in ("skyline", "peaks"):
        peptides.append("[iTRAQ8plex]-K[iTRAQ8plex]EVPK[iTRAQ8plex]")
    matches = [Match(peptide, scan) for scan, peptide in enumerate(peptides, 1)]
    assert list(write_and_read(name, matches, tmp_path)["peptide"]) == peptides


@for_formats()
def test_decoys_go_and_proteins_named_rev_stay(name, tmp_path):
    matches = [
        *SOUND,
        Match("TYLGK", 50, protein="sp|P04618|REV_HV1H2"),
        Match("TYLGK", 51, protein="sp|P04618|REV1_HUMAN"),
        Match("KFEDA", 60, decoy=True, q=0.009),
    ]
    rows = write_and_read(name, matches, tmp_path)
    assert reasons(rows) == {"KFEDA": "decoy"}
    origin = "protein names" if name in WITHOUT_DECOY_MARK else "the file's own mark"
    assert rows.attrs["decoys"] == origin


@for_formats(but=WITHOUT_DECOY_MARK)
def test_the_mark_outranks_the_name(name, tmp_path):
    rows = write_and_read(name, [*SOUND, Match("TYLGK", 50, protein="rev_P2")], tmp_path)
    assert not reasons(rows)
    assert "1 rows that the file marks as targets" in rows.attrs["warnings"][0]


@for_formats(but=WITHOUT_Q_VALUES)
def test_a_large_loss_is_counted_in_a_warning(name, tmp_path):
    above_the_cut = [Match("TYLGK", scan, q=0.05) for scan in range(50, 56)]
    rows = write_and_read(name, SOUND + above_the_cut, tmp_path)
    assert rows.attrs["warnings"] == ["6 of 24 rows are left out (q-value above the cut: 6)."]


@for_formats(but=WITHOUT_OBSERVED_MASS)
def test_an_open_searchs_hit_goes_and_an_isotope_error_stays(name, tmp_path):
    open_search_hit = Match("ALKQEGAANK", 50, offset=42.0106)
    isotope_error = Match("TYLGK", 51, offset=2.0067)
    rows = write_and_read(name, [*SOUND, open_search_hit, isotope_error], tmp_path)
    assert reasons(rows) == {"ALKQEGAANK": "mass differs from the observed one"}


@for_formats(but=WITHOUT_SPECTRA)
def test_only_a_clear_best_hit_is_used(name, tmp_path):
    worse_and_better = [Match("EKAEAEEAK", 50, q=0.009), Match("EKAEAEAEK", 50)]
    tied = [Match("TYLGK", 51), Match("TYIGK", 51)]
    rows = write_and_read(name, worse_and_better + tied, tmp_path)
    assert list(rows.loc[rows["left_out"] == "", "peptide"]) == ["EKAEAEAEK"]


@for_formats()
def test_fixed_modifications_are_applied(name, tmp_path):
    matches = [Match("RGNVCGDAK", 1, unwritten=CARBAMIDOMETHYL_MASS), Match("TYLGK", 2)]
    rows = write_and_read(name, matches, tmp_path, fixed_modifications="Carbamidomethyl (C)")
    assert rows["peptide"][0] == "RGNVC[Carbamidomethyl]GDAK"
    assert reasons(rows) == {}
    assert rows["mass"][0] == pytest.approx(975.4556, abs=1e-4)


@for_formats(but=WITHOUT_CALCULATED_MASS)
def test_fixed_modifications_that_contradict_the_masses_are_refused(name, tmp_path):
    matches = [Match("RGNVCGDAK", 1)]
    with pytest.raises(InputError, match="They fit 'none'"):
        write_and_read(name, matches, tmp_path, fixed_modifications="Carbamidomethyl (C)")


@for_formats(["maxquant_evidence", "fragpipe", "sage", "diann", "plain"])
def test_stated_mobility_is_kept(name, tmp_path):
    assert set(write_and_read(name, SOUND, tmp_path)["inverse_mobility"]) == {INVERSE_MOBILITY}


@for_formats(["spectronaut", "skyline", "proteome_discoverer", "peaks", "metamorpheus"])
def test_exports_with_decimal_commas(name, tmp_path):
    matches = [match for match in SOUND if not match.peptide.startswith("[Acetyl]")]
    with_points = write_and_read(name, matches, tmp_path)
    path = write_results(name, matches, tmp_path, sep=";", decimal=",")
    assert read_identifications(path).equals(with_points)


@for_formats(TABLES)
def test_a_table_without_rows_is_told_so(name, tmp_path):
    path = write_results(name, SOUND, tmp_path)
    header = path.read_text().splitlines()[0]
    path.write_text(header + "\n")
    with pytest.raises(InputError, match="holds no identification"):
        read_identifications(path)
