"""A study of one extracted run and two from a result table, as its owner meets it."""

import json
import os
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import browser
from pepcharge import predict
from pepcharge.chemistry.csd import P_COLUMNS
from support import assert_refused, pepcharge, succeeded

ODD = "b & \"c\" 'd'"
CONDITION = '<img src=x onerror="console.error(1)"> & </script>'


def read(path):
    return pd.read_csv(path, sep="\t")


@pytest.fixture(scope="module")
def study(tmp_path_factory, simulated):
    """The finished study: its folders, its table of intensities, and the command's output."""
    folder = tmp_path_factory.mktemp("tables")
    ions = simulated.run.ions
    table = pd.concat(
        pd.DataFrame(
            {
                "run": run,
                "peptide": [peptide.proforma for peptide in ions["peptide"]],
                "charge": ions["charge"],
                "intensity": np.random.default_rng(seed).integers(1, 1000, len(ions)),
            }
        )
        for seed, run in enumerate(("a", ODD))
    )
    table.to_csv(folder / "ions.csv", index=False)
    drafted = succeeded(pepcharge("init", ".", "--from", "ions.csv", cwd=folder))
    assert "pepcharge run" in drafted.stdout
    extracted = {"run": "sim", "spectra": simulated.mzml, "identifications": simulated.evidence}
    sheet = pd.concat([read(folder / "config/runs.tsv"), pd.DataFrame([extracted])])
    sheet = sheet.assign(source="lab", note=["x", CONDITION, "z"])
    sheet.to_csv(folder / "config/runs.tsv", sep="\t", index=False)

    ran = succeeded(pepcharge("run", cwd=folder))
    return SimpleNamespace(folder=folder, results=folder / "results", table=table, ran=ran)


def test_it_says_little_and_ends_by_naming_the_report(study):
    lines = (study.ran.stdout + study.ran.stderr).splitlines()
    assert len(lines) < 25 and lines[-1] == f"Report: {study.results / 'report.html'}"
    latest_log = max(study.folder.glob(".snakemake/log/*.pepcharge.log"))
    assert "localrule write_report" in latest_log.read_text()


def test_csds_are_the_sums_of_the_intensities(study):
    assert len(list(study.results.glob("work/identifications/*"))) == 2  # one for each file
    for run, rows in study.table[study.table["charge"] <= 5].groupby("run"):
        sums = rows.pivot_table("intensity", "peptide", "charge", "sum")
        sums = sums.reindex(columns=range(1, 6))
        csd = read(study.results / "runs" / run / "csd.tsv").set_index("peptide")[P_COLUMNS]
        assert list(csd.index) == list(sums.index)
        assert np.allclose(csd, sums.div(sums.sum(axis=1), axis=0).fillna(0))
    assert json.loads((study.results / "runs/a/summary.json").read_text())["method"] == "quantities"


def test_censored_runs_are_kept_apart(study):
    """They have a source of their own, are compared only with each other, and are labelled."""
    tables = study.results / "tables"
    runs = read(tables / "runs.tsv").set_index("run")
    assert dict(runs["source"]) == {"a": "lab (quantities)", ODD: "lab (quantities)", "sim": "lab"}
    assert read(tables / "run_errors.tsv")[["run_a", "run_b"]].values.tolist() == [["a", ODD]]
    claims = read(tables / "claims.tsv").query("claim == 'Total peptides'")
    expected = runs.groupby("censored")["csds"].sum()
    totals = claims.set_index("censored")["recomputed"].astype(int)
    assert dict(totals) == dict(expected)
    for figure, censored in (("2", False), ("S3", True)):
        assert set(read(study.results / f"figures/figure_{figure}.tsv")["censored"]) == {censored}
    page = (study.results / "report.html").read_text()
    assert (
        page.index("Censored CSDs") < page.index("What was found") < page.index("The paper's num")
    )
    assert "not computed" not in page.partition("<details>")[0]


@pytest.mark.skipif(not browser.CHROMIUM and not os.environ.get("CI"), reason="needs Chromium")
def test_the_report_in_a_browser(study):
    """A peptide can be searched for, a dot pointed at, and a table sorted."""
    csds = read(study.results / "tables/csds.tsv")
    points = read(study.results / "figures/figure_2.tsv").query("kind == 'peptide'")
    heaviest = points.loc[points["mass"].idxmax(), "peptide"]
    name = next(p for p in csds.query("run == 'sim'")["peptide"] if "[" in p)
    bare = "".join(piece.partition("[")[0] for piece in name.split("]")).lstrip("-")
    script = """
        const texts = selector => [...document.querySelectorAll(selector)].map(e => e.textContent);
        type(%s);
        const names = texts("#found h3"), cells = texts("#found td");
        type('<b>"&');
        const absent = texts("#found p");
        const picture = document.querySelector("#figure-2 img");
        const frame = picture.getBoundingClientRect();
        const {x, y} = JSON.parse(document.getElementById("data").textContent).points;
        const last = x.indexOf(Math.max(...x));
        picture.dispatchEvent(new MouseEvent("mousemove",
            {clientX: frame.left + x[last] * frame.width,
             clientY: frame.top + y[last] * frame.height}));
        const heading = document.querySelectorAll("#all-runs th")[0];
        heading.click();
        heading.click();
        return {names, cells, absent, pointed: texts("#pointed"), at: [x[last], y[last]],
                order: texts("#all-runs td:first-child")};
    """ % json.dumps(bare.lower())  # noqa: UP031
    found, console = browser.evaluate(study.results / "report.html", script)
    assert console == []
    assert name in found["names"] and {ODD, CONDITION} <= set(found["cells"])
    share = csds.query("run == 'sim' and peptide == @name")[P_COLUMNS].max(axis=None)
    assert f"{share:.0%}" in found["cells"]
    assert found["absent"] == ['No peptide with a CSD holds <b>"&.']
    assert (found["pointed"], found["order"]) == ([heaviest], ["sim", ODD, "a"])

    pixels = imread(study.results / "figures/figure_2.png")[..., :3]
    x, y = found["at"]
    row = round(y * pixels.shape[0])
    column = round(x * pixels.shape[1])
    assert np.ptp(pixels[row - 2 : row + 3, column - 2 : column + 3], axis=2).max() > 0.2  # a dot


def test_show(study, tmp_path):
    folder = study.results / "runs/sim"
    picture = tmp_path / "peptide.svg"
    csds = read(folder / "csd.tsv")
    row = csds.query("peptide.str.contains('Carbamidomethyl') and p2 > 0").iloc[0]
    bare = row["peptide"].replace("[Carbamidomethyl]", "")
    shown = succeeded(pepcharge("show", folder, bare, "-o", picture)).stdout
    assert row["peptide"] in shown and f"{row['p2']:.1%} at 2+" in shown
    assert "SIMULATED DATA" in picture.read_text()
    assert_refused(pepcharge("show", folder, f"W{bare}", "-o", picture), row["peptide"])
    peptide, reason = read(folder / "left_out.tsv").iloc[0]
    assert reason in succeeded(pepcharge("show", folder, peptide, "-o", picture)).stdout


def test_a_failed_run_gets_its_one_message(tmp_path):
    (tmp_path / "ions.tsv").write_text(
        "run\tpeptide\tcharge\tintensity\na\tAAK\t2\t5\nb\tAAK\t2\t\n"
    )
    succeeded(pepcharge("init", ".", "--from", "ions.tsv", cwd=tmp_path))
    ran = pepcharge("run", cwd=tmp_path)
    assert_refused(
        ran, "1 CSDs of 1 run", "Failed, b: ", "no MS1 intensities", "report.html is not made"
    )
    assert len((ran.stdout + ran.stderr).splitlines()) < 10


def test_a_model_from_the_studys_own_csds(study):
    succeeded(pepcharge("run", "csd_model", cwd=study.folder))
    found = predict(["LVNELTEFAK"], model=study.results / "csd_model.npz")
    assert found["flag"][0] == "model trained on simulated runs"
    assert found["p2"][0] != predict(["LVNELTEFAK"])["p2"][0]
