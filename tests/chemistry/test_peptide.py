"""Peptides: their masses, their notation, their modifications and their digestion."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyteomics import mass

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import ENZYMES, digest, find_enzyme
from pepcharge.chemistry.peptide import InvalidPeptide, Peptide, parse_fixed, parse_proforma
from pepcharge.chemistry.residues import AMINO_ACIDS

sequences = st.text(AMINO_ACIDS, min_size=1, max_size=40)


@given(sequences)
def test_mass_agrees_with_pyteomics(sequence):
    assert Peptide(sequence).mass == pytest.approx(mass.calculate_mass(sequence=sequence), abs=1e-7)


@given(sequences, st.sampled_from(unimod.modifications()), st.data())
def test_proforma_round_trips(sequence, modification, data):
    text = f"A{sequence}K"
    position = data.draw(st.integers(2, len(text) + 1))
    peptide = Peptide(text, ((0, "Acetyl"), (position, modification.name)))
    assert parse_proforma(peptide.proforma) == peptide


@given(st.text("AKM[]-+1.Oxidation ", max_size=20))
def test_any_text_is_a_peptide_or_a_known_error(text):
    try:
        peptide = parse_proforma(text)
    except (InvalidPeptide, unimod.UnknownModification):
        return
    assert parse_proforma(peptide.proforma) == peptide


@pytest.mark.parametrize(
    "text",
    [
        "[UNIMOD:1]-AM[U:oxidation]C[unimod:4]K",
        "[+42.0106]-AM[+16]C[+57.02]K",
        "A[Acetyl]M[+15.995]C[+57]K",
    ],
)
def test_every_spelling_gives_unimod_names(text):
    assert parse_proforma(text).proforma == "[Acetyl]-AM[Oxidation]C[Carbamidomethyl]K"


@pytest.mark.parametrize("text", ["AM[Oxydation]K", "AM[+123.456]K", "AA[+79.9663]K"])
def test_an_unknown_modification_is_never_dropped(text):
    with pytest.raises(unimod.UnknownModification):
        parse_proforma(text)


@pytest.mark.parametrize(("text", "sites"), [("AHKR", 4), ("[Acetyl]-AHKR", 3), ("AAA", 1)])
def test_basic_sites(text, sites):
    assert parse_proforma(text).basic_sites == sites


@pytest.mark.parametrize(
    ("name", "delta"),
    [
        ("TMT6plex", 229.162932),
        ("Label:13C(6)15N(2)", 8.014199),
        ("HexNAc", 203.079373),
        ("Cation:Fe[II]", 53.919289),
    ],
)
def test_modification_masses_are_unimods(name, delta):
    assert unimod.by_name(name).mass == pytest.approx(delta, abs=1e-5)


def test_fixed_modifications_spare_taken_sites():
    fixed = parse_fixed("N-ethylmaleimide; TMT6plex (N-term)")
    peptide = parse_proforma("[Acetyl]-CK").with_fixed(fixed)
    assert peptide.proforma == "[Acetyl]-C[Nethylmaleimide]K"


@given(sequences, st.sampled_from(ENZYMES))
def test_a_digest_loses_no_residue(protein, enzyme):
    assert "".join(digest(protein, enzyme)) == protein


@pytest.mark.parametrize(
    ("name", "peptides"),
    [
        ("Trypsin", ["AKPDR", "EK", "F"]),
        ("lys-n", ["A", "KPDRE", "KF"]),
        ("AspN", ["AKP", "DREKF"]),
    ],
)
def test_cleavage_rules(name, peptides):
    assert list(digest("AKPDREKF", find_enzyme(name))) == peptides
