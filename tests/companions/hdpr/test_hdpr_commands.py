"""The hdpr commands and workflow, as a user meets them."""

import io
import json

import pandas as pd
import pytest

from pepcharge.cli.main import main
from pepcharge.companions.hdpr.settings import configured_rule, input_files
from support import ROOT, assert_refused, snakemake


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workflow")
    done = snakemake(folder, "--configfile", ROOT / "config/hdpr.yaml", "--", "hdpr")
    assert done.returncode == 0, done.stderr
    return folder / "results/hdpr"


@pytest.fixture
def printed(capsys):
    def run(*words):
        assert main(["hdpr", *map(str, words)]) == 0
        return capsys.readouterr().out

    return run


def test_the_commands_and_the_workflow_agree(results, printed, tmp_path):
    fasta, mgf, pepxml = printed("simulate", tmp_path).splitlines()
    assert printed("fit", fasta) == (results / "fit.json").read_text()
    summary = printed("filter", mgf, "-o", tmp_path / "kept.mgf")
    assert summary == (results / "filter.json").read_text()
    assert (tmp_path / "kept.mgf").read_bytes() == (results / "kept.mgf").read_bytes()
    table = printed("evaluate", pepxml, "--spectra", mgf)
    assert table == (results / "figures/gains.tsv").read_text()
    assert printed("exclusion-list") == (results / "charge_2/exclusion.csv").read_text()
    gains = pd.read_csv(io.StringIO(table), sep="\t", index_col="filter")
    assert gains.spectra["0.15 Da"] == json.loads(summary)["kept"]


def test_simulated_results_say_so(results):
    for name in ("fit.json", "filter.json"):
        assert json.loads((results / name).read_text())["simulated"]
    for name in ("histograms", "mantissas", "losses", "gains"):
        assert pd.read_csv(results / f"figures/{name}.tsv", sep="\t").simulated.all()


def test_options_reach_the_exclusion_list(printed):
    options = "--charge 3 --da 0.2 --min-mz 500 --max-mz 510 --layout q-exactive"
    table = pd.read_csv(io.StringIO(printed("exclusion-list", *options.split())))
    assert table["Mass [m/z]"].diff().mean() == pytest.approx(2011 / 2010 / 3, abs=1e-5)
    assert table["Mass [m/z]"].between(499.8, 510.2).all()
    assert set(table["Comment"]) == {"tolerance 0.10005 m/z"}


def test_a_real_input_is_never_joined_by_simulated_ones(tmp_path):
    fit = tmp_path / "fit.json"
    fit.write_text('{"denominator": 1990, "simulated": false}')
    settings = {"tolerance": 100, "unit": "ppm", "fasta": str(fit)}
    assert input_files(settings) == {"fasta": str(fit)}
    assert configured_rule(100, "ppm", denominator=None, fit_path=fit).denominator == 1990
    assert configured_rule(100, "ppm", denominator=2100, fit_path=fit).denominator == 2100


@pytest.mark.parametrize(
    "outputs", [["-o", "a.mgf"], ["-o", "link"], ["-o", "b", "--rejected", "./b"]]
)
def test_nothing_is_overwritten(tmp_path, outputs, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.mgf").write_text("precious")
    (tmp_path / "link").symlink_to("a.mgf")
    assert main(["hdpr", "filter", "a.mgf", *outputs]) == 1
    assert "overwrite" in capsys.readouterr().err
    assert (tmp_path / "a.mgf").read_text() == "precious"


def test_a_mistyped_key_is_refused(tmp_path):
    (tmp_path / "config.yaml").write_text("hdpr: {tolerence: 0.2}")
    done = snakemake(tmp_path, "--configfile", "config.yaml", "-n")
    assert_refused(done, "tolerence", "'tolerance'")


def test_a_senseless_tolerance_is_refused_before_any_job(tmp_path):
    (tmp_path / "config.yaml").write_text("hdpr: {tolerance: 0.7}")
    done = snakemake(tmp_path, "--configfile", "config.yaml", "-n")
    assert_refused(done, "0.7 Da is outside")
