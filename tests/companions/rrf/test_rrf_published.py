"""The paper's figures, recomputed from its own table and series."""

import json

import numpy as np
import pandas as pd
import pytest

from pepcharge.cli.main import main
from pepcharge.companions.rrf.descriptors import term_names
from pepcharge.companions.rrf.energies import read_energies


def fit(capsys, *words):
    """Run `pepcharge rrf fit`, and return the summary that it prints."""
    assert main(["rrf", "fit", *map(str, words)]) == 0
    return json.loads(capsys.readouterr().out)


def test_all_compounds_fit_well_and_predict_badly(samples, capsys):
    summary = fit(capsys, samples / "rrf/compounds.csv")
    assert summary["n"] == 48
    assert (summary["r2"], summary["mae"]) == pytest.approx((0.740, 0.171), abs=5e-4)
    assert summary["q2_loo"] == pytest.approx(-23.2, abs=0.05)
    validation = summary["cross_validation"]
    assert validation["as_published"]["squared_correlation"] == pytest.approx(0.52, abs=0.005)
    assert validation["as_published"]["dropped"] == ["DCHP", "FUX"]
    assert list(summary["high_leverage"]) == ["DCHP", "FUX"]
    assert validation["fixed_terms"]["q2"] == pytest.approx(-14, abs=0.5)


def test_low_penalties_give_the_published_equation(samples, capsys):
    summary = fit(capsys, samples / "rrf/compounds.csv", "--max-penalty", 300)
    assert summary["n"] == 42
    assert (summary["r2"], summary["mae"]) == pytest.approx((0.820, 0.132), abs=5e-4)
    printed = [0.63, -5.80, 4.92, 3.49, -0.01, 0.03, -0.03, -0.04, 0.21, -0.20, 0.35, 0.14]
    assert list(summary["coefficients"].values()) == pytest.approx(printed, abs=0.0051)


def test_descriptors_match_the_table_but_for_caffeine(samples):
    ours = read_energies([samples / "rrf/proton_energies.csv"]).describe().set_index("code")
    theirs = pd.read_csv(samples / "rrf/compounds.csv", index_col="code").loc[ours.index]
    terms = term_names("proton")
    same = np.isclose(ours[terms], theirs[terms], rtol=0, atol=1e-5).all(axis=1)
    assert same.sum() == 47
    assert list(ours.index[~same]) == ["CAF"]
