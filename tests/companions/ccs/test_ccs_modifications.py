import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs.accuracy import compare
from pepcharge.companions.ccs.attribution import attribute
from pepcharge.companions.ccs.composition import StandIn, find_stand_in
from pepcharge.companions.ccs.model import load_model, save_model
from pepcharge.companions.ccs.peptides import encode_peptides
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.sequences import is_among, pack_sequences
from pepcharge.companions.ccs.tables import read_measured
from pepcharge.support.tables import read_result

# A tiny network that the first release trained on simulated ions.
FIRST_RELEASE = Path(__file__).with_name("first_release_model.npz")
ESTIMATED = "estimated from composition: not trained on "


def predict_at_2(model, *peptides):
    return predict_ccs(model, peptides, [2] * len(peptides))


def peptide_with(modification):
    """Return a peptide that has this modification on the first ordinary site that it may take."""
    sites = [site for site in modification.sites if site not in "UOJX"]
    site = sites[0] if sites else "A"
    if site == unimod.N_TERM:
        return f"[{modification.name}]-VLDELTAK"
    if site == unimod.C_TERM:
        return f"VLDELTAK-[{modification.name}]"
    return f"VLDE{site}[{modification.name}]TAK"


def test_every_unimod_modification_gets_a_value_and_its_own_mass(shipped):
    peptides = [peptide_with(modification) for modification in unimod.modifications()]
    table = predict_at_2(shipped, *peptides)
    assert len(table) > 1500
    assert table["ccs"].between(200, 900).all()
    masses = np.array([parse_proforma(peptide).mass for peptide in peptides])
    np.testing.assert_allclose(table["mz"], masses / 2 + PROTON, rtol=1e-9)


@pytest.mark.parametrize(
    ("heavy", "light"),
    [
        ("VLDELTLARK[Label:13C(6)15N(2)]", "VLDELTLARK"),
        ("VLDELTLARK-[Label:18O(2)]", "VLDELTLARK"),
        ("VLDM[Label:13C(4)+Oxidation]TLAR", "VLDM[Oxidation]TLAR"),
        ("VLDK[Label:13C(6)][Acetyl]TLAR", "VLDK[Acetyl]TLAR"),
        ("VLDELTLAK[Dimethyl:2H(4)]", "VLDELTLAK[Dimethyl]"),
        ("VLDY[Label:13C(9)+Phospho]TLAR", "VLDY[Phospho]TLAR"),
        ("VLDELTLAK[TMT6plex]", "VLDELTLAK[TMT]"),
    ],
)
def test_isotopes_change_nothing_but_mass(shipped, heavy, light):
    labelled, plain = predict_at_2(shipped, heavy, light).itertuples()
    assert labelled.ccs == pytest.approx(plain.ccs, abs=1e-3)
    assert labelled.mz > plain.mz + 1.9
    assert labelled.ccs_flag.replace("6plex", "") == plain.ccs_flag


def test_an_estimate_follows_the_atoms_and_is_flagged(shipped):
    smallest_first = predict_at_2(
        shipped, "Q[Gln->pyro-Glu]LDNLTLAK", "QLDNLTLAK", "QLDNLTLAK[TMT6plex]", "QLDNLTLAK[TMTpro]"
    )
    assert (np.diff(smallest_first["ccs"]) > 1).all()
    is_estimated = smallest_first["ccs_flag"].str.startswith(ESTIMATED)
    assert is_estimated.tolist() == [True, False, True, True]

    deamidated, aspartate = predict_at_2(shipped, "QLDN[Deamidated]LTLAK", "QLDDLTLAK").itertuples()
    assert deamidated.ccs == pytest.approx(aspartate.ccs, abs=1e-3)
    assert deamidated.ccs_flag.startswith(ESTIMATED)
    assert not aspartate.ccs_flag.startswith(ESTIMATED)


@pytest.mark.parametrize("form", ["K[Butyryl]", "K[GG]", "K[Succinyl]", "S[HexNAc]"])
def test_an_estimate_is_near_what_the_network_learned_from_measurements(shipped, form):
    # Under another name, the model no longer recognises the form that it has learned.
    renamed_tokens = [token.replace(form, "U[Oxidation]") for token in shipped.tokens]
    without_form = replace(shipped, tokens=renamed_tokens)
    templates = ["VLDEA{}LTLAR", "VLDEA{}DEGVPYK", "GTFQ{}LTLAR", "GTFQ{}DEGVPYK"]
    modified = [template.format(form) for template in templates]
    unmodified = [template.format(form[0]) for template in templates]

    bare = predict_at_2(shipped, *unmodified)
    learned = predict_at_2(shipped, *modified)
    estimated = predict_at_2(without_form, *modified)
    assert (estimated["ccs_flag"] == ESTIMATED + form).all()
    learned_gain = (learned["ccs"] - bare["ccs"]).mean()
    estimated_gain = (estimated["ccs"] - bare["ccs"]).mean()
    assert estimated_gain == pytest.approx(learned_gain, rel=0.5)


def test_a_model_of_labelled_or_alkylated_peptides_serves_other_forms():
    known = {"K[Label:13C(6)]": 50, "C[Carbamidomethyl]": 50}
    assert find_stand_in("K", known) == StandIn("K[Label:13C(6)]", bulk=0, estimated=False)
    assert find_stand_in("C[Propionamide]", known).bulk > 0
    assert find_stand_in("C[Methyl]", known).bulk < 0
    assert find_stand_in("C", known) is None
    assert find_stand_in("M[Oxidation]", known) is None


def test_a_charge_model_takes_isotope_labels_but_makes_no_estimates(shipped):
    texts = ["VLDELTLAK[Label:13C(6)]", "VLDELTLAK[TMT6plex]"]
    read = encode_peptides(replace(shipped, target="charge"), texts)
    assert read.flags.tolist() == ["", "not trained on K[TMT6plex]"]


def test_phosphopeptides_have_their_own_network_at_the_charges_it_learned(shipped):
    peptides = ["AGS[Phospho]LEDVTEK", "AGSLEDVTEK", "AGS[Phospho]LEDVTEK"]
    table = predict_ccs(shipped, peptides, [2, 2, 1])
    assert table["ccs_flag"].tolist() == ["", "", ESTIMATED + "S[Phospho]"]
    assert table["ccs"][0] == predict_at_2(shipped.phospho, peptides[0])["ccs"][0]
    assert table["ccs"][1] == predict_at_2(replace(shipped, phospho=None), peptides[1])["ccs"][0]


def test_phosphopeptides_kept_out_of_the_fit_beat_the_estimate_from_composition(shipped, samples):
    peptides, charges, ccs = read_measured(samples / "ccs/tenzer_phospho.tsv")
    in_training = shipped.phospho.trained_on([peptide.sequence for peptide in peptides])
    rows = np.flatnonzero(~in_training)
    assert len(rows) > 4000

    def median_error_percent(model):
        predicted = predict_ccs(model, [peptides[row].proforma for row in rows], charges[rows])
        errors = compare(charges[rows], ccs[rows], predicted["ccs"].to_numpy())
        return errors["shifted_error_percent"].abs().median(skipna=False)

    by_network = median_error_percent(shipped)
    by_composition = median_error_percent(replace(shipped, phospho=None))
    assert by_network < 0.95 * by_composition < 1.5


def test_attributions_name_an_estimated_residue_and_still_add_up(shipped):
    peptides = ["[TMT6plex]-AGLEK[TMT6plex]", "AGS[Phospho]LEK", "AGLEK[Label:13C(6)]"]
    table = attribute(shipped, peptides, [2] * 3, samples=2)
    rows = table.groupby("row")
    totals = rows["attribution"].sum() + rows["baseline"].first()
    np.testing.assert_allclose(totals, predict_at_2(shipped, *peptides)["ccs"], atol=2e-3)
    assert {"N-term[TMT6plex]", "K[TMT6plex]", "K[Label:13C(6)]"} <= set(table["residue"])


def test_a_model_of_the_first_release_predicts_as_it_did_and_estimates_too():
    peptides = ["VLDELTLARK", "AAM[Oxidation]DLLEK", "VLDELT[Phospho]LARK"]
    table = predict_ccs(load_model(FIRST_RELEASE), peptides, [2, 3, 2])
    assert table["ccs"][:2].round(2).tolist() == [366.29, 352.4]
    assert table["ccs"][2] > table["ccs"][0]
    assert table["ccs_flag"][2] == ESTIMATED + "T[Phospho]"


def test_packed_sequences_are_found_again_and_no_others():
    texts = [f"PEPTIDE{number}" for number in range(4000)]
    assert is_among(texts, pack_sequences(texts[::2])).tolist() == [True, False] * 2000


def test_evaluate_says_how_many_sequences_were_in_training(ccs, no_figures):
    listed = replace(load_model(FIRST_RELEASE), sequences=pack_sequences(["AAMDIIEK", "GGGGK"]))
    save_model(listed, "listed.npz")
    Path("in.csv").write_text(
        "peptide,charge,ccs\nAAMDLLEK,2,320\nAAM[Oxidation]DLLEK,3,350\nVLDELTLARK,2,370\n"
    )
    done = ccs("evaluate", "in.csv", "-o", "out", "--model", "listed.npz")
    assert "1 of 2 sequences were in training" in done.err
    assert [row["sequences_in_training"] for row in json.loads(done.out)] == [1, 1, 1]
    errors = read_result("out/errors.tsv")
    assert errors["in_training"].tolist() == [True, True, False]
    unseen = json.loads(done.out)[0]["unseen_shifted_median_error_percent"]
    assert unseen == pytest.approx(abs(errors["shifted_error_percent"][2]), abs=1e-4)

    done = ccs("evaluate", "in.csv", "-o", "out", "--model", FIRST_RELEASE)
    assert "does not list" in done.err
    assert json.loads(done.out)[0]["sequences_in_training"] is None


def test_the_shipped_model_lists_its_sequences(shipped):
    assert shipped.trained_on(["AAAAAAAAAAAAAAAASAGGK", "WWHHWWHHWWK"]).tolist() == [True, False]
