from itertools import accumulate, pairwise

import numpy as np
import pytest

from pepcharge.companions.msn.alphabet import FREE_END, Alphabet, Chain, chosen_shifts
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import NOMINAL
from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.signals import SignalReader
from pepcharge.companions.msn.simulation import NOISE, simulate_mixture
from pepcharge.companions.msn.spectra import Spectrum, read_spectrum

UNITS = {letter: unit for unit in Alphabet((), 0).residues for letter in unit.letters}


def molecular_ion(peptide):
    return sum(map(NOMINAL.get, peptide)) + 19


def series(peptide):
    """The steps down the b series, to b2, and down the y series."""
    masses, whole = [NOMINAL[letter] for letter in peptide], molecular_ion(peptide)
    b = [whole, *[site + 1 for site in accumulate(masses)][-2:0:-1]]
    y = [whole - site for site in accumulate(masses[:-1], initial=0)]
    return list(pairwise(b)), list(pairwise(y))


def analysed(signals, peptides, paths=5):
    spectrum = Spectrum("simulated", Graph.from_signals(np.array(signals)), {}, True)
    ions = [molecular_ion(peptide) for peptide in peptides]
    analysis = analyse(spectrum, ions, (), Settings("adopt", None, None, paths, 5))
    return {found["molecular_ion_mz"]: found for found in analysis.summary["peptides"]}, analysis


def score(signals, peptide):
    chain = Chain(FREE_END, tuple(map(UNITS.get, peptide)), FREE_END)
    return SignalReader(Graph.from_signals(np.array(signals))).read(chain).score


def test_ions_that_the_partition_gives_to_a_relative_still_count():
    peptides = ["FHWYAM", "FHWYAP"]
    (b, y), (other_b, _) = map(series, peptides)
    found, analysis = analysed([*b, y[0], *other_b], peptides)
    ion = molecular_ion(peptides[0])
    assert b[-1][1] not in analysis.tables["members"].query("molecular_ion_mz == @ion").mz.values
    assert found[ion]["sequences"][0]["pattern"] == "FHWYAM"


def test_a_signal_outside_the_chosen_paths_fixes_the_order():
    for peptide in ("YGVHM", "GYVHM"):
        b, y = series(peptide)
        [found] = analysed([*b, y[0]], [peptide], paths=1)[0].values()
        assert str(y[0][1]) not in found["paths"][0]
        assert found["sequences"][0]["pattern"] == peptide


def test_a_residue_is_not_split_for_the_chance_matches_of_more_ions():
    peptide = "FPTMLWVHNVWDYL"
    rng = np.random.default_rng(1)
    signals = simulate_mixture([peptide], NOISE["low"], rng).signals
    signals = signals[signals[:, 0] <= molecular_ion(peptide)]
    assert score(signals, peptide) > score(signals, peptide.replace("W", "AD", 1))


def test_a_precursor_that_is_hardly_reached_counts_for_less():
    (first, second, third, *_), _ = series("YSFHPM")
    strays = [(first[1], mz) for mz in range(20, 29)]  # no ions, but they draw PageRank away

    def gain(signals):
        return score([*signals, third], "YSFHPM") - score(signals, "YSFHPM")

    assert gain([first, second, *strays]) == pytest.approx(gain([first, second]) / 10)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("enk", {556: "YGGF(I/L)", 570: "YAGF(I/L)", 574: "YGGFM"}), ("ang", {775: "VY(I/L)HPF"})],
)
def test_measured_transitions(samples, name, expected):
    spectrum = read_spectrum(samples / f"faults/msn_measured_transitions/{name}_chain.csv")
    settings = Settings("adopt", None, None, 5, 20)
    found = analyse(spectrum, list(expected), chosen_shifts(), settings).summary["peptides"]
    assert {f["molecular_ion_mz"]: f["sequences"][0]["sequence"] for f in found} == expected
