"""Isotope envelopes, and the table of isotopes that they are computed from."""

from collections import defaultdict

import pytest
from pyteomics import mass

from pepcharge.chemistry import elements, unimod
from pepcharge.chemistry.envelope import atom_counts, envelopes
from pepcharge.chemistry.peptide import parse_proforma

MOST_NEUTRONS = 11  # heavier isotopologues add nothing to the first three peaks


def atom_by_atom(peptide):
    """Return the masses and probabilities of the first three peaks, by plain convolution."""
    atoms, counts = atom_counts([peptide])
    # Both are by extra neutrons. A moment is a probability times a mass.
    probabilities = {0: 1.0}
    moments = {0: 0.0}
    for atom, count in zip(atoms, counts[0].astype(int), strict=True):
        for _ in range(count):
            probabilities, moments = with_one_more_atom(probabilities, moments, atom)
    masses = [moments[neutrons] / probabilities[neutrons] for neutrons in range(3)]
    return masses, [probabilities[neutrons] for neutrons in range(3)]


def with_one_more_atom(probabilities, moments, atom):
    new_probabilities = defaultdict(float)
    new_moments = defaultdict(float)
    for neutrons, probability in probabilities.items():
        for added_neutrons, isotope in elements.isotopes(atom).items():
            total = neutrons + added_neutrons
            if total <= MOST_NEUTRONS:
                moment = moments[neutrons] + probability * isotope.mass
                new_probabilities[total] += probability * isotope.abundance
                new_moments[total] += moment * isotope.abundance
    return new_probabilities, new_moments


@pytest.mark.parametrize(
    "text",
    [
        "GG",
        "AM[Oxidation]C[Carbamidomethyl]S[Phospho]WWWWYYYYKKKKRRRREEEEDDDD",
        "[TMT6plex]-PEPTIDEK[Label:13C(6)15N(2)]",
        "AUAK",
        "AD[Cation:Fe[II]]Y[Iodo]W[Bromo]K",
    ],
)
def test_envelope_matches_plain_convolution(text):
    peptide = parse_proforma(text)
    masses, shares = envelopes([parse_proforma("AAK"), peptide])
    expected_masses, expected_shares = atom_by_atom(peptide)
    assert masses[1] == pytest.approx(expected_masses, abs=1e-8)
    assert shares[1] == pytest.approx(expected_shares, rel=1e-9)


def test_the_isotope_table_is_pyteomics_public_one():
    natural = defaultdict(dict)
    for element, isotopes in mass.nist_mass.items():
        for mass_number, (isotope_mass, abundance) in isotopes.items():
            if mass_number != 0 and abundance > 0:
                natural[element][mass_number] = (isotope_mass, abundance)
    assert natural == elements.NIST, "Run tools/build_isotopes.py."


def test_the_isotope_table_has_every_atom_and_label_of_unimod():
    for modification in unimod.modifications():
        for atom in modification.composition:
            assert elements.atom_mass(atom) > 0
