"""Each rule, held against every format that can state its case."""

import pytest

from pepcharge import InputError
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.settings import IdentificationSettings
from result_files import FORMATS, TABLES, Match, write_results

SOUND = [
    Match("AC[Carbamidomethyl]DEFK", 1),
    Match("[Acetyl]-SEAEAEK", 2, charge=1),
    Match("[Acetyl]-M[Oxidation]DLS[Phospho]R", 3, charge=3),
    Match("KAPAGGAADAAAK", 4, run="b"),
    *(Match(f"LVN{residue}LTEFAK", 10 + n) for n, residue in enumerate("ADEFGHNPQSTVWY")),
]
OBSERVING = set(FORMATS) - {"maxquant_evidence", "diann", "spectronaut", "alphadia", "skyline"}
RANKING = OBSERVING - {"alphapept", "plain"}


def every(names=FORMATS, but=()):
    return pytest.mark.parametrize("name", sorted(set(names) - set(but)))


def read(name, matches, folder, **settings):
    path = write_results(name, matches, folder)
    return read_identifications(path, IdentificationSettings(**settings))


def reasons(rows):
    return dict(rows.loc[rows["left_out"] != "", ["peptide", "left_out"]].values)


@every()
def test_peptides_runs_and_minutes(name, tmp_path):
    rows = read(name, SOUND, tmp_path)
    assert (rows.attrs["format"], rows.attrs["warnings"], reasons(rows)) == (name, [], {})
    found = sorted(
        zip(rows["run"], rows["peptide"], rows["charge"], rows["rt"].round(4), strict=True)
    )
    assert found == sorted((m.run, m.peptide, m.charge, m.minutes) for m in SOUND)


@every(but=["alphapept"])
def test_the_nearest_modification_is_taken(name, tmp_path):
    # Skyline's one decimal cannot tell these two apart, but the mass is within its check.
    labels = ["TMTpro"] + ["iTRAQ8plex"] * (name not in ("skyline", "peaks"))
    matches = [Match(f"[{label}]-K[{label}]EVPK[{label}]", 1 + n) for n, label in enumerate(labels)]
    assert list(read(name, matches, tmp_path)["peptide"]) == [m.peptide for m in matches]


@every()
def test_decoys_go_and_proteins_named_rev_stay(name, tmp_path):
    named = [
        Match("TYLGK", 50 + n, protein=f"sp|P04618|{p}")
        for n, p in enumerate(["REV_HV1H2", "REV1_HUMAN"])
    ]
    rows = read(name, [*SOUND, *named, Match("KFEDA", 60, decoy=True, q=0.009)], tmp_path)
    assert reasons(rows) == {"KFEDA": "decoy"}
    by_name = name in ("pepxml", "peaks", "proteome_discoverer")
    assert rows.attrs["decoys"] == ("protein names" if by_name else "the file's own mark")


@every(but=["pepxml", "peaks", "proteome_discoverer"])
def test_the_mark_outranks_the_name(name, tmp_path):
    rows = read(name, [*SOUND, Match("TYLGK", 50, protein="rev_P2")], tmp_path)
    assert not reasons(rows)
    assert "1 rows that the file marks as targets" in rows.attrs["warnings"][0]


@every(but=["maxquant_evidence", "peaks"])
def test_a_large_loss_is_counted_in_a_warning(name, tmp_path):
    rows = read(name, [*SOUND, *(Match("TYLGK", 50 + n, q=0.05) for n in range(6))], tmp_path)
    assert rows.attrs["warnings"] == ["6 of 24 rows are left out (q-value above the cut: 6)."]


@every(OBSERVING)
def test_an_open_searchs_hit_goes_and_an_isotope_error_stays(name, tmp_path):
    shifted = [Match("ALKQEGAANK", 50, offset=42.0106), Match("TYLGK", 51, offset=2.0067)]
    rows = read(name, [*SOUND, *shifted], tmp_path)
    assert reasons(rows) == {"ALKQEGAANK": "mass differs from the observed one"}


@every(RANKING)
def test_only_a_clear_best_hit_is_used(name, tmp_path):
    rivals = [Match("EKAEAEEAK", 50, q=0.009), Match("EKAEAEAEK", 50)]
    rows = read(name, [*rivals, Match("TYLGK", 51), Match("TYIGK", 51)], tmp_path)
    assert list(rows["peptide"][rows["left_out"] == ""]) == ["EKAEAEAEK"]


@every()
def test_fixed_modifications_are_applied(name, tmp_path):
    matches = [Match("RGNVCGDAK", 1, unwritten=57.021464), Match("TYLGK", 2)]
    rows = read(name, matches, tmp_path, fixed_modifications="Carbamidomethyl (C)")
    assert (rows["peptide"][0], reasons(rows)) == ("RGNVC[Carbamidomethyl]GDAK", {})
    assert rows["mass"][0] == pytest.approx(975.4556, abs=1e-4)


@every(but=["plain", "alphapept", "idxml"])
def test_fixed_modifications_that_contradict_the_masses_are_refused(name, tmp_path):
    with pytest.raises(InputError, match="They fit 'none'"):
        read(name, [Match("RGNVCGDAK", 1)], tmp_path, fixed_modifications="Carbamidomethyl (C)")


@every(["maxquant_evidence", "fragpipe", "sage", "diann", "plain"])
def test_stated_mobility_is_kept(name, tmp_path):
    assert set(read(name, SOUND, tmp_path)["inverse_mobility"]) == {0.9}


@every(["spectronaut", "skyline", "proteome_discoverer", "peaks", "metamorpheus"])
def test_exports_with_decimal_commas(name, tmp_path):
    expected = read(name, SOUND[:1] + SOUND[3:], tmp_path)
    path = write_results(name, SOUND[:1] + SOUND[3:], tmp_path, sep=";", decimal=",")
    assert read_identifications(path).equals(expected)


@every(TABLES)
def test_a_table_without_rows_is_told_so(name, tmp_path):
    path = write_results(name, SOUND, tmp_path)
    path.write_text(path.read_text().splitlines()[0] + "\n")
    with pytest.raises(InputError, match="holds no identification"):
        read_identifications(path)
