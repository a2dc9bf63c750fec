"""`pepcharge run` takes its arguments as Snakemake does, and replaces none of the user's files."""

import pytest

from pepcharge.cli.run import snakemake_command
from support import ROOT, assert_refused, pepcharge, succeeded, write_study

SLURM = str(ROOT / "profiles/slurm")
ROW = {"run": "a", "quantities": "ions.tsv"}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "ions.tsv").write_text("run\tpeptide\tcharge\tintensity\na\tAAK\t2\t5\n")
    write_study(tmp_path, [ROW])
    return tmp_path


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize("words", ["-nc1", "--dry-r", "--profile=dry", "--executor=dryrun"])
def test_a_dry_run_is_known_however_it_is_asked_for(study, words):
    write(study / "dry/config.yaml", "dry-run: true\n")
    result = succeeded(pepcharge("run", words, cwd=study))
    assert "sum_quantities" in result.stdout + result.stderr
    assert "Finished" not in result.stdout and not (study / "results").exists()


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        (["--profile=slurm"], [f"--profile={SLURM}"]),
        (["--prof", "profiles/slurm"], ["--prof", SLURM]),
        (
            ["--profile", "slurm", "--config", "x=slurm"],
            ["--profile", SLURM, "--config", "x=slurm"],
        ),
    ],
)
def test_the_packaged_profile_is_found_in_every_spelling(tmp_path, monkeypatch, given, passed):
    monkeypatch.chdir(tmp_path)
    command = snakemake_command(given)
    assert command[-len(passed) :] == passed
    assert "--cores" not in command


def test_all_cores_are_used_only_if_nothing_says_how_many(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "--cores" not in snakemake_command(["--core=3"])
    assert "--cores" in snakemake_command(["-dproject"])  # a folder, although it has a j and a c
    write(tmp_path / "profiles/default/config.yaml", "cores: 3\n")
    assert "--cores" not in snakemake_command([])


def test_a_report_that_was_not_asked_for_is_not_called_current(study):
    succeeded(pepcharge("run", "csds", cwd=study))
    write(study / "results/report.html", "of other settings")
    said = succeeded(pepcharge("run", "csds", cwd=study)).stdout
    assert "Nothing to do" in said and "Report" not in said


@pytest.mark.parametrize("name", ["report.html", "tables/dataset.tsv", "runs/a/summary.json"])
def test_a_results_folder_of_the_users_own_is_not_overwritten(study, name):
    users_file = write(study / "results" / name, '{"format_version": 1}')
    assert_refused(pepcharge("run", cwd=study), f"results/{name}: ", "pepcharge made it")
    assert users_file.read_text() == '{"format_version": 1}'
    assert not (study / "results/logs").exists()


def test_a_users_files_among_the_results_are_not_lost(study):
    ions = write(study / "results/runs/a/ions.tsv", "mine")
    assert_refused(pepcharge("run", "csds", cwd=study), "results/runs/a/ions.tsv")
    ions = ions.rename(ions.with_name("my_ions.tsv"))
    succeeded(pepcharge("run", "csds", cwd=study))
    table = study / "results/runs/a/csd.tsv"
    made = table.read_text()
    table.write_text(f"{made}my note\n")
    assert "A copy is in results/edited/" in succeeded(pepcharge("run", "csds", cwd=study)).stderr
    (copy,) = study.glob("results/edited/*/runs/a/*")
    assert copy.read_text() == f"{made}my note\n"
    assert table.read_text() == made
    assert ions.read_text() == "mine"


def test_an_output_is_never_an_input(study):
    succeeded(pepcharge("run", "csds", cwd=study))
    table = write(study / "results/runs/a/left_out.tsv", (study / "ions.tsv").read_text())
    (study / "link.tsv").symlink_to(table)
    write_study(study, [ROW, {"run": "b", "quantities": "link.tsv", "raw_file": "a"}])
    assert_refused(pepcharge("run", "csds", cwd=study), "link.tsv: it is an input, yet")
    assert table.read_text() == (study / "ions.tsv").read_text()
