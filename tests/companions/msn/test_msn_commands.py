"""The msn commands and workflow as a user meets them, and the reading of a 2D spectrum."""

import json

import pandas as pd
import pytest
import yaml

from pepcharge.cli.main import main
from pepcharge.companions.msn.spectra import read_spectrum
from pepcharge.support.errors import InputError
from support import ROOT, assert_refused, pepcharge, snakemake

# The b and y series of FHVYM, and a precursor with nothing but a water loss.
SIGNALS = "696,547\n547,384\n384,285\n696,549\n549,412\n412,313\n313,150\n800,782\n"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "spectrum.csv"
    path.write_text("precursor_mz,product_mz\n" + SIGNALS)
    return path


def test_sequence_prints_ranked_json():
    result = json.loads(pepcharge("msn", "sequence", "696>547>384>285", "696>549>412").stdout)
    assert result["sequences"][0]["sequence"] == "FHVYM"
    assert result["sequences"][0]["ions"] == ["MH+ > b4 > b3 > b2", "MH+ > y4 > y3"]


def test_a_mass_past_the_limit_is_refused():
    assert_refused(pepcharge("msn", "sequence", "5000>4887"), "limit of 2500")


def test_decimals_are_made_nominal_and_rows_left_out_are_counted(tmp_path):
    path = tmp_path / "peaks.tsv"
    path.write_text(
        "Precursor m/z\tProduct m/z\tIntensity\n"
        "1046.54\t931.51\t9\n"
        "1046.6\t931.4\t8\n"  # repeated
        "931.5\t931.5\t7\n"  # unfragmented
        "500.2\t700.3\t6\n"  # with a heavier product
        "931.5\t263.1\t0\n"  # too weak
    )
    spectrum = read_spectrum(path)
    assert spectrum.graph.signals.tolist() == [[1046, 931]]
    assert list(spectrum.row_counts.items()) == [
        ("read", 5),
        ("too_weak", 1),
        ("unfragmented", 1),
        ("product_heavier", 1),
        ("repeated", 1),
    ]
    assert not spectrum.simulated


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("mz,intensity\n556,1\n", "missing columns"),
        ("precursor_mz,product_mz\n", "no row"),
        ("precursor_mz,product_mz\n556,x\n", "line 2"),
        ("precursor_mz,product_mz\n556,425\n556\n", "line 3"),
        ("precursor_mz,product_mz\n556,-425\n", "line 2"),
        ("precursor_mz,product_mz\n55600,425\n", "limit is m/z 10 to 5000"),
        ("product_mz,precursor_mz\n" + SIGNALS, "Swap"),
    ],
)
def test_malformed_tables_are_refused(table, content, cause):
    table.write_text(content)
    with pytest.raises(InputError, match=cause):
        read_spectrum(table)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--ions"),
        (["--ions", "697"], "nearest precursors"),
        (["--ions", "696", "--t1", "20", "--t2", "30"], "T2 <= T1"),
        (["--ions", "696", "--min-intensity", "5"], "'intensity'"),
    ],
)
def test_a_refused_analysis_writes_nothing(table, tmp_path, capsys, options, cause):
    assert main(["msn", "analyse", str(table), "-o", str(tmp_path / "out"), *options]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_input_is_never_overwritten(table, tmp_path):
    path = table.rename(tmp_path / "signals.tsv")
    assert main(["msn", "analyse", str(path), "--ions", "696", "-o", str(tmp_path)]) == 1
    assert path.read_text().endswith(SIGNALS)


def test_an_ion_without_a_sequence_keeps_its_tree_and_old_figures_go(table, tmp_path):
    out = tmp_path / "out"
    command = ["msn", "analyse", str(table), "-o", str(out), "--ions", "800"]
    assert main([*command, "696"]) == 0
    first, second = json.loads((out / "summary.json").read_text())["peptides"]
    assert first["sequences"][0]["sequence"] == "FHVYM"
    assert second["notes"][0].startswith("Not sequenced")
    assert (out / "figures" / "tree_696.png").exists()
    assert main(command) == 0
    assert {path.stem for path in (out / "figures").iterdir()} == {"stairsteps", "tree_800"}


def test_the_workflow_agrees_with_the_commands(tmp_path):
    config = yaml.safe_load((ROOT / "config" / "msn.yaml").read_text())
    config["msn"]["evaluation_samples"] = 1
    (tmp_path / "msn.yaml").write_text(yaml.safe_dump(config))
    result = snakemake(tmp_path, "msn", "--configfile", "msn.yaml")
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "results/msn/evaluation/precision_recall.png").exists()
    folder = tmp_path / "results/msn/spectra/simulated_enkephalins"
    sequences = pd.read_csv(folder / "sequences.tsv", sep="\t").query("rank == 1")
    assert sequences["sequence"].tolist() == ["YGGF(I/L)", "YAGF(I/L)", "YGGFM"]
    assert sequences["simulated"].all()

    out = tmp_path / "by_command"
    main(["msn", "simulate", "--peptides", "YGGFL", "YAGFL", "YGGFM", "-o", str(out)])
    options = ["--ions", "556", "570", "574", "--no-figures", "-o", str(out)]
    main(["msn", "analyse", str(out / "simulated_spectrum.tsv"), *options])
    by_command = json.loads((out / "summary.json").read_text())
    by_workflow = json.loads((folder / "summary.json").read_text())
    assert by_command == by_workflow
