from collections import defaultdict

import pytest
from pyteomics import mass

from pepcharge.chemistry import elements
from pepcharge.chemistry.envelope import atom_counts, envelopes
from pepcharge.chemistry.peptide import parse_proforma


def atom_by_atom(peptide):
    """The envelope by plain convolution: extra neutrons -> (probability, probability x mass)."""
    atoms, counts = atom_counts([peptide])
    state = {0: (1.0, 0.0)}
    for atom, count in zip(atoms, counts[0].astype(int), strict=True):
        for _ in range(count):
            grown = defaultdict(lambda: [0.0, 0.0])
            for neutrons, (p, moment) in state.items():
                for extra, (isotope_mass, share) in elements.isotopes(atom).items():
                    grown[neutrons + extra][0] += p * share
                    grown[neutrons + extra][1] += (moment + p * isotope_mass) * share
            state = {n: value for n, value in grown.items() if n < 12}
    return [state[n][1] / state[n][0] for n in range(3)], [state[n][0] for n in range(3)]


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
    assert mass.nist_mass == elements.NIST
