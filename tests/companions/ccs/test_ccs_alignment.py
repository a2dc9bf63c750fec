import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.chemistry.mobility import ccs_per_mobility
from pepcharge.companions.ccs import alignment
from pepcharge.companions.ccs.features import read_features
from pepcharge.companions.ccs.measurements import read_most_abundant_charges
from pepcharge.companions.ccs.precision import run_correlations
from pepcharge.support.tables import read_result


def features_of(ions_by_run, offsets):
    """Make features without noise: ion n measures 300 + 7 n, plus the offset of its run."""
    rows = []
    for run, ions in ions_by_run.items():
        for ion in ions:
            rows.append((run, f"ion{ion}", 2, 300.0 + 7 * ion + offsets[run]))
    return pd.DataFrame(rows, columns=["run", "peptide", "charge", "ccs"])


def most_abundant_features(evidence):
    return alignment.most_abundant(read_features([evidence]).table)


def test_mason_schamp_gives_the_drift_tube_values_of_the_tuning_mix():
    # Stow et al., Anal Chem 89, 9048 (2017), at the paper's calibration points.
    mz = np.array([622.0289, 922.0097, 1221.9906])
    inverse_mobility = np.array([0.9848, 1.1895, 1.3820])
    computed = inverse_mobility * ccs_per_mobility(mz, np.ones(3))
    assert computed == pytest.approx([202.96, 243.64, 282.20], rel=0.01)


def test_planted_offsets_and_cross_sections_are_recovered(ccs, simulated):
    summary = json.loads(ccs("align", simulated / "evidence.txt", "-o", "out").out)
    runs = read_result("out/runs.tsv").merge(read_result(simulated / "true_offsets.tsv"))
    assert len(runs) == 9
    assert runs["planted_offset"].std() > 4
    # Alignment cannot know the mean of the planted offsets, which so stays in every value.
    mean_offset = runs["planted_offset"].mean()
    assert (runs["offset"] + runs["planted_offset"] - mean_offset).abs().max() < 0.6

    truth = read_result(simulated / "true_ions.tsv")
    ions = read_result("out/ccs.tsv").merge(truth, on=["peptide", "charge"], suffixes=("", "_true"))
    assert len(ions) == summary["ions"]
    # A decoy is 20% off and a second conformer 6%, so neither got in.
    assert ((ions["ccs"] - mean_offset) / ions["ccs_true"] - 1).abs().max() < 0.02
    assert summary["medians"]["cv_percent"] < 0.4
    assert summary["medians"]["unaligned_cv_percent"] > 1
    assert set(summary["left_out"]) == {"decoy", "no intensity", "weaker feature of the same ion"}
    assert summary["simulated"]
    assert set(ions["simulated"]) == {"yes"}


def test_mobility_alone_and_shuffled_rows_give_the_same_values(simulated, tmp_path):
    evidence = pd.read_csv(simulated / "evidence.txt", sep="\t")
    changed = evidence.drop(columns="CCS").sample(frac=1, random_state=0)
    changed.to_csv(tmp_path / "evidence.txt", sep="\t", index=False)
    stated = most_abundant_features(simulated / "evidence.txt")
    converted = most_abundant_features(tmp_path / "evidence.txt")
    pd.testing.assert_frame_equal(stated, converted, rtol=2e-5)


@given(st.lists(st.floats(-40, 40), min_size=2, max_size=8), st.randoms())
def test_a_chain_of_fractions_is_aligned_exactly(planted, random):
    names = [f"run{index}" for index in range(len(planted))]
    random.shuffle(names)
    offsets = dict(zip(names, planted, strict=True))
    ions = {}
    for index, run in enumerate(names):
        # Each fraction shares 5 to 15 ions with the next.
        first_ion = 10 * index
        ions[run] = range(first_ion, first_ion + random.randint(15, 25))
    runs = alignment.align_runs(features_of(ions, offsets), reference=names[0])
    expected = planted[0] - runs["run"].map(offsets)
    assert runs["offset"].to_numpy() == pytest.approx(expected, abs=1e-9)


def test_a_run_joins_through_ions_spread_over_a_cluster():
    ions = {"a": range(20), "b": range(10, 30), "c": [0, 1, 2, 27, 28, 29], "far": range(50, 60)}
    runs = alignment.align_runs(features_of(ions, {"a": 0, "b": 3, "c": -9, "far": 5}))
    assert runs["group"].tolist() == [1, 1, 1, 2]
    assert runs["offset"].tolist() == pytest.approx([-2, -5, 7, 0])


def test_correlations_match_pandas(simulated):
    features = most_abundant_features(simulated / "evidence.txt")
    features.loc[::7, "rt"] = np.nan
    table = run_correlations(features)
    for column in ("ccs", "rt"):
        ions_by_runs = features.pivot(index=alignment.ION, columns="run", values=column)
        matrix = ions_by_runs.corr(min_periods=5)
        expected = [matrix.loc[a, b] for a, b in zip(table["run_a"], table["run_b"], strict=True)]
        np.testing.assert_allclose(table[f"{column}_r"], expected, atol=1e-9)


def test_a_plain_table_of_unlinked_runs_is_merged_with_a_warning(ccs, no_figures):
    Path("in.csv").write_text(
        "run,peptide,charge,intensity,ccs\n"
        "001,PEPTIDEK,2,5,300\n"
        "001,PEPTIDEK,2,9,310\n"
        "002,PEPTIDEK,2,1,320\n"
        "002,LESLIEK,2,0,280\n"
    )
    assert "'002'" in ccs("align", "in.csv", "-o", "out").err
    [ion] = read_result("out/ccs.tsv").itertuples()
    assert (ion.ccs, ion.runs) == (315, 2)
    assert ion.cv_percent == pytest.approx(100 * np.std([310, 320], ddof=1) / 315)


def test_features_matched_between_runs_are_left_out(tmp_path):
    (tmp_path / "evidence.txt").write_text(
        "Raw file\tModified sequence\tCharge\tMass\tIntensity\tCCS\tType\n"
        "a\t_PEPTIDEK_\t2\t927.4549\t5\t300\tTIMS-MULTI-MSMS\n"
        "b\t_PEPTIDEK_\t2\t927.4549\t5\t301\tTIMS-MULTI-MATCH\n"
        "c\t_PEPTIDEK_\t2\t927.4549\t5\tNaN\tMSMS\n"
    )
    features, left_out = read_features([tmp_path / "evidence.txt"])
    assert features["run"].tolist() == ["a"]
    assert left_out == {"matched between runs": 1, "no ion mobility": 1}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("run,peptide,charge,intensity\na,PEPTIDEK,2,5", "'1/K0'"),
        ("run,peptide,charge,intensity,ccs\na,PEPTIDEK,2,5,0.9", "check the unit"),
        ("run,peptide,charge,intensity,ccs\na,PEPTIDEK,2,0,300", "no intensity: 1"),
        ("run,peptide,charge,intensity,ccs\n,PEPTIDEK,2,5,300", "run is blank"),
        ("run,peptide,charge,intensity,ccs\na,PEPT[Foo]IDEK,2,5,300", "line 2: unknown"),
    ],
)
def test_bad_features_are_refused_and_nothing_is_written(ccs, text, words):
    Path("in.csv").write_text(text)
    assert words in ccs("align", "in.csv", "-o", "out", status=1).err
    assert not Path("out").exists()


def test_the_most_abundant_charge_comes_from_evidence_or_csd_tables(simulated, tmp_path):
    truth = read_result(simulated / "true_ions.tsv").query("most_abundant").set_index("peptide")
    labels = read_most_abundant_charges([simulated / "evidence.txt"])
    assert (labels == truth["charge"].reindex(labels.index)).mean() > 0.8

    header = "peptide\tp1\tp2\tp3\tp4\tp5\n"
    (tmp_path / "a.tsv").write_text(header + "AAK\t0\t0.55\t0.45\t0\t0\nHHK\t0\t0\t0.2\t0.8\t0\n")
    (tmp_path / "b.tsv").write_text(header + "AAK\t0\t0.1\t0.9\t0\t0\n")
    labels = read_most_abundant_charges([tmp_path / "a.tsv", tmp_path / "b.tsv"])
    assert labels.to_dict() == {"AAK": 3, "HHK": 4}


def test_real_evidence_gives_charges_but_no_cross_sections(ccs, samples):
    path = samples / "identifications/maxquant/long_labels_2.5.1/evidence.txt"
    labels = read_most_abundant_charges([path])
    assert labels["[Acetyl]-AAAAAAAAAAGAAGGR"] == 2
    assert set(labels) >= {2, 3}
    assert "timsTOF" in ccs("align", path, "-o", "out", status=1).err
