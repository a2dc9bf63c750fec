import json
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.companions.ccs.model import SHIPPED
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.support.tables import read_result
from support import ROOT


def test_rows_keep_their_order_and_the_unknown_is_flagged(ccs):
    rows = [
        ("VLDELTLARK", "3+", ""),
        ("PEPU[Oxidation]IDEK", "2", "not trained on U[Oxidation]"),
        ("AAM[Oxidation]DLLEK", "2", ""),
        ("AAM[+15.995]DLLEK", "2.0", ""),
        ("AAM[Foo]DLLEK", "2", "unknown modification Foo"),
        ("VLDELTLARK", "9", "not trained on charge 9"),
        ("VLDELTLARK", "2.5", "charge is not 1, 2, 3, ..."),
        ("VLDELTLARK", "", "charge is not 1, 2, 3, ..."),
        ("VLDEXTLARK", "2", "not a ProForma peptide"),
        ("VLDEUTLARK", "2", "not trained on U"),
        ("[TMT6plex]-VLDELTLAO", "2", "not trained on O"),
        ("", "2", "no peptide"),
        ("A" * 201, "2", "over 200 residues"),
    ]
    lines = [f"{n:03}\t{peptide}\t{charge}\n" for n, (peptide, charge, _) in enumerate(rows)]
    Path("in.tsv").write_text("id\tPeptide\tcharge\n" + "".join(lines))
    assert "10 of 13 rows have no prediction" in ccs("predict", "in.tsv", "-o", "out.tsv").err
    table = read_result("out.tsv", ("id", "peptide", "charge", "ccs_flag"))
    assert list(table[["peptide", "charge", "ccs_flag"]].itertuples(index=False)) == rows
    assert table["id"][1] == "001"
    assert (table["ccs"].isna() == (table["ccs_flag"] != "")).all()
    assert table["ccs"][2] == table["ccs"][3]


def test_the_edge_of_the_training_data_gets_a_value_and_a_flag(shipped):
    peptides = ["AGLEK", "AGLEDSVTEK" * 4, "AGLEDY[Phospho]VTEK"]
    table = predict_ccs(shipped, peptides, [1, 1, 2])
    assert table["ccs"].notna().all()
    for flag, words in zip(table["ccs_flag"], ["residues", "charge 1", "rare"], strict=True):
        assert words in flag


def test_plain_cysteine_is_pointed_out_and_can_be_alkylated(ccs):
    Path("in.csv").write_text("peptide,charge,CCS\nLLCDEAGK,2,1\nLLC[Carbamidomethyl]DEAGK,2,2\n")
    assert "1 rows have a plain C" in ccs("predict", "in.csv", "-o", "free.tsv").err
    ccs("predict", "in.csv", "-o", "fixed.tsv", "--fixed", "Carbamidomethyl (C)", "--mobility")
    free = read_result("free.tsv")
    fixed = read_result("fixed.tsv")
    assert free["ccs"][0] < free["ccs"][1]
    assert free["ccs"][1] == fixed["ccs"][0] == fixed["ccs"][1]
    assert fixed["input_CCS"].tolist() == [1, 2]
    assert fixed["inverse_mobility"].between(0.7, 0.9).all()


def test_row_order_company_and_threads_change_nothing(shipped, simulated):
    ions = read_result(simulated / "true_ions.tsv").iloc[:600]

    def predict(part, threads=1):
        peptides = part["peptide"].tolist()
        return predict_ccs(shipped, peptides, part["charge"].tolist(), threads=threads)["ccs"]

    together = predict(ions).to_numpy()
    assert (predict(ions[::-1], threads=3).to_numpy() == together[::-1]).all()
    assert predict(ions[5:6])[0] == pytest.approx(together[5], abs=1e-9)


@given(
    peptide=st.text("ACKMX[]-+.1 ", max_size=12) | st.text(max_size=6),
    charge=st.text("0123+-. ", max_size=3),
)
def test_any_text_gets_a_value_or_a_flag(shipped, peptide, charge):
    [row] = predict_ccs(shipped, [peptide], [charge]).itertuples()
    assert row.ccs > 0 or (np.isnan(row.ccs) and row.ccs_flag)


def test_the_shipped_model_beats_meiers_on_another_labs_data(ccs, samples, no_figures):
    convert = [sys.executable, ROOT / "tools/ccs_convert_tables.py", "ionmob"]
    subprocess.run([*convert, samples / "ccs/tenzer_test.csv", "tenzer.tsv"], check=True)
    overall = json.loads(ccs("evaluate", "tenzer.tsv", "-o", "out").out)[0]
    assert overall["ions"] == 34_115
    assert overall["shifted_median_error_percent"] < 1.348  # Meier's model has 1.565
    assert overall["sequences_in_training"] == 0


def test_the_shipped_model_is_small_plain_data_with_its_credit(ccs):
    assert SHIPPED.stat().st_size < 5e6
    with np.load(SHIPPED, allow_pickle=False) as archive:
        assert archive["head"].dtype == np.float32
    assert "IM2Deep" in json.loads(ccs("describe").out)["credit"]


WITHOUT_EXTRAS = """
import sys
sys.modules.update(torch=None, umap=None)  # importing either now fails
from pepcharge.cli.main import main
assert main("ccs predict in.tsv -o out.tsv".split()) == 0
assert main("ccs train in.tsv -o model.npz".split()) == 1
"""


def test_prediction_imports_no_extra(tmp_path):
    (tmp_path / "in.tsv").write_text("peptide\tcharge\nPEPTIDEK\t2\n")
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_EXTRAS], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert 'pip install ".[ccs-train]"' in done.stderr


def copy_shipped_model(entry_to_change, change):
    """Write the shipped model as model.npz, with the bytes of one entry changed."""
    with zipfile.ZipFile(SHIPPED) as source, zipfile.ZipFile("model.npz", "w") as target:
        for entry in source.namelist():
            content = source.read(entry)
            if entry == entry_to_change:
                content = change(content)
            target.writestr(entry, content)


def cut_off_file():
    Path("model.npz").write_bytes(SHIPPED.read_bytes()[:9000])


def other_arrays():
    np.savez("model.npz", a=np.zeros(3))


def cut_off_weights():
    copy_shipped_model("head.npy", lambda content: content[:-8])


def wrong_size_in_header():
    copy_shipped_model("header.json", lambda text: text.replace(b'"hidden": 64', b'"hidden": 65'))


def later_format():
    copy_shipped_model("header.json", lambda text: text.replace(b'version": 1', b'version": 2'))


@pytest.mark.parametrize(
    ("write_model", "words"),
    [
        (cut_off_file, "damaged"),
        (other_arrays, "not a pepcharge model"),
        (cut_off_weights, "damaged"),
        (wrong_size_in_header, "damaged"),
        (later_format, "version is 2"),
    ],
)
def test_a_bad_model_is_refused(ccs, write_model, words):
    Path("in.tsv").write_text("peptide\tcharge\nPEPTIDEK\t2\n")
    write_model()
    assert words in ccs("predict", "in.tsv", "-o", "out.tsv", "--model", "model.npz", status=1).err


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("peptide\nPEPTIDEK\n", ["-o", "out.tsv"], "missing column 'charge'"),
        ("peptide\tcharge\n", ["-o", "out.tsv"], "no row"),
        ("peptide\tcharge\nPEPTIDEK\t2\n", ["-o", "in.tsv"], "overwrite an input"),
        ("peptide\tcharge\nPEPTIDEK\t2\n", ["-o", "out.xlsx"], ".tsv or .csv"),
        ("peptide\tcharge\nPEPTIDEK\t2\n", ["-o", "out.tsv", "--fixed", "Foo"], "'Foo'"),
    ],
)
def test_bad_input_is_refused_and_kept(ccs, text, options, words):
    Path("in.tsv").write_text(text)
    assert words in ccs("predict", "in.tsv", *options, status=1).err
    assert [path.read_text() for path in Path().iterdir()] == [text]
