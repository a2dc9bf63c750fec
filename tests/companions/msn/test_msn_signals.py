"""Sequencing from a whole spectrum, in which signals outside the chosen paths count too."""

from itertools import pairwise

import numpy as np
import pytest

from pepcharge.companions.msn.alphabet import FREE_TERMINUS, Alphabet, Chain
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import NOMINAL_RESIDUE_MASS
from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.modifications import chosen_shifts
from pepcharge.companions.msn.signals import SignalScorer
from pepcharge.companions.msn.simulation import NOISE, simulate_mixture
from pepcharge.companions.msn.spectra import Spectrum, read_spectrum

RESIDUES = Alphabet(shifts=(), max_mass=0).residues
UNIT_BY_LETTER = {letter: unit for unit in RESIDUES for letter in unit.letters}


def b_ion(residues):
    return sum(NOMINAL_RESIDUE_MASS[letter] for letter in residues) + 1


def y_ion(residues):
    """Of a whole peptide, this is the molecular ion."""
    return b_ion(residues) + 18


def b_signals(peptide):
    """The steps from the molecular ion down the b series, to b2."""
    b_ions = [b_ion(peptide[:end]) for end in range(len(peptide) - 1, 1, -1)]
    return list(pairwise([y_ion(peptide), *b_ions]))


def first_y_signal(peptide):
    """The loss of the first residue from the molecular ion."""
    return y_ion(peptide), y_ion(peptide[1:])


def analysed(signals, peptides, paths=5):
    graph = Graph.from_signals(np.array(signals))
    spectrum = Spectrum("simulated", graph, row_counts={}, simulated=True)
    molecular_ions = [y_ion(peptide) for peptide in peptides]
    settings = Settings(method="adopt", t1=None, t2=None, paths=paths, top=5)
    return analyse(spectrum, molecular_ions, shifts=(), settings=settings)


def results_by_ion(analysis):
    return {result["molecular_ion_mz"]: result for result in analysis.summary["peptides"]}


def score(signals, peptide):
    residues = tuple(UNIT_BY_LETTER[letter] for letter in peptide)
    chain = Chain(FREE_TERMINUS, residues, FREE_TERMINUS)
    return SignalScorer(Graph.from_signals(np.array(signals))).score(chain).score


def test_ions_that_the_partition_gives_to_a_relative_still_count():
    peptide = "FHWYAM"
    relative = "FHWYAP"
    signals = [*b_signals(peptide), first_y_signal(peptide), *b_signals(relative)]
    analysis = analysed(signals, [peptide, relative])
    members = analysis.tables["members"]
    members = members[members["molecular_ion_mz"] == y_ion(peptide)]
    assert b_ion("FH") not in members["mz"].tolist()
    assert results_by_ion(analysis)[y_ion(peptide)]["sequences"][0]["pattern"] == "FHWYAM"


def test_a_signal_outside_the_chosen_paths_fixes_the_order():
    for peptide in ("YGVHM", "GYVHM"):
        analysis = analysed([*b_signals(peptide), first_y_signal(peptide)], [peptide], paths=1)
        [result] = analysis.summary["peptides"]
        assert str(y_ion(peptide[1:])) not in result["paths"][0]
        assert result["sequences"][0]["pattern"] == peptide


def test_a_residue_is_not_split_for_the_chance_matches_of_more_ions():
    peptide = "FPTMLWVHNVWDYL"
    rng = np.random.default_rng(1)
    signals = simulate_mixture([peptide], NOISE["low"], rng).signals
    precursor_mz, _ = signals.T
    signals = signals[precursor_mz <= y_ion(peptide)]
    assert score(signals, peptide) > score(signals, peptide.replace("W", "AD", 1))


def test_a_precursor_that_is_hardly_reached_counts_for_less():
    peptide = "YSFHPM"
    to_b5, to_b4, to_b3, _ = b_signals(peptide)
    # These nine are no ions of the peptide, but they draw nine tenths of the PageRank from b4.
    strays = [(b_ion("YSFHP"), mz) for mz in range(20, 29)]

    def gain_from_b3(signals):
        return score([*signals, to_b3], peptide) - score(signals, peptide)

    full_gain = gain_from_b3([to_b5, to_b4])
    assert gain_from_b3([to_b5, to_b4, *strays]) == pytest.approx(full_gain / 10)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("enk", {556: "YGGF(I/L)", 570: "YAGF(I/L)", 574: "YGGFM"}), ("ang", {775: "VY(I/L)HPF"})],
)
def test_measured_transitions(samples, name, expected):
    spectrum = read_spectrum(samples / f"faults/msn_measured_transitions/{name}_chain.csv")
    settings = Settings(method="adopt", t1=None, t2=None, paths=5, top=20)
    results = results_by_ion(analyse(spectrum, list(expected), chosen_shifts(), settings))
    best = {ion: result["sequences"][0]["sequence"] for ion, result in results.items()}
    assert best == expected
