"""The rules of `rrf`: the example, what is planned and refused, and when a job reruns."""

import json
import re
from dataclasses import asdict

import pandas as pd
import pytest

from pepcharge.companions.rrf.example import NOISE
from pepcharge.companions.rrf.layout import FIT_FILES
from pepcharge.companions.rrf.plan import fit_settings, make_plan
from pepcharge.companions.rrf.section import RrfSection
from pepcharge.companions.rrf.settings import DEFAULT_MIN_R2, FitSettings
from pepcharge.companions.rrf.simulation_stamps import simulation_stamp, topology_stamp
from pepcharge.companions.rrf.simulations import folder_name
from pepcharge.support.errors import InputError
from pepcharge.support.settings import validated
from support import ROOT, edit, planned, put_back_in_time, reinstalled, snakemake, succeeded


def section(keys):
    """Return the configuration's `rrf` section with its defaults, as the rules get it."""
    return validated(RrfSection, keys, "").model_dump(exclude_none=True)


def test_the_example_recovers_its_truth(tmp_path):
    """The fit finds the true terms, and the four unknowns come out near their 40."""
    done = snakemake(tmp_path, "rrf", "--configfile", ROOT / "config/rrf.yaml")
    assert done.returncode == 0, done.stderr
    results = tmp_path / "results/rrf"
    assert all((results / name).stat().st_size for name in FIT_FILES)
    summary = json.loads((results / "summary.json").read_text())
    assert summary["n"] == 58
    assert summary["simulated"] is True
    terms_without_percentiles = {term.split("_q")[0] for term in summary["coefficients"]}
    assert {"h_coul", "w_lj", "log_kow"} <= terms_without_percentiles
    assert summary["r2"] > summary["q2_loo"] > 0.3

    truth = pd.read_table(results / "example/truth.tsv", index_col="code")
    measured = pd.read_table(results / "responses.tsv", index_col="code")
    predicted = pd.read_table(results / "predictions.tsv", index_col="code")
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
    assert jobs["make_rrf_topology"] == "2"
    assert jobs["equilibrate_rrf_box"] == "24"
    assert jobs["sample_rrf_box"] == "12"


def test_schema_and_command_line_share_their_defaults():
    config = section({"example": True})
    assert asdict(FitSettings(**fit_settings(config))) == asdict(FitSettings())
    assert config["min_r2"] == DEFAULT_MIN_R2


def plan_of(tmp_path, sheet, **changes):
    """Return the plan of a study with dynamics, from the CSV text of its sheet."""
    (tmp_path / "c.csv").write_text(sheet)
    config = {"compounds": str(tmp_path / "c.csv"), "dynamics": True} | changes
    return make_plan(section(config))


def test_retention_time_sets_the_solvent(tmp_path):
    analytes = plan_of(tmp_path, "code,smiles,rt_min\na,C,5\nb,C,19\n").dynamics.analytes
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
        plan_of(tmp_path, sheet, **changes)


def test_an_input_replaced_by_an_older_file_is_read_again(tmp_path):
    areas = "code,concentration,area\n" + "".join(f"a,{c},{c}00\n" for c in (1, 2, 4))
    (tmp_path / "areas.csv").write_text(areas)
    (tmp_path / "c.csv").write_text("code,rt_min\na,2\n")
    (tmp_path / "c.yaml").write_text("rrf: {compounds: c.csv, areas: areas.csv}")
    arguments = ("results/rrf/responses.tsv", "--configfile", "c.yaml")
    succeeded(snakemake(tmp_path, *arguments))
    assert planned(tmp_path, *arguments, root=reinstalled(tmp_path / "copy")) == {}
    edit(tmp_path / "areas.csv", "400", "410")
    put_back_in_time(tmp_path / "areas.csv")
    assert planned(tmp_path, *arguments) == {"measure_rrf_responses": 1}


def test_simulations_without_records_stand_or_fall_by_their_stamps(tmp_path):
    """Copied results are kept, until the length of the run or the molecule changes."""

    def plan_with(smiles, production_ps):
        (tmp_path / "c.csv").write_text(f"code,smiles,rt_min\na,{smiles},2\n")
        protocol = {"replicates": 1, "production_ps": production_ps}
        keys = {"compounds": str(tmp_path / "c.csv"), "dynamics": True, "protocol": protocol}
        (tmp_path / "c.yaml").write_text(json.dumps({"rrf": keys}))
        return make_plan(section(keys)).dynamics

    def write(path, text):
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)

    rules = (ROOT / "workflow/rules/companions/rrf.smk").read_text()
    version = re.search(r'RRF_DYNAMICS_VERSION = "(\w+)"', rules)[1]
    plan = plan_with("CCO", 100)
    analyte = folder_name("a")
    write(f"results/rrf/dynamics/{analyte}/analyte.gro", "")
    write(f"results/rrf/dynamics/{analyte}/analyte.top", topology_stamp(plan, analyte, version))
    for simulation in plan.simulations:
        write(simulation.energy_file, simulation_stamp(plan, simulation, version))

    assert set(planned(tmp_path, "--configfile", "c.yaml")) == {"collect_rrf_energies", "default"}
    plan_with("CCO", 200)
    jobs = planned(tmp_path, "--configfile", "c.yaml")
    assert jobs["sample_rrf_box"] == 2 and "make_rrf_topology" not in jobs
    plan_with("CCN", 100)
    assert planned(tmp_path, "--configfile", "c.yaml")["make_rrf_topology"] == 1
