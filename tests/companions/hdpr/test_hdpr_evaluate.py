"""How the spectra and the PSMs of a search are counted, and which results are refused."""

import numpy as np
import pytest

from pepcharge.chemistry.peptide import Peptide
from pepcharge.companions.hdpr.evaluate import evaluate_search
from pepcharge.companions.hdpr.filtering import filter_mgf
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.companions.hdpr.simulate import simulate_proteins, simulate_run, write_example
from pepcharge.support.errors import InputError

RULES = [Rule()]
YEAST_MGF = "runs/yeast/SmallCalibratibleYeast.mgf"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("example"), seed=7)


def plain_table(folder, *rows, header="peptide,charge,rt,q_value,decoy,precursor_mass"):
    (folder / "ids.csv").write_text("\n".join([header, *rows]))
    return folder / "ids.csv"


@pytest.mark.parametrize("with_spectra", [False, True])
def test_a_simulated_run_gives_its_truth(example, with_spectra):
    rng = np.random.default_rng(7)
    truth = simulate_run(rng, simulate_proteins(rng))
    passes = Rule().accepts(truth["mass"])
    spectra = [example.mgf] if with_spectra else []
    table, _ = evaluate_search(example.pepxml, spectra, RULES)
    assert table.spectra.tolist() == [len(truth), passes.sum()]
    correct = [truth.correct.sum(), truth.correct[passes].sum()]
    assert table.psms.tolist() == pytest.approx(correct, rel=0.02)
    assert table.simulated.all()


def test_the_measured_mass_decides_and_any_confident_target_is_a_psm(tmp_path):
    path = plain_table(
        tmp_path,
        "PEPTIDEK,2,1,0.001,,1000.5",
        "PEPT[NoSuchThing]IDEK,2,1,0.001,,1000.5",
        "PEPTIDEK,2,1,0.001,+,1000.5",
        "PEPTIDEK,2,1,0.2,,1000.0",
    )
    table, _ = evaluate_search(path, [], RULES)
    assert table[["spectra", "psms"]].to_numpy().tolist() == [[4, 2], [3, 2]]
    assert evaluate_search(path, [], RULES, fdr=0.5).table.rejected_psms.tolist() == [0, 1]


def test_a_blank_peptide_or_q_value_is_no_match_and_a_total_is_no_spectrum(tmp_path):
    rows = ["PEPTIDEK,2,1,0,,1000.5", ",2,1,0,,1000.0", "PEPTIDEK,2,1,,,1000.5"]
    table, _ = evaluate_search(plain_table(tmp_path, *rows), [], RULES)
    assert table[["spectra", "psms"]].to_numpy().tolist() == [[3, 1], [2, 1]]
    with pytest.raises(InputError, match="'Total' is not a peptide"):
        evaluate_search(plain_table(tmp_path, *rows, "Total,6,3,0,,3001"), [], RULES)


def test_masses_of_wrong_matches_come_with_a_warning(tmp_path):
    path = plain_table(
        tmp_path, "PEPTIDEK,2,1,0", "PEPTIDER,2,1,1", header="peptide,charge,rt,q_value"
    )
    assert "understates the gain" in evaluate_search(path, [], RULES).notes[-1]


def test_a_pepxml_query_without_a_hit_is_a_spectrum(example, tmp_path):
    query = (
        '<spectrum_query spectrum="simulated.9999.9999.2" start_scan="9999" assumed_charge="2" '
        'precursor_neutral_mass="1000.0"><search_result/></spectrum_query>\n<spectrum_query'
    )
    with_query = example.pepxml.read_text().replace("<spectrum_query", query, 1)
    (tmp_path / "more").write_text(with_query)
    before = evaluate_search(example.pepxml, [], RULES).table
    after = evaluate_search(tmp_path / "more", [], RULES).table
    assert after.psms.equals(before.psms)
    assert (after.rejected_spectra - before.rejected_spectra).tolist() == [0, 1]


def test_a_spectrum_with_two_matches_counts_once(tmp_path):
    mass = Peptide("PEPTIDEK").mass
    header = "peptide,charge,filename,scannr,rt,calcmass,expmass,spectrum_q,rank"

    def row(run, scan, q_value, rank):
        return f"PEPTIDEK,2,{run}.mzML,scan={scan},1,{mass},{mass},{q_value},{rank}"

    rows = [
        row("a", scan=1, q_value=0, rank=2),
        row("a", scan=1, q_value=0, rank=1),
        row("a", scan=2, q_value=1, rank=1),
        row("b", scan=1, q_value=0, rank=1),
    ]
    path = plain_table(tmp_path, *rows, header=header)
    for run, counts in ((None, [3, 2]), ("a", [2, 1])):
        table, notes = evaluate_search(path, [], RULES, run=run)
        assert table.loc[0, ["spectra", "psms"]].tolist() == counts
        assert "1 further" in notes[0]
    with pytest.raises(InputError, match="no run 'c'"):
        evaluate_search(path, [], RULES, run="c")
    with pytest.raises(InputError, match="holds 2 runs"):
        evaluate_search(path, ["a.mgf"], RULES)


@pytest.mark.parametrize(
    ("q_value", "message"), [(0, "--spectra"), (1, "no spectrum is identified")]
)
def test_results_that_give_no_rate_are_refused(tmp_path, q_value, message):
    with pytest.raises(InputError, match=message):
        evaluate_search(plain_table(tmp_path, f"PEPTIDEK,2,1,{q_value},,1000.5"), [], RULES)


def test_spectra_of_another_run_are_refused(example, tmp_path):
    with pytest.raises(InputError, match="do not fit"):
        evaluate_search(example.pepxml, [write_example(tmp_path, seed=8).mgf], RULES)


def test_an_mgf_that_was_already_filtered_is_noticed(example, tmp_path):
    filter_mgf(example.mgf, Rule(), tmp_path / "kept.mgf")
    whole, notes = evaluate_search(example.pepxml, [example.mgf], RULES)
    assert not notes
    [note] = evaluate_search(example.pepxml, [tmp_path / "kept.mgf"], RULES).notes
    assert note.startswith(f"{whole.rejected_psms[1]} PSMs fit no precursor")


def test_a_real_target_decoy_search(samples):
    path = samples / "identifications/msfragger_target_decoy.pepXML.gz"
    table, _ = evaluate_search(path, [], RULES)
    assert table.psm_rate_percent.tolist() == pytest.approx([35.6, 37.1], abs=0.2)
    assert table.rejected_psm_rate_percent[1] == pytest.approx(11.9, abs=0.1)


@pytest.mark.parametrize(
    ("name", "psms"), [("msms.txt", 36), ("psm.tsv", 67), ("SmallCalibratible_Yeast.mzID", 65)]
)
def test_filtered_results_are_counted_against_their_mgf(samples, name, psms):
    table, _ = evaluate_search(samples / "runs/yeast" / name, [samples / YEAST_MGF], RULES)
    assert table.loc[0, ["spectra", "psms"]].tolist() == [118, psms]
    assert table.rejected_psms[1] <= table.rejected_spectra[1] == 1


def test_features_are_refused(samples):
    with pytest.raises(InputError, match="features, not MS2 spectra"):
        evaluate_search(samples / "runs/hela/txt/evidence.txt", [], RULES)
