"""The default configuration, from nothing to the report. What was planted must come back."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from pepcharge.figures.catalogue import FIGURES
from pepcharge.simulation.study import row_design
from support import ROOT, planned, snakemake, succeeded


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    shutil.copytree(ROOT / "config", folder / "config")
    succeeded(snakemake(folder))
    return folder


def table(demo, name):
    return pd.read_csv(demo / "results" / name, sep="\t")


def test_every_figure_is_drawn_and_marked(demo):
    report = (demo / "results/report.html").read_text()
    for name in FIGURES:
        source = table(demo, f"figures/figure_{name}.tsv")
        assert "not_drawn" not in source and source["simulated"].all()
        assert (demo / f"results/figures/figure_{name}.pdf").read_bytes().startswith(b"%PDF")
        assert re.search(rf"Figure {name}\. [^<]*\(simulated\)", report)
    assert not re.search(r'(src|href)="(?!#|data:)', report)


def test_fractions_are_merged(demo):
    assert table(demo, "tables/dataset.tsv")[["runs", "merged_runs"]].values.tolist() == [
        [6, 6],
        [3, 3],
        [4, 2],
        [13, 11],
    ]


def test_beta_comes_back_within_3_percent(demo):
    sheet = pd.read_csv(ROOT / "config/runs.tsv", sep="\t", dtype=str, keep_default_na=False)
    rows = sheet[sheet["source"] == "simulated A"].to_dict("records")
    designs = {row["run"]: row_design(row, timstof=False) for row in rows}
    # Scans of low charging are brighter, by exp(-competition x swing). Summed over normal swings,
    # that is exactly a run whose factor is lower by exp(-competition x variance).
    beta = {run: d.beta * np.exp(-d.competition * d.swing**2) for run, d in designs.items()}
    errors = table(demo, "tables/run_errors.tsv")
    errors = errors[errors["run_a"].isin(beta) & errors["run_b"].isin(beta)]
    planted = errors["run_a"].map(beta) / errors["run_b"].map(beta)
    assert len(errors) == 15 and planted.min() < 0.5
    assert list(errors["beta"]) == pytest.approx(list(planted), rel=0.03)


def test_the_highest_and_lowest_residues_come_back(demo):
    fits = (
        table(demo, "tables/basicity.tsv")
        .dropna(subset="mass_adjusted")
        .sort_values("mass_adjusted")
    )
    overcharged = fits[fits["region"] == "2O"].groupby("run")["feature"]
    undercharged = fits[fits["region"] == "3U"].groupby("run")["feature"]
    assert set(overcharged.last()) == {"Q"}
    assert set(overcharged.first()) == {"D"}
    assert set(undercharged.last()) == {"P"}
    claims = table(demo, "tables/claims.tsv").set_index("claim")["recomputed"]
    assert list(claims.filter(like="residue in 2O")) == ["Q", "D"]


def test_the_regions_fall_into_two_clusters(demo):
    cells = table(demo, "figures/figure_3c.tsv")
    alike = cells["region_a"].str[1] == cells["region_b"].str[1]
    assert cells.loc[alike, "r"].min() > 0.8 > 0.6 > cells.loc[~alike, "r"].max()


def test_fluctuations_are_shared_but_not_once_shuffled(demo):
    runs = table(demo, "tables/fluctuations.tsv")
    assert runs["counts"].all() and len(runs) == 13
    assert runs["median_r"].min() > 0.4 and runs["median_r_current"].max() < -0.2
    assert np.abs(runs["median_r_shuffled"]).max() < 0.1


def test_every_job_says_what_it_did(demo):
    logs = list((demo / "results/logs").rglob("*.log"))
    assert len(logs) > 13 * 5 and all("Wrote " in log.read_text() for log in logs)
    summary = json.loads((demo / "results/runs/sim_GluC_1/summary.json").read_text())
    for rule, kind in (("select_targets", "rows"), ("aggregate_csds", "peptides")):
        text = (demo / f"results/logs/{rule}/sim_GluC_1.log").read_text()
        assert "Reading " in text and summary["left_out"][kind]
        assert all(f"{reason}: {n}" in text for reason, n in summary["left_out"][kind].items())


def test_a_second_run_has_nothing_to_do(demo):
    assert "Nothing to be done" in succeeded(snakemake(demo)).stderr


@pytest.mark.parametrize(
    ("change", "first", "spared"),
    [
        ("extraction={min_cosine: 0.9}", "extract_readings", "calibrate_scans"),
        ("calibration={outlier_spreads: 2}", "calibrate_scans", "select_targets"),
        ("windows={max_window_min: 4}", "select_targets", "convert_spectra"),
        ("analysis={huber_delta: 0.02}", "adjust_for_mass", "regress_regions"),
        ("method=adaptive", "calibrate_scans", "convert_spectra"),
    ],
)
def test_a_changed_threshold_reruns_only_what_it_affects(demo, change, first, spared):
    (demo / "changed.yaml").write_text(f"runs: config/runs.tsv\n{change.replace('=', ': ')}\n")
    jobs = planned(demo, "--configfile", "changed.yaml")
    assert first in jobs and spared not in jobs


def test_an_added_run_recomputes_only_itself_and_the_fan_in(demo):
    (demo / "more.tsv").write_text((demo / "config/runs.tsv").read_text() + "added\tsimulated\n")
    jobs = planned(demo, "--config", "runs=more.tsv")
    rules = ("simulate_run", "convert_spectra", "aggregate_csds", "regress_regions", "compare_runs")
    assert [jobs[rule] for rule in rules] == [1] * 5


def test_snakemakes_own_report(demo):
    succeeded(snakemake(demo, "--report", "snakemake.html"))
    assert "figure_3c.png" in (demo / "snakemake.html").read_text()
