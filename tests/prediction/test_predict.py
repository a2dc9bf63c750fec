import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pepcharge
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, csd_table, total_variation
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.cli.main import main
from pepcharge.prediction.chains import read_chains
from pepcharge.prediction.features import describe
from pepcharge.prediction.measured import MeasuredRun, missing_odds
from pepcharge.prediction.model import write_model
from pepcharge.prediction.training import _censored_slope, train
from pepcharge.simulation.peptides import random_digest
from result_files import Match, write_results


def shares(peptides, **options):
    return pepcharge.predict(peptides, **options)[P_COLUMNS].to_numpy()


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
    assert table["flag"][4] == "untrained Biotin" and "length outside" in table["flag"][5]
    assert np.allclose(table[P_COLUMNS].dropna().sum(axis=1), 1, atol=1e-4)


def test_the_papers_findings_are_in_the_shipped_model():
    first, last = shares(["RTNSTFNQVVLK", "TNSTFNQVVLKR"])[:, 2]
    assert first < last
    more = ["LVNELTEFAGSVK", "[Acetyl]-LVHELTKFAGSVK", "LVHELTKFAGSVK", "LVHELTKFAGSVKAHDLSR"]
    assert pepcharge.predict(more)["mean_charge"].is_monotonic_increasing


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
    text = "[Acetyl]-" * acetylated + "".join(residues)
    found, peptide = describe(read_chains(["?[", text])), parse_proforma(text)
    assert (found.mass[1], found.sites[1]) == (pytest.approx(peptide.mass), peptide.basic_sites)


def test_search_results_and_a_fasta(tmp_path):
    matches = [
        Match("AM[Oxidation]DTEK", 1),
        Match("AM[Oxidation]DTEK", 2, charge=3),
        Match("TYLGK", 3, decoy=True),
    ]
    assert list(pepcharge.predict(write_results("fragpipe", matches, tmp_path))["peptide"]) == [
        matches[0].peptide
    ]
    (fasta := tmp_path / "db.fasta").write_text(">a\nLVNECTEFAKAAXAAAAAKGGR\n>b\nLVNECTEFAK\n")
    assert list(pepcharge.predict(fasta)["peptide"]) == ["LVNEC[Carbamidomethyl]TEFAK"]


def test_a_runs_batch_factor_is_found_from_40_peptides(digest, tmp_path):
    names = [peptide.proforma for peptide in digest.peptides]
    truth = batch_corrected(shares(names), -1.5)
    pd.DataFrame(truth[:40], columns=P_COLUMNS).assign(peptide=names[:40]).to_csv(
        tmp_path / "csd.csv"
    )
    fitted = pepcharge.predict(names, like=tmp_path / "csd.csv")
    assert fitted.attrs["fit"].instrument.log_factor == pytest.approx(-1.5, abs=0.11)
    assert total_variation(fitted[P_COLUMNS].to_numpy(), truth).mean() < 0.01


def test_a_large_run_adapts_more_than_the_factor(digest, tmp_path):
    names = [peptide.proforma for peptide in digest.peptides]
    truth = batch_corrected(shares(names), 3 * np.log([p.mass / 1600 for p in digest.peptides]))
    pd.DataFrame(truth, columns=P_COLUMNS).assign(peptide=names).to_csv(tmp_path / "csd.csv")
    fit = pepcharge.predict(names[:1], like=tmp_path / "csd.csv").attrs["fit"]
    assert fit.instrument.leanings is not None and fit.error_held_out < fit.error_before / 5


def test_a_precursor_list(digest):
    names = list(dict.fromkeys(peptide.proforma for peptide in digest.peptides[:200]))
    listed = pepcharge.predict(names, min_share=0.1, mz_window=(400, 1000))
    ions = [
        (name, z, mz, share)
        for name, p in zip(names, shares(names), strict=True)
        for z, share in enumerate(p, 1)
        if 400 <= (mz := parse_proforma(name).mass / z + 1.007276) <= 1000
    ]
    kept = [ion for ion in ions if ion[3] >= 0.1]
    assert listed[["peptide", "charge"]].values.tolist() == [list(ion[:2]) for ion in kept]
    assert np.allclose(listed["mz"], [ion[2] for ion in kept])
    saving = listed.attrs["saving"]
    assert saving.usual == sum(2 <= ion[1] <= 4 for ion in ions)
    assert saving.current_kept == pytest.approx(sum(ion[3] for ion in kept) / len(names))


def test_a_missing_charge_is_a_bound_and_not_a_zero():
    measured, p = np.array([[0, 0.8, 0.2, 0, 0]]), np.array([[0.5, 0.4, 0.1, 0, 0]])
    unasked, zero = (
        _censored_slope(measured, np.array([[b, 0, 0, 0, 0]]), p)[0, 0] for b in (3, 0)
    )
    assert zero == pytest.approx(0.5) and 0 <= unasked < zero / 3
    ions = csd_table(
        ["A"] * 200, np.tile(measured, (200, 1)), np.linspace(900, 2000, 200), np.full(200, 2)
    )
    bounds = missing_odds(MeasuredRun("a", ions.assign(intensity=np.geomspace(1, 1e4, 200)), True))
    assert bounds[100, 0] > 1 and bounds[-2, 2] < 0.001 < bounds[50, 2]


def test_training_recovers_a_simulated_truth_through_batch_factors(digest, tmp_path):
    described = ((p.proforma, p.mass, p.basic_sites) for p in digest.peptides)
    names, mass, sites = map(np.array, zip(*described, strict=True))
    table = csd_table(names, digest.csd, mass, sites)
    runs = []
    for half, log_factor in enumerate((-1, 1)):
        own = table.iloc[:2400].iloc[half::2].copy()
        own[P_COLUMNS] = batch_corrected(own[P_COLUMNS].to_numpy(), log_factor)
        runs.append(MeasuredRun("simulated", own, False))
    write_model(train(runs, 60), path := tmp_path / "model.npz")
    own, shipped = (
        total_variation(shares(names[2400:], model=m), digest.csd[2400:]).mean()
        for m in (path, None)
    )
    assert own < 0.06 and own < shipped / 2
