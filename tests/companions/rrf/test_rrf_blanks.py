"""Background in calibration curves. Every true response here is 1,000."""

import json

import pandas as pd
import pytest

from pepcharge.cli.main import main


def curve(code, background, response=1000):
    """Return the CSV rows of a straight calibration curve with three levels."""
    return "".join(f"{code},{level},{response * level + background}\n" for level in (1, 2, 4))


@pytest.fixture
def run_response(tmp_path, capsys):
    """A function that runs `rrf response` on CSV rows, and returns its table and its warnings."""

    def run(rows):
        (tmp_path / "a.csv").write_text(f"code,concentration,area\n{rows}")
        assert main(["rrf", "response", f"{tmp_path}/a.csv", "-o", f"{tmp_path}/r.tsv"]) == 0
        table = pd.read_table(tmp_path / "r.tsv", index_col="code")
        return table.fillna({"warning": ""}), capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    "blanks",
    [
        "Blank,0,400\nBlank,0,600\n",
        "blank_01,,400\nBLK2,n/a,600\n",
        "SolventBlank,blank,400\nBLANKS,0.0,600\n",
    ],
)
def test_shared_blanks_serve_compounds_without_their_own(run_response, blanks):
    table, warnings = run_response(blanks + curve("shares", 500) + curve("own", 70) + "own,0,70\n")
    assert table["log_rrf"].to_dict() == pytest.approx({"own": 3, "shares": 3})
    assert table["blanks"].to_dict() == {"own": 1, "shares": 2}
    assert not warnings


def test_the_blanks_of_a_compound_serve_no_other(run_response):
    blanks = "Blankophor,0,500\nb_blank_1,0,300\nblank spike,0,200\n"
    table, warnings = run_response(
        blanks + curve("a", 0) + curve("b", 300) + curve("blank spike", 200)
    )
    assert table["log_rrf"].dropna().to_dict() == pytest.approx({"a": 3, "b": 3, "blank spike": 3})
    assert "Blankophor: only blanks" in warnings


def test_background_without_a_blank_gives_the_slope_and_a_warning(run_response):
    table, warnings = run_response(curve("high", 9000) + curve("slight", 100))
    assert table.loc["high", "log_rrf"] == pytest.approx(3)
    assert "high: area over concentration is 6.25 times the slope" in warnings
    assert table.loc["slight", "log_rrf"] > 3.02  # still area over concentration
    assert table.loc["slight", "warning"] == ""


@pytest.mark.parametrize(("blank", "words"), [(0, "that the blank lacks"), (10200, "too high")])
def test_a_blank_that_does_not_explain_the_background_is_reported(run_response, blank, words):
    table, _ = run_response(f"Blank,0,{blank}\n" + curve("a", 9000))
    assert words in table.loc["a", "warning"]


def test_a_fit_passes_on_the_warnings_of_its_curves(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    curves = "".join(curve(f"c{n}", 9000, 1000 + n) for n in range(7))
    (tmp_path / "a.csv").write_text(f"code,concentration,area\n{curves}")
    (tmp_path / "c.csv").write_text("code,sw\n" + "".join(f"c{n},{n % 3}\n" for n in range(7)))
    assert main(["rrf", "fit", "c.csv", "--areas", "a.csv", "--terms", "sw"]) == 0
    warnings = json.loads(capsys.readouterr().out)["warnings"]
    assert warnings[0].startswith("c0: area over concentration")
    assert warnings[5].startswith("2 more curves")


def test_blanks_alone_are_refused(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("code,concentration,area\nBlank,0,5\n")
    assert main(["rrf", "response", f"{tmp_path}/a.csv"]) == 1
    assert "every row is a blank" in capsys.readouterr().err
