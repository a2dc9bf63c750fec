"""`pepcharge rrf fit` and `predict` as a user calls them, with good and bad tables."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from pepcharge.cli.main import main
from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.fitting import fit_model
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.settings import FitSettings


@pytest.fixture
def rrf(tmp_path, monkeypatch, capsys):
    """A function that runs `pepcharge rrf`, and returns its output or its expected error."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        exit_status = main(["rrf", *line.split()])
        printed = capsys.readouterr()
        assert exit_status == status, printed.err
        return printed.err if status else printed.out

    return run


@pytest.fixture
def table(rrf):
    """Twenty compounds, some with awkward codes, written to t.csv. log_rrf follows h_lj_p1."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(20, 3)), columns=["h_lj_p1", "sw", "log_rrf"])
    table["log_rrf"] = 2 + table["h_lj_p1"] + 0.1 * table["log_rrf"]
    table["code"] = ["001", "NA", "=1+1", r"$\bad$", *(f"c{n}" for n in range(16))]
    table.to_csv("t.csv", index=False)
    return table


def test_the_order_of_rows_changes_nothing(rrf, table):
    table[::-1].to_csv("reversed.csv", index=False)
    assert rrf("fit t.csv --select") == rrf("fit reversed.csv --select")


@pytest.mark.parametrize("select", [True, False])
def test_the_sweep_validates_each_cutoff_as_a_fit_to_it_does(table, select):
    """With terms of pure noise, the ones chosen depend on which compound is left out."""
    noise = np.random.default_rng(1).normal(size=(20, 3))
    table[["h_lj_p2", "h_coul_p1", "h_lj_p1"]] = noise
    table["h_lj_p1"] += 0.5 * table["log_rrf"]
    table["penalty_total"] = [None] + [300] * 3 + [250] * 6 + [10] * 10
    table.to_csv("t.csv", index=False)
    data = Dataset(read_sheet("t.csv"))

    def fit(cutoff, data=data):
        return fit_model(data, None, FitSettings(select=select, max_penalty=cutoff, folds=2))

    sweep = fit(None).penalty_sweep().set_index("penalty_under")["q2_loo"]
    with_penalty = data.rows(np.arange(1, 20))
    assert sweep[[300, 350]].tolist() == pytest.approx(
        [fit(cutoff, with_penalty).summary["q2_loo"] for cutoff in (300, 350)]
    )
    assert np.isnan(sweep[50]) == select  # ten compounds are too few to select on


def test_missing_terms_and_responses_are_reported(rrf, table):
    table.loc[1, "log_rrf"] = None
    table.to_csv("t.csv", index=False)
    summary = json.loads(rrf("fit t.csv"))
    assert summary["n"] == 19
    assert summary["left_out"]["no_response"] == ["NA"]
    assert "lack of a response: 1" in summary["warnings"][0]
    assert "without the paper's h_lj_p2" in summary["warnings"][1]


def test_a_model_predicts_warns_and_guards_its_force_field(rrf, table, tmp_path):
    """A stored model predicts new compounds, but refuses other energies and damaged files."""
    rrf("fit t.csv --force-field CGenFF -o fit")
    assert "'=1+1" in (tmp_path / "fit/tables/held_out.tsv").read_text()
    (tmp_path / "new.csv").write_text("code,h_lj_p1,sw\nnear,0.5,0\nfar,30,0\n")
    new = pd.read_table(io.StringIO(rrf("predict fit/model.json new.csv --force-field cgenff")))
    assert new["low_95"][0] < 2.5 < new["high_95"][0] < 2.9
    assert new["warning"].str.contains("leverage", na=False).tolist() == [False, True]

    assert "is not stated, and the model's is cgenff" in rrf(
        "predict fit/model.json new.csv", status=1
    )
    table.assign(force_field="gaff2").to_csv("other.csv", index=False)
    assert "is gaff2, and the model's is cgenff" in rrf(
        "predict fit/model.json other.csv", status=1
    )
    assert "differ" in rrf("predict fit/model.json other.csv --force-field cgenff", status=1)

    stored = json.loads((tmp_path / "fit/model.json").read_text())
    for change, words in (({"format_version": 2}, "version 2"), ({"terms": ["sw"]}, "not a resp")):
        (tmp_path / "changed.json").write_text(json.dumps(stored | change))
        assert words in rrf("predict changed.json new.csv", status=1)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda sheet: sheet.assign(code="a"), "", "line 3: 'a' stands twice"),
        (lambda sheet: sheet.assign(sw="n.d."), "", "sw is 'n.d.', not a number"),
        (lambda sheet: sheet.assign(sw=1), "", "sw is constant"),
        (lambda sheet: sheet.assign(log_rrf=1), "", "every log_rrf is the same"),
        (lambda sheet: sheet.assign(fold=1), "", "single fold"),
        (lambda sheet: sheet.replace("c15", "Total"), "", "line 21: this is a summary row"),
        (lambda sheet: sheet[:4], "", "this fit needs 5"),
        (lambda sheet: sheet[:0], "", "no rows"),
        (lambda sheet: sheet.drop(columns="log_rrf"), "", "missing column 'log_rrf'"),
        (lambda sheet: sheet.drop(columns="h_lj_p1"), "", "none of the paper's"),
        (lambda sheet: sheet, "--terms log_rrf", "cannot predict itself"),
        (lambda sheet: sheet, "--max-penalty 300", "penalty_total"),
        (lambda sheet: sheet, "--folds 1", "Give 2 to"),
    ],
)
def test_bad_input_gets_a_message_and_no_output(rrf, table, tmp_path, change, options, words):
    change(table).to_csv("t.csv", index=False)
    assert words in rrf(f"fit t.csv -o out {options}", status=1)
    assert not (tmp_path / "out").exists()


def test_series_and_sheet_must_agree(rrf, table, tmp_path):
    (tmp_path / "e.csv").write_text("code,time_ps,coul_sr,lj_sr\n001,0,1,1\n001,1,2,2\n")
    assert "has no proton series" in rrf("fit t.csv --energies e.csv", status=1)


def test_inputs_are_never_overwritten(rrf, tmp_path):
    text = "code,concentration,area\na,Blank,5\na,1,15\na,2,25\na,4,45\n"
    (tmp_path / "areas.csv").write_text(text)
    assert rrf("response areas.csv").splitlines()[1].startswith("a\t1\t1\t10\t3\t1\t5")
    assert "overwrite an input" in rrf("response areas.csv -o ./areas.csv", status=1)
    assert (tmp_path / "areas.csv").read_text() == text
