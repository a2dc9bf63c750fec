"""Digesting a proteome, and fitting the rule to its peptides."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyteomics import mass, parser

from pepcharge.chemistry.residues import AMINO_ACIDS
from pepcharge.companions.hdpr import distributions
from pepcharge.companions.hdpr.fit import fit_masses, fit_proteome
from pepcharge.companions.hdpr.peptidome import Digestion, peptide_masses
from pepcharge.readers.fasta import read_fasta
from pepcharge.support.errors import InputError

CARBAMIDOMETHYL = 57.021464
PHOSPHO = 79.966331
TMT = 229.162932


@pytest.fixture(scope="module")
def scattered_masses():
    """Masses on the line of denominator 2050, scattered evenly within 0.05 Da."""
    rng = np.random.default_rng(0)
    on_the_line = rng.integers(1000, 4000, 20_000) / (1 - 1 / 2050)
    return on_the_line + rng.uniform(-0.05, 0.05, 20_000)


def test_a_known_line_and_scatter_are_recovered(scattered_masses):
    fit = fit_masses(scattered_masses, coverage=0.9)
    assert fit.denominator == pytest.approx(2050, abs=3)
    assert fit.tolerance_da == pytest.approx(0.045, abs=0.001)


def test_the_figures_tables_count_every_peptide(scattered_masses):
    fit = fit_masses(scattered_masses)
    losses = distributions.losses_by_mass(fit)
    assert distributions.histograms(fit).groupby("quantity").peptides.sum().tolist() == [20_000] * 2
    assert distributions.mantissa_density(fit).peptides.sum() == losses.peptides.sum() == 20_000
    assert losses.beyond_da.sum() == losses.beyond_ppm.sum() == 1000


@given(st.lists(st.text(AMINO_ACIDS + "KRP", min_size=1, max_size=80)), st.integers(0, 2))
def test_masses_agree_with_pyteomics(proteins, missed):
    expected = []
    for protein in proteins:
        cleaved = parser.xcleave(protein, "[KR](?!P)", missed, min_length=5, regex=True)
        for _position, peptide in set(cleaved):
            peptide_mass = mass.fast_mass(peptide) + CARBAMIDOMETHYL * peptide.count("C")
            if 600 <= peptide_mass <= 4000:
                expected.append(peptide_mass)
    found, _ = peptide_masses(proteins, Digestion(missed_cleavages=missed))
    assert found == pytest.approx(sorted(expected), abs=1e-4)


def test_what_is_left_out_is_counted():
    proteins = [
        ("a", "PEPTIDEKAAKGGGGGKLLUXLLLK"),
        ("b", "PEPTIDEK*ELVISLIVES"),
        ("rev_a", "EDITPEPK"),
    ]
    _, summary = fit_proteome(proteins, "x", Digestion())
    assert summary["peptides"] == 3
    assert summary["left_out"] == {
        "decoy_proteins": 1,
        "too_short": 1,
        "nonstandard_residue": 1,
        "unmodified": 0,
        "outside_mass_range": 1,
    }


def test_fixed_modifications_go_on_residues_and_termini():
    found, _ = peptide_masses(["PEPCIDEK"], Digestion(fixed="TMT6plex (K); TMT6plex (N-term)"))
    assert found == pytest.approx([mass.fast_mass("PEPCIDEK") + 2 * TMT])


@pytest.mark.parametrize("only", [False, True])
def test_a_variable_modification_adds_one_form_where_there_is_a_site(only):
    digestion = Digestion(variable="Phospho (STY)", modified_only=only)
    found, _ = peptide_masses(["SETTLEKLLLLLLK"], digestion)
    plain = [] if only else [mass.fast_mass("SETTLEK"), mass.fast_mass("LLLLLLK")]
    assert found == pytest.approx(sorted([*plain, mass.fast_mass("SETTLEK") + PHOSPHO]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"enzyme": "tripsin"}, "not known"),
        ({"fixed": "Carbamidometyl (C)"}, "'Carbamidomethyl'"),
        ({"fixed": "TMT6plex"}, "names no site"),
        ({"variable": "Phospho"}, "names no site"),
        ({"variable": "Phospho (X)"}, "cannot go on X"),
        ({"fixed": "Carbamidomethyl; Propionamide"}, "share a site"),
        ({"modified_only": True}, "no modification"),
        ({"missed_cleavages": 99}, "0 to 5"),
        ({"min_mass": 5000}, "minimum below"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Digestion(**options)


@pytest.mark.parametrize(
    ("protein", "message"),
    [(("a", "ACGTTGCAACGT"), "nucleotide"), (("a", "MK"), "no peptide"), (("REV_a", "M"), "decoy")],
)
def test_a_useless_proteome_is_refused(protein, message):
    with pytest.raises(InputError, match=message):
        fit_proteome([protein], "x", Digestion())


@pytest.mark.parametrize(
    ("fixed", "peptides", "denominator", "da"),
    [("Carbamidomethyl", 648_294, 2013.6, 0.1488), ("none", 646_389, 2009.0, 0.1457)],
)
def test_the_human_proteome(samples, fixed, peptides, denominator, da):
    proteins = read_fasta(samples / "fasta/human_swissprot.fasta.gz")
    _, summary = fit_proteome(proteins, "human", Digestion(fixed=fixed), denominator=2011)
    assert summary["peptides"] == peptides
    assert summary["denominator"] == pytest.approx(denominator, abs=0.05)
    assert summary["tolerance_da"] == pytest.approx(da, abs=0.0001)
