"""Concentrations from peak areas, and the intervals around them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t as student

from pepcharge.cli.main import main
from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.fitting import fit_model
from pepcharge.companions.rrf.inputs import Sheet, read_sheet
from pepcharge.companions.rrf.intervals import margin_from_errors
from pepcharge.companions.rrf.model import predict, read_model, write_model
from pepcharge.companions.rrf.regression import least_squares
from pepcharge.companions.rrf.settings import FitSettings
from pepcharge.support.files import write_json


def dataset(**columns):
    """Return a dataset whose sheet has these columns, and the codes c0, c1, ..."""
    cells = pd.DataFrame(columns).astype(str)
    return Dataset(Sheet(Path("t.csv"), cells.assign(code=[f"c{n}" for n in cells.index])))


def fitted(data, **settings):
    """Fit with as little validation as is allowed."""
    return fit_model(data, None, FitSettings(folds=2, shuffles=1, **settings))


@pytest.fixture
def quantify(tmp_path, monkeypatch, capsys):
    """A function that runs `predict` on CSV areas, and returns the table or the error.

    The model gives `weak` a response of 100, and `strong` one of 1,000.
    """
    monkeypatch.chdir(tmp_path)
    size = np.tile([0, 1], 10)
    standards = dataset(size=size, log_rrf=2 + size + np.repeat([-0.1, 0.1], 10))
    write_model(fitted(standards, terms=["size"]).model, "model.json")
    Path("new.csv").write_text("code,size\nweak,0\nstrong,1\n")

    def run(areas, output="out.tsv"):
        Path("a.csv").write_text(areas)
        failed = main(["rrf", "predict", "model.json", "new.csv", "--areas", "a.csv", "-o", output])
        return capsys.readouterr().err if failed else pd.read_table(output)

    return run


def test_concentration_is_net_area_over_response(quantify):
    table = quantify(
        "Name,Sample,Area\nstrong,river,5300\nweak,river,750\nweak,Blank 1,50\nBlank,,300\n"
        "weak,tap,40\nstrong,tap,\n"
    )
    assert table["sample"].tolist() == ["river", "river", "tap", "tap"]
    assert table["concentration"].tolist() == pytest.approx([5, 7, np.nan, np.nan], nan_ok=True)
    assert table["warning"].fillna("").tolist() == ["", "", "not above the blank", "no peak"]
    factor = 10 ** (table["high_95"][0] - 3)
    assert 10**0.2 < factor < 10**0.25  # about twice the standards' error
    bounds = table.loc[0, ["concentration_low_95", "concentration_high_95"]]
    assert bounds.tolist() == pytest.approx([5 / factor, 5 * factor])


def test_known_concentrations_stand_beside_the_estimates(quantify):
    table = quantify(
        "code,sample,concentration,area\nweak,a,0,50\nweak,spiked blank,3,350\nweak,b,,450\n"
    )
    assert table["known_concentration"].tolist() == pytest.approx([3, np.nan], nan_ok=True)
    assert table["concentration"].tolist() == pytest.approx([3, 4])


@pytest.mark.parametrize(
    ("areas", "output", "words"),
    [
        ("code,area\nweak,1\nstrng,1", "out.tsv", "line 3: 'strng' is not among"),
        ("code,area\nweak,-1", "out.tsv", "area is negative"),
        ("code,area\nBlank,\nweak,1", "out.tsv", "a blank has no area"),
        ("code,area\nBlank,1", "out.tsv", "every row is a blank"),
        ("code,area\nweak,1", "a.csv", "overwrite an input"),
    ],
)
def test_bad_areas_get_a_message_and_no_output(quantify, areas, output, words):
    assert words in quantify(areas, output)
    assert not Path("out.tsv").exists()


def test_intervals_hold_where_selection_flatters_the_fit():
    """With many terms of pure noise for few compounds, residuals are far below true errors."""
    names = ["log_rrf", *(f"p{n}" for n in range(30))]
    in_our_interval = []
    in_textbook_interval = []
    for values in np.random.default_rng(3).normal(size=(8, len(names), 115)):
        data = dataset(**dict(zip(names, values, strict=True)))
        model = fitted(data.rows(np.arange(15)), select=True, properties=names[1:]).model
        table = predict(model, data.rows(np.arange(15, 115))).table
        true_log_rrf = values[0, 15:]
        error = (table["log_rrf"] - true_log_rrf).abs()
        spread = model.fit.residual_sd * np.sqrt(1 + table["leverage"])
        in_textbook_interval.append(
            error < student.ppf(0.975, model.fit.degrees_of_freedom) * spread
        )
        in_our_interval.append(error < table["high_95"] - table["log_rrf"])
    assert np.mean(in_textbook_interval) < 0.9 < np.mean(in_our_interval)


def test_rare_large_errors_and_leverage_widen_the_interval():
    fit = least_squares(np.empty((40, 0)), np.tile([-0.01, 0.01], 20))
    assert margin_from_errors(fit, np.array([0, 3]), [0.01] * 38 + [1, 1.5]) == pytest.approx(
        [1, 2]
    )


def test_a_model_stored_without_errors_takes_its_interval_from_q2(quantify):
    stored = json.loads(Path("model.json").read_text())
    del stored["held_out_errors"]
    write_json(stored | {"q2_loo": -3}, "model.json")
    table, warnings = predict(read_model("model.json"), Dataset(read_sheet("new.csv")))
    held_out_rms = np.sqrt(4 * (0.5**2 + 0.1**2))
    assert table["high_95"][0] == pytest.approx(2 + student.ppf(0.975, 18) * held_out_rms)
    assert "fit it again" in warnings[-1]
