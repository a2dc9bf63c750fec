import json
import re
from dataclasses import asdict

import pandas as pd
import pytest

from pepcharge.companions.rrf.example import NOISE
from pepcharge.companions.rrf.layout import FIT_FILES
from pepcharge.companions.rrf.plan import Plan, folder_name
from pepcharge.companions.rrf.section import RrfSection
from pepcharge.companions.rrf.settings import MIN_R2, Settings
from pepcharge.support.errors import InputError
from pepcharge.support.settings import validated
from support import ROOT, snakemake


def section(keys):
    return validated(RrfSection, keys, "").model_dump(exclude_none=True)


def test_the_example_recovers_its_truth(tmp_path):
    done = snakemake(tmp_path, "rrf", "--configfile", ROOT / "config/rrf.yaml")
    assert done.returncode == 0, done.stderr
    results = tmp_path / "results/rrf"
    assert all((results / name).stat().st_size for name in FIT_FILES)
    summary = json.loads((results / "summary.json").read_text())
    assert (summary["n"], summary["simulated"]) == (58, True)
    assert {"h_coul", "w_lj", "log_kow"} <= {n.split("_q")[0] for n in summary["coefficients"]}
    assert summary["r2"] > summary["q2_loo"] > 0.3

    truth, measured, predicted = (
        pd.read_table(results / f"{name}.tsv", index_col="code")
        for name in ("example/truth", "responses", "predictions")
    )
    assert (measured["log_rrf"] - truth["log_rrf"]).abs().max() < 0.03
    new = predicted.filter(like="new", axis=0)
    assert new["warning"].notna().tolist() == [False, False, False, True]
    assert (new["log_rrf"] - truth["log_rrf"]).abs().mean() < 2 * NOISE
    found = pd.read_table(results / "concentrations.tsv", index_col="code")
    assert list(found.index) == list(new.index)
    assert (found["concentration_low_95"] < 40).all()
    assert (found["concentration_high_95"] > 40).all()
    assert found["concentration"][:3].tolist() == pytest.approx([40] * 3, rel=10 ** (2 * NOISE) - 1)


def test_dynamics_fan_out_per_compound_system_and_replicate(tmp_path):
    (tmp_path / "c.csv").write_text("code,smiles,rt_min\na/b {x},CCO,2\nA B x,CCN,20\n")
    (tmp_path / "c.yaml").write_text("rrf: {compounds: c.csv, dynamics: true}")
    done = snakemake(tmp_path, "rrf", "-n", "--configfile", "c.yaml")
    assert done.returncode == 0, done.stdout + done.stderr
    jobs = dict(re.findall(r"^(\w+_rrf_\w+) +(\d+)$", done.stdout + done.stderr, re.M))
    rules = ("make_rrf_topology", "equilibrate_rrf_box", "sample_rrf_box")
    assert [jobs[rule] for rule in rules] == ["2", "24", "12"]


def test_schema_and_command_line_share_their_defaults():
    config = section({"example": True})
    assert asdict(Settings(**Plan(config).settings)) == asdict(Settings())
    assert config["min_r2"] == MIN_R2


def plan(tmp_path, sheet, **changes):
    (tmp_path / "c.csv").write_text(sheet)
    config = {"compounds": str(tmp_path / "c.csv"), "dynamics": True} | changes
    return Plan(section(config))


def test_retention_time_sets_the_solvent(tmp_path):
    analytes = plan(tmp_path, "code,smiles,rt_min\na,C,5\nb,C,19\n").analytes
    assert [analytes[folder_name(code)].percent_b for code in "ab"] == [40, 100]


@pytest.mark.parametrize(
    ("sheet", "changes", "words"),
    [
        ("code,smiles\na,C", {}, "rt_min"),
        ("code,smiles,rt_min\na,,1", {}, "no smiles or topology"),
        ("code,smiles,rt_min\na,C,-1", {}, "negative"),
        ("code,topology,rt_min\na,a.top,1", {}, "structure is blank"),
        ("code,smiles,rt_min\na,C,1", {"protocol": {"production_ps": 2}}, "sample_ps"),
        ("code,smiles,rt_min\na,C,1", {"example": True}, "beside real inputs"),
        ("code,smiles,rt_min\na,C,1", {"dynamics": False}, "nothing to do"),
        ("code,smiles,rt_min\na,C,1", {"sample_areas": __file__}, "no model to go by"),
        (
            "code,smiles,rt_min,topology,structure,topology_force_field\na,C,1\nb,,1,t,s,cgenff",
            {},
            "differ: cgenff, gaff2",
        ),
    ],
)
def test_a_bad_study_is_refused_before_any_job(tmp_path, sheet, changes, words):
    with pytest.raises(InputError, match=words):
        plan(tmp_path, sheet, **changes)
