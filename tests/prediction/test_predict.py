"""`pepcharge.predict`: its inputs and outputs, the fit to a run, training and model files."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pepcharge
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, csd_table, total_variation
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.cli.main import main
from pepcharge.prediction.features import FEATURE_NAMES, describe
from pepcharge.prediction.measured import MeasuredRun, missing_odds
from pepcharge.prediction.model import read_model, write_model
from pepcharge.prediction.peptide_arrays import peptide_arrays
from pepcharge.prediction.training import _censored_gradient, train
from pepcharge.simulation.peptides import random_digest
from result_files import Match, write_results


def shares(peptides, **options):
    return pepcharge.predict(peptides, **options)[P_COLUMNS].to_numpy()


def write_csds(path, peptides, csds):
    pd.DataFrame(csds, columns=P_COLUMNS).assign(peptide=peptides).to_csv(path)
    return path


@pytest.fixture(scope="module")
def digest():
    return random_digest(3000, 1)


def test_a_row_out_for_each_row_in(tmp_path):
    given = ["AAEFGK", "not one", "AAEFGK", "=1+1", "AK[Biotin]EFGK", "A" * 70 + "K", "AM[Nope]K"]
    pd.DataFrame({"Peptide": given, "note": 1}).to_csv(tmp_path / "in.csv", index=False)
    assert main(["predict", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.tsv")]) == 0
    table = pd.read_table(tmp_path / "out.tsv").fillna({"flag": ""})
    assert list(table) == ["peptide", *P_COLUMNS, "mean_charge", "flag"]
    assert list(table["peptide"]) == [name.replace("=", "'=") for name in given]
    assert list(table["p2"].isna()) == [False, True, False, True, False, False, True]
    flags = dict(zip(given, table["flag"], strict=True))
    assert flags["AK[Biotin]EFGK"] == "untrained Biotin"
    assert "length outside" in flags["A" * 70 + "K"]
    assert np.allclose(table[P_COLUMNS].dropna().sum(axis=1), 1, atol=1e-4)


def test_the_papers_findings_are_in_the_shipped_model():
    isomers = pepcharge.predict(["RTNSTFNQVVLK", "TNSTFNQVVLKR"])
    with_arginine_first, with_arginine_last = isomers["p3"]
    assert with_arginine_first < with_arginine_last
    by_sites = ["LVNELTEFAGSVK", "[Acetyl]-LVHELTKFAGSVK", "LVHELTKFAGSVK", "LVHELTKFAGSVKAHDLSR"]
    assert pepcharge.predict(by_sites)["mean_charge"].is_monotonic_increasing


def test_modifications_act_through_mass_and_sites():
    plain = shares(["LVNELTKFAGSVK"])
    assert np.array_equal(shares(["LVNELTKFAGSVK[Label:13C(6)15N(2)]"]), plain)
    assert shares(["LVNELTK[Succinyl]FAGSVK"])[0, 2] < plain[0, 2] / 2
    assert np.array_equal(
        shares(["AM[+15.995]CK"], fixed="Carbamidomethyl"),
        shares(["AM[Oxidation]C[Carbamidomethyl]K"]),
    )


@given(
    st.lists(
        st.sampled_from([*"ACKRHU", "M[Oxidation]", "S[Phospho]", "K[TMTpro]", "N[Deamidated]"]),
        min_size=1,
        max_size=9,
    ),
    st.booleans(),
)
def test_mass_and_sites_agree_with_the_peptides_own(residues, acetylated):
    text = "".join(residues)
    if acetylated:
        text = f"[Acetyl]-{text}"
    peptide = parse_proforma(text)
    described = describe(peptide_arrays(["?[", text]))  # a bad row must not disturb the next
    assert described.mass[1] == pytest.approx(peptide.mass)
    assert described.sites[1] == peptide.basic_sites


def test_each_feature_holds_what_its_name_says():
    """The basic sites are the N-terminus, H at position 1 and R at position 8."""
    peptides = peptide_arrays(["[TMT6plex]-HM[Oxidation]S[Phospho]AK[Acetyl]PGR"])
    features = dict(zip(FEATURE_NAMES, describe(peptides).features[0], strict=True))
    expected = {
        "first_residue_H": 1,
        "last_residue_R": 1,
        "composition_K": 0,  # it is blocked
        "composition_E": 1,  # which stands for the phosphoserine
        "two_from_basic_DE": 1,
        "two_from_basic_P": 1,
        "histidine_depth_0": 1,
        "n_terminal_tags": 1,
        "oxidised_methionines": 1,
        "sites": 3,
        "site_gaps_1": 1,
        "site_gaps_5": 1,
        "widest_gap": 7,
        "spaced_sites_6": 2,
        "sites_at_least_3": 1,
        "sites_at_least_4": 0,
    }
    assert {name: features[name] for name in expected} == expected


def test_a_terminal_group_acts_alike_on_the_terminus_and_on_its_residue():
    assert np.array_equal(shares(["L[Acetyl]VNELTEFAK"]), shares(["[Acetyl]-LVNELTEFAK"]))


def test_a_model_opens_only_with_the_features_that_it_was_trained_on(tmp_path):
    path = tmp_path / "model.npz"
    write_model(read_model(), path)
    assert np.array_equal(shares(["LVNELTEFAK"], model=path), shares(["LVNELTEFAK"]))

    with np.load(path) as stored:
        entries = dict(stored)
    info = json.loads(str(entries["info"]))
    assert info["features"] == FEATURE_NAMES
    info["features"].reverse()
    entries["info"] = json.dumps(info)
    np.savez(path, **entries)
    with pytest.raises(pepcharge.InputError, match="later release"):
        read_model(path)


def test_search_results_and_a_fasta(tmp_path):
    matches = [
        Match("AM[Oxidation]DTEK", 1),
        Match("AM[Oxidation]DTEK", 2, charge=3),
        Match("TYLGK", 3, decoy=True),
    ]
    results = write_results("fragpipe", matches, tmp_path)
    assert list(pepcharge.predict(results)["peptide"]) == [matches[0].peptide]
    fasta = tmp_path / "db.fasta"
    fasta.write_text(">a\nLVNECTEFAKAAXAAAAAKGGR\n>b\nLVNECTEFAK\n")
    assert list(pepcharge.predict(fasta)["peptide"]) == ["LVNEC[Carbamidomethyl]TEFAK"]


@pytest.mark.parametrize(
    "fixed",
    [
        "none",
        "Carbamidomethyl (C); Methylthio (C)",
        "Amidated (C-term); TMTpro (K); Carbamidomethyl (C); TMTpro (N-term); Phospho (ST)",
    ],
)
def test_a_fastas_peptides_are_predicted_as_they_would_be_in_a_list(fixed, tmp_path):
    fasta = tmp_path / "db.fasta"
    fasta.write_text(">a\nCLVNECTEFAKKSGHDLLCRAAGLLVEUK\n")
    digested = pepcharge.predict(fasta, fixed=fixed)
    assert len(digested) > 3
    assert digested.equals(pepcharge.predict(digested["peptide"]))


def test_a_runs_batch_factor_is_found_from_40_peptides(digest, tmp_path):
    names = [peptide.proforma for peptide in digest.peptides]
    truth = batch_corrected(shares(names), -1.5)
    like = write_csds(tmp_path / "csd.csv", names[:40], truth[:40])
    fitted = pepcharge.predict(names, like=like)
    assert fitted.attrs["fit"].instrument.log_factor == pytest.approx(-1.5, abs=0.11)
    assert total_variation(fitted[P_COLUMNS].to_numpy(), truth).mean() < 0.01


def test_a_large_run_adapts_more_than_the_factor(digest, tmp_path):
    names = [peptide.proforma for peptide in digest.peptides]
    mass = np.array([peptide.mass for peptide in digest.peptides])
    truth = batch_corrected(shares(names), 3 * np.log(mass / 1600))
    like = write_csds(tmp_path / "csd.csv", names, truth)
    fit = pepcharge.predict(names[:1], like=like).attrs["fit"]
    assert fit.instrument.coefficients is not None
    assert fit.error_held_out < fit.error_before / 5


def test_a_precursor_list(digest):
    """The list is checked against one that is made ion by ion from the predicted CSDs."""
    names = list(dict.fromkeys(peptide.proforma for peptide in digest.peptides[:200]))
    listed = pepcharge.predict(names, min_share=0.1, mz_window=(400, 1000))
    ions = []
    for name, csd in zip(names, shares(names), strict=True):
        for z, share in enumerate(csd, start=1):
            mz = parse_proforma(name).mass / z + 1.007276
            ions.append({"peptide": name, "charge": z, "mz": mz, "share": share})
    in_window = pd.DataFrame(ions).query("400 <= mz <= 1000")
    kept = in_window[in_window["share"] >= 0.1]

    assert list(listed["peptide"]) == list(kept["peptide"])
    assert list(listed["charge"]) == list(kept["charge"])
    assert np.allclose(listed["mz"], kept["mz"])
    saving = listed.attrs["saving"]
    assert saving.usual == in_window["charge"].between(2, 4).sum()
    assert saving.current_kept == pytest.approx(kept["share"].sum() / len(names))


def test_a_missing_charge_is_a_bound_and_not_a_zero():
    """Training hardly pushes down a charge that the run could have missed."""
    measured = np.array([[0, 0.8, 0.2, 0, 0]])
    predicted = np.array([[0.5, 0.4, 0.1, 0, 0]])

    def gradient_of_1_plus(bound):
        bounds = np.array([[bound, 0, 0, 0, 0]])
        return _censored_gradient(measured, bounds, predicted)[0, 0]

    assert gradient_of_1_plus(bound=0) == pytest.approx(0.5)
    assert 0 <= gradient_of_1_plus(bound=3) < gradient_of_1_plus(bound=0) / 3

    # Peptides of rising mass and intensity, none of which was seen as 1+.
    table = csd_table(
        ["A"] * 200, np.tile(measured, (200, 1)), np.linspace(900, 2000, 200), np.full(200, 2)
    )
    table["intensity"] = np.geomspace(1, 1e4, 200)
    bounds = pd.DataFrame(missing_odds(MeasuredRun("a", table, censored=True)), columns=P_COLUMNS)
    assert bounds.loc[100, "p1"] > 1
    assert bounds.loc[198, "p3"] < 0.001 < bounds.loc[50, "p3"]


def test_training_recovers_a_simulated_truth_through_batch_factors(digest, tmp_path):
    """Two runs with opposite batch factors each have half of the training peptides."""
    names = np.array([peptide.proforma for peptide in digest.peptides])
    mass = np.array([peptide.mass for peptide in digest.peptides])
    sites = np.array([peptide.basic_sites for peptide in digest.peptides])
    training = csd_table(names, digest.csd, mass, sites).iloc[:2400]
    runs = []
    for half, log_factor in enumerate((-1, 1)):
        csd = training.iloc[half::2].copy()
        csd[P_COLUMNS] = batch_corrected(csd[P_COLUMNS].to_numpy(), log_factor)
        runs.append(MeasuredRun("simulated", csd, censored=False))
    path = tmp_path / "model.npz"
    write_model(train(runs, epochs=60), path)

    def held_out_error(model):
        return total_variation(shares(names[2400:], model=model), digest.csd[2400:]).mean()

    assert held_out_error(path) < 0.06
    assert held_out_error(path) < held_out_error(model=None) / 2
