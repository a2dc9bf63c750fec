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
from pepcharge.companions.ccs.composition import stand_in
from pepcharge.companions.ccs.ions import encode_peptides
from pepcharge.companions.ccs.model import load_model, save_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.sequences import among, pack_sequences
from pepcharge.companions.ccs.tables import read_measured
from pepcharge.support.tables import read_result

# A tiny network that the first release trained on simulated ions.
FIRST_RELEASE = Path(__file__).with_name("first_release_model.npz")
ESTIMATED = "estimated from composition: not trained on "


def doubly(model, *peptides):
    return predict_ccs(model, peptides, [2] * len(peptides))


def test_every_unimod_modification_gets_a_value_and_its_own_mass(shipped):
    peptides = []
    for entry in unimod.modifications():
        site, tag = next((s for s in entry.sites if s not in "UOJX"), "A"), f"[{entry.name}]"
        forms = {"^": f"{tag}-VLDELTAK", "$": f"VLDELTAK-{tag}"}
        peptides.append(forms.get(site, f"VLDE{site}{tag}TAK"))
    table = doubly(shipped, *peptides)
    assert len(table) > 1500 and table["ccs"].between(200, 900).all()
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
    labelled, plain = doubly(shipped, heavy, light).itertuples()
    assert labelled.ccs == pytest.approx(plain.ccs, abs=1e-3) and labelled.mz > plain.mz + 1.9
    assert labelled.ccs_flag.replace("6plex", "") == plain.ccs_flag


def test_an_estimate_follows_the_atoms_and_is_flagged(shipped):
    table = doubly(
        shipped,
        *("Q[Gln->pyro-Glu]LDNLTLAK", "QLDNLTLAK", "QLDNLTLAK[TMT6plex]", "QLDNLTLAK[TMTpro]"),
        *("QLDN[Deamidated]LTLAK", "QLDDLTLAK"),
    )
    assert (np.diff(table["ccs"][:4]) > 1).all()
    assert table["ccs"][4] == pytest.approx(table["ccs"][5], abs=1e-3)
    assert table["ccs_flag"].str.startswith(ESTIMATED).tolist() == [1, 0, 1, 1, 1, 0]


@pytest.mark.parametrize("form", ["K[Butyryl]", "K[GG]", "K[Succinyl]", "S[HexNAc]"])
def test_an_estimate_is_near_what_the_network_learned_from_measurements(shipped, form):
    hidden = replace(shipped, tokens=[t.replace(form, "U[Oxidation]") for t in shipped.tokens])
    peptides = [
        f"{start}{form}{end}" for start in ("VLDEA", "GTFQ") for end in ("LTLAR", "DEGVPYK")
    ]
    learned, estimated = doubly(shipped, *peptides), doubly(hidden, *peptides)
    bare = doubly(shipped, *(peptide.replace(form, form[0]) for peptide in peptides))
    assert (estimated["ccs_flag"] == ESTIMATED + form).all()
    gains = [(table["ccs"] - bare["ccs"]).mean() for table in (estimated, learned)]
    assert gains[0] == pytest.approx(gains[1], rel=0.5)


def test_a_model_of_labelled_or_alkylated_peptides_serves_other_forms():
    known = {"K[Label:13C(6)]": 50, "C[Carbamidomethyl]": 50}
    assert stand_in("K", known) == ("K[Label:13C(6)]", 0, False)
    assert stand_in("C[Propionamide]", known).bulk > 0 > stand_in("C[Methyl]", known).bulk
    assert stand_in("C", known) is None and stand_in("M[Oxidation]", known) is None


def test_a_charge_model_takes_isotope_labels_but_makes_no_estimates(shipped):
    texts = ["VLDELTLAK[Label:13C(6)]", "VLDELTLAK[TMT6plex]"]
    read = encode_peptides(replace(shipped, target="charge"), texts)
    assert read.flags.tolist() == ["", "not trained on K[TMT6plex]"]


def test_phosphopeptides_have_their_own_network_at_the_charges_it_learned(shipped):
    peptides = ["AGS[Phospho]LEDVTEK", "AGSLEDVTEK", "AGS[Phospho]LEDVTEK"]
    table = predict_ccs(shipped, peptides, [2, 2, 1])
    assert table["ccs_flag"].tolist() == ["", "", ESTIMATED + "S[Phospho]"]
    assert table["ccs"][0] == doubly(shipped.phospho, peptides[0])["ccs"][0]
    assert table["ccs"][1] == doubly(replace(shipped, phospho=None), peptides[1])["ccs"][0]


def test_phosphopeptides_kept_out_of_the_fit_beat_the_estimate_from_composition(shipped, samples):
    peptides, charges, ccs = read_measured(samples / "ccs/tenzer_phospho.tsv")
    rows = np.flatnonzero(~shipped.phospho.trained_on([p.sequence for p in peptides]))
    errors = []
    for model in (shipped, replace(shipped, phospho=None)):
        predicted = predict_ccs(model, [peptides[row].proforma for row in rows], charges[rows])
        compared = compare(charges[rows], ccs[rows], predicted["ccs"].to_numpy())
        errors.append(compared["shifted_error_percent"].abs().median(skipna=False))
    assert len(rows) > 4000 and errors[0] < 0.95 * errors[1] < 1.5


def test_attributions_name_an_estimated_residue_and_still_add_up(shipped):
    peptides = ["[TMT6plex]-AGLEK[TMT6plex]", "AGS[Phospho]LEK", "AGLEK[Label:13C(6)]"]
    table = attribute(shipped, peptides, [2] * 3, samples=2)
    rows = table.groupby("row")
    totals = rows["attribution"].sum() + rows["baseline"].first()
    np.testing.assert_allclose(totals, doubly(shipped, *peptides)["ccs"], atol=2e-3)
    assert {"N-term[TMT6plex]", "K[TMT6plex]", "K[Label:13C(6)]"} <= set(table["residue"])


def test_a_model_of_the_first_release_predicts_as_it_did_and_estimates_too():
    peptides = ["VLDELTLARK", "AAM[Oxidation]DLLEK", "VLDELT[Phospho]LARK"]
    table = predict_ccs(load_model(FIRST_RELEASE), peptides, [2, 3, 2])
    assert table["ccs"][:2].round(2).tolist() == [366.29, 352.4]
    assert table["ccs"][2] > table["ccs"][0] and table["ccs_flag"][2] == ESTIMATED + "T[Phospho]"


def test_packed_sequences_are_found_again_and_no_others():
    texts = [f"PEPTIDE{number}" for number in range(4000)]
    assert among(texts, pack_sequences(texts[::2])).tolist() == [True, False] * 2000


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
    assert "does not list" in done.err and json.loads(done.out)[0]["sequences_in_training"] is None


def test_the_shipped_model_lists_its_sequences(shipped):
    assert shipped.trained_on(["AAAAAAAAAAAAAAAASAGGK", "WWHHWWHHWWK"]).tolist() == [True, False]
