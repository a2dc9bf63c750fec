"""The sequencer: nominal masses, compositions, modifications, and sequences from paths."""

import csv
import itertools
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS
from pepcharge.companions.msn.alphabet import Alphabet
from pepcharge.companions.msn.masses import NOMINAL_RESIDUE_MASS, to_nominal
from pepcharge.companions.msn.modifications import chosen_shifts, parse_shift
from pepcharge.companions.msn.paths import format_path, parse_path
from pepcharge.companions.msn.sequencing import sequence
from pepcharge.support.errors import InputError


def run(*paths, shifts=(), top=20):
    return sequence([parse_path(path) for path in paths], chosen_shifts(shifts=shifts), top)


def ranked(result):
    return [entry["sequence"] for entry in result["sequences"]]


def ambiguous(peptide):
    """The peptide as the sequencer writes it, which cannot tell I from L or K from Q."""
    peptide = re.sub("[IL]", "(I/L)", peptide)
    return re.sub("[KQ]", "(K/Q)", peptide)


def masses_of(peptide):
    return [NOMINAL_RESIDUE_MASS[letter] for letter in peptide]


def series(masses, c_terminus=19):
    """The paths from MH+ down the b series, to b2, and down the y series."""
    molecular_ion = sum(masses) + c_terminus
    b_ions = [sum(masses[:end]) + 1 for end in range(len(masses) - 1, 1, -1)]
    y_ions = [sum(masses[start:]) + c_terminus for start in range(1, len(masses))]
    return [format_path((molecular_ion, *b_ions)), format_path((molecular_ion, *y_ions))]


def test_nominal_masses_are_the_rounded_exact_ones():
    assert {letter: round(RESIDUE_MASS[letter]) for letter in AMINO_ACIDS} == NOMINAL_RESIDUE_MASS


@given(st.text(AMINO_ACIDS, min_size=2, max_size=15))
def test_measured_mz_becomes_nominal(peptide):
    measured_mz = parse_proforma(peptide).mass + 1.00728
    assert to_nominal([measured_mz]) == [sum(masses_of(peptide)) + 19]


def test_whole_numbers_are_nominal_unless_the_rest_are_measured():
    assert to_nominal([1500, 1400, 556.28]) == [1500, 1400, 556]
    assert to_nominal([1501.0, 1400.7, 556.28]) == [1500, 1400, 556]


def test_compositions_match_brute_force():
    alphabet = Alphabet((), 280)
    expected = {}
    for size in range(1, 5):
        for residues in itertools.combinations_with_replacement(alphabet.residues, size):
            expected.setdefault(sum(unit.mass for unit in residues), set()).add(residues)
    for mass in range(1, 281):
        assert set(alphabet.compositions(mass)) == expected.get(mass, set())
        assert (alphabet.summed_prior[False, False][mass] > 0) == (mass in expected)


@settings(max_examples=15)
@given(st.text(AMINO_ACIDS, min_size=4, max_size=8))
def test_complete_series_give_the_peptide(peptide):
    result = run(*series(masses_of(peptide)))
    assert ambiguous(peptide) in ranked(result)[:3]
    scores = [entry["score"] for entry in result["sequences"]]
    assert scores == sorted(scores, reverse=True)


def test_every_sequence_has_the_mass_of_the_molecular_ion():
    for text in ranked(run("749>585>456>301", top=100)):
        unambiguous = text.replace("(I/L)", "I").replace("(K/Q)", "K")
        peptide = parse_proforma(unambiguous)
        assert to_nominal([peptide.mass + 1.00728]) == [749]


def test_built_in_modifications():
    result = run(*series([42 + 131, 71, 87 + 80, 147, 131], c_terminus=18))
    assert ranked(result)[0] == "[Acetyl]-MAS[Phospho]FM-[Amidated]"


@pytest.mark.parametrize(
    ("shift", "masses", "expected"),
    [
        ("Carbamidomethyl@C", [147, 160, 97, 163, 71], "FC[Carbamidomethyl]PYA"),
        ("226@N-term", [226 + 99, 147, 137, 163], "[+226]-VFHY"),
        ("-17@Q", [111, 137, 186, 147], "Q[-17]HWF"),
    ],
)
def test_a_given_shift_is_placed(shift, masses, expected):
    assert ranked(run(*series(masses), shifts=[shift]))[0] == expected


def test_an_open_order_is_stated_and_a_further_path_closes_it():
    b_path, y_path = series(masses_of("YGVHM"))
    molecular_ion, _y4, *lighter_y_ions = parse_path(y_path)
    open_order = run(b_path, format_path((molecular_ion, *lighter_y_ions)))
    assert not open_order["order_fixed"]
    assert open_order["sequences"][0]["pattern"] in ("{YG}VHM", "{GY}VHM")
    assert "G Y" in open_order["unresolved"][0]["compositions"]
    closed = run(b_path, y_path)
    assert closed["order_fixed"]
    assert closed["sequences"][0]["pattern"] == "YGVHM"


def test_bad_paths_do_not_veto_and_their_order_is_immaterial():
    paths = [*series(masses_of("FHVYM")), "696>549>462>391>244", "696>691"]
    result = run(*paths)
    assert ranked(result)[0] == "FHVYM"
    assert any("696>691 was left out" in note for note in result["notes"])
    assert any("does not explain m/z 462" in note for note in result["notes"])
    assert run(*paths[::-1]) == result


def test_measured_paths(samples):
    paths = {}
    for row in csv.DictReader((samples / "msn" / "paths.csv").read_text().splitlines()):
        paths.setdefault(row["sequence"], []).append(row["path_mz"])
    assert len(paths) == 6
    for peptide, peptide_paths in paths.items():
        truth = ambiguous(peptide).replace("Ac-", "[Acetyl]-").replace("NH2", "[Amidated]")
        assert truth.replace("pY", "Y[Phospho]") in ranked(run(*peptide_paths))[:5]


@pytest.mark.parametrize(
    ("paths", "cause"),
    [
        (["556>600"], "not lighter"),
        (["556>425>420>278"], "can lose 5 Da"),
        (["60>30"], "no peptide has a molecular ion"),
        (["556>538"], "no step is the loss of a residue"),
        (["9000>8887"], "limit of 2500"),
        (["556>425", "570>439"], "same molecular ion"),
        (["556"], "two or more"),
        (["556>nan"], "two or more"),
    ],
)
def test_impossible_paths_are_refused(paths, cause):
    with pytest.raises(InputError, match=cause):
        run(*paths)


@pytest.mark.parametrize("text", ["", "0@M", "16@", "16@B", "5000", "Nonsense@M", "1e3"])
def test_bad_shifts_are_refused(text):
    with pytest.raises(InputError):
        parse_shift(text)


@settings(max_examples=25)
@given(st.sets(st.integers(0, 700), min_size=2, max_size=5))
def test_any_falling_path_is_answered_or_refused(ions):
    try:
        result = sequence([tuple(sorted(ions, reverse=True))], chosen_shifts(), 3)
    except InputError as error:
        assert error.source.startswith("path")
    else:
        assert 1 <= len(result["sequences"]) <= 3
