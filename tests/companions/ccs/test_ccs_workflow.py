from dataclasses import asdict

import pytest
import yaml

from pepcharge.cli.main import main
from pepcharge.companions.ccs import plan
from pepcharge.companions.ccs.section import CcsSection
from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.support.errors import InputError
from pepcharge.support.settings import validated
from pepcharge.support.tables import read_result
from support import ROOT, pepcharge, snakemake


def section(**keys):
    return validated(CcsSection, keys, "test").model_dump(exclude_none=True)


def test_the_workflow_predicts_for_a_users_table(tmp_path):
    (tmp_path / "my peptides.csv").write_text("peptide,charge\nVLDELTLARK,2\n")
    (tmp_path / "ccs.yaml").write_text("ccs: {predict: my peptides.csv}")
    done = snakemake(tmp_path, "ccs", "--configfile", "ccs.yaml")
    assert done.returncode == 0, done.stderr
    assert 330 < read_result(tmp_path / "results/ccs/predicted.tsv")["ccs"][0] < 400
    assert [path.name for path in (tmp_path / "results/ccs").iterdir()] == ["predicted.tsv"]


def test_every_step_can_be_planned_in_a_folder_made_by_init(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    config = yaml.safe_load((tmp_path / "config/ccs.yaml").read_text())
    config["ccs"] |= {"model": "train", "charge_tables": "simulated", "proteome": {"umap": 500}}
    (tmp_path / "config/ccs.yaml").write_text(yaml.safe_dump(config))
    done = pepcharge("run", "ccs", "--configfile", "config/ccs.yaml", "--dry-run", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    scripts = list((ROOT / "workflow/scripts/ccs").glob("*.py"))
    assert len(scripts) == 8
    for script in scripts:
        assert f"rule {script.stem}:" in done.stdout + done.stderr


def test_the_schema_has_the_commands_training_defaults():
    assert section()["training"] == asdict(TrainingSettings())


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "names no input"),
        ({"evidenc": "simulated"}, "'evidence'"),
        ({"evidence": ["absent.txt"]}, "no such file"),
        ({"predict": "simulated", "model": "train"}, "nothing to train on"),
    ],
)
def test_a_bad_configuration_is_explained(keys, words):
    with pytest.raises(InputError, match=words):
        plan.input_files(section(**keys))
