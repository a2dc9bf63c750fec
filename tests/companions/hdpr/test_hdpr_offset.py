"""The warning that a search's PSMs lie off the line of the denominator in use."""

import io

import numpy as np
import pandas as pd
import pytest

from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import AMINO_ACIDS
from pepcharge.cli.main import main
from pepcharge.companions.hdpr.figures import draw_gains
from pepcharge.companions.hdpr.offset import fit_psm_line

TMT = 229.162932
PHOSPHATE = 79.966331


@pytest.fixture
def evaluate(capsys):
    def run(path, *options):
        assert main(["hdpr", "evaluate", str(path), "--da", "0.15", *options]) == 0
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out), sep="\t"), err

    return run


def search(folder, added):
    """Simulated: 300 PSMs that carry `added` Da, and 300 unmatched spectra that lie anywhere."""
    rng = np.random.default_rng(1)
    letters = list(AMINO_ACIDS.replace("C", ""))
    peptides = ["".join(rng.choice(letters, 11)) + "K" for _ in range(300)]
    rows = [f"{peptide},2,1,0,{Peptide(peptide).mass + added}" for peptide in peptides]
    rows += [f",2,1,1,{mass}" for mass in rng.uniform(800, 2500, 300)]
    (folder / "ids.csv").write_text("\n".join(["peptide,charge,rt,q_value,precursor_mass", *rows]))
    return folder / "ids.csv"


@pytest.mark.parametrize(("added", "side"), [(2 * TMT, "by +"), (PHOSPHATE, "by -")])
def test_matches_off_the_line_get_a_warning_and_a_line_that_suits(tmp_path, evaluate, added, side):
    path = search(tmp_path, added)
    table, notes = evaluate(path)
    psm_denominator = table.psm_denominator[0]
    assert table.off_line.all()
    assert side in notes and f"--denominator {psm_denominator:g}" in notes
    assert f"{psm_denominator:g}" in draw_gains(table).get_suptitle()

    refitted, notes = evaluate(path, "--denominator", str(psm_denominator))
    assert refitted.rejected_psms[1] < table.rejected_psms[1] / 3
    assert not refitted.off_line.any() and "Warning" not in notes
    assert not draw_gains(refitted).get_suptitle()


def test_plain_peptides_are_off_only_a_wrong_line(tmp_path, evaluate):
    path = search(tmp_path, 0)
    _, notes = evaluate(path)
    assert "Warning" not in notes
    _, notes = evaluate(path, "--denominator", "1830")
    assert "off the line of denominator 1830" in notes


def test_a_few_scattered_matches_raise_no_alarm():
    masses = 1000.55 + np.tile([-0.1, 0.1], 5)
    assert fit_psm_line(masses, 2011).warning is None
    assert fit_psm_line(np.tile(masses, 20), 2011).warning
    assert np.isnan(fit_psm_line(np.array([1000.7, np.nan]), 2011).denominator)


def test_real_searches(samples, evaluate):
    table, notes = evaluate(samples / "faults/hdpr_tmt_default/results.sage.tsv")
    assert "off the line" in notes
    assert table.psm_denominator[0] == pytest.approx(1830, abs=20)  # as fitted to the proteome
    _, notes = evaluate(samples / "identifications/msfragger_target_decoy.pepXML.gz")
    assert "Warning" not in notes
