"""However a study got to its sheet, settings and inputs, its results are those of a fresh run."""

import json
import shutil

import pytest

import pepcharge
from pepcharge.simulation.bruker import write_bruker
from pepcharge.simulation.mzml import write_mzml
from support import (
    assert_refused,
    planned,
    put_back_in_time,
    reinstalled,
    snakemake,
    succeeded,
    write_study,
)

TABLES = [f"results/tables/{name}.tsv" for name in ("csds", "runs", "run_errors")]
ROWS = [
    {"run": run, "spectra": f"{run}.mzML", "identifications": "ids.txt", "raw_file": "sim"}
    for run in "ab"
]


@pytest.fixture(scope="module")
def finished(simulated, tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    for name in ("a.mzML", "b.mzML"):
        shutil.copy(simulated.mzml, folder / name)
    shutil.copy(simulated.evidence, folder / "ids.txt")
    write_study(folder, ROWS)
    succeeded(snakemake(folder, *TABLES))
    return folder


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "study")


def test_a_reinstall_reruns_nothing_and_hides_nothing(study, tmp_path):
    copy = reinstalled(tmp_path / "copy")
    assert planned(study, *TABLES, root=copy) == {}
    write_study(study, ROWS, centroiding={"keep_zero_points": False})
    assert planned(study, *TABLES, root=copy)["convert_spectra"] == 2


def test_a_reinstall_reruns_nothing_from_the_workflows_own_snakefile(study, tmp_path):
    copy = reinstalled(tmp_path / "copy")
    assert planned(study, *TABLES, "-s", copy / "workflow/Snakefile", root=copy) == {}


def test_an_earlier_steps_new_result_is_followed_though_its_file_is_gone(study):
    write_study(study, ROWS, windows={"max_window_min": 0.3})
    succeeded(snakemake(study, "csds", "--until", "select_targets"))
    shutil.rmtree(study / "results/work")
    assert planned(study, "csds")["aggregate_csds"] == 2


def test_a_missing_file_is_refused_only_for_a_change_that_needs_it(study):
    (study / "a.mzML").unlink()
    write_study(study, ROWS, windows={"max_window_min": 0.3})
    assert planned(study, "csds")["select_targets"] == 2
    write_study(study, ROWS, centroiding={"keep_zero_points": False})
    assert_refused(snakemake(study, "csds"), "spectra 'a.mzML' does not exist", "keep_zero_points")


@pytest.mark.parametrize("lost", [".snakemake", "results/work"])
def test_a_change_is_seen_without_the_records_or_the_files_between(study, lost):
    shutil.rmtree(study / lost)
    write_study(study, ROWS, centroiding={"keep_zero_points": False})
    assert planned(study, *TABLES)["aggregate_csds"] == 2


def test_a_failed_step_does_not_let_the_old_result_pass(study):
    (study / "a.mzML").write_bytes((study / "b.mzML").read_bytes()[:50_000])
    put_back_in_time(study / "a.mzML")
    assert_refused(snakemake(study, "csds"), "a.mzML: the mzML is cut off")
    assert planned(study, "csds")["aggregate_csds"] == 1


def test_the_summary_reports_each_steps_stamp(finished):
    steps = json.loads((finished / "results/runs/a/summary.json").read_text())["steps"]
    assert list(steps) == [
        *("convert_spectra", "read_identifications", "select_targets"),
        *("calibrate_scans", "extract_readings", "aggregate_csds"),
    ]
    assert steps["convert_spectra"]["inputs"]["spectra"]["origin"] == "a.mzML"
    direct = pepcharge.extract(finished / "a.mzML", finished / "ids.txt").summary["steps"]
    for name, stamp in steps.items():
        assert stamp["settings"] == direct[name]["settings"]
        assert stamp["code"] == direct[name]["code"]
    assert steps["extract_readings"]["settings"]["extraction"]["min_cosine"] == 0.98


@pytest.mark.parametrize("keep_times", [True, False])
def test_restored_results_are_not_taken_for_current_ones(study, tmp_path, keep_times):
    backup = shutil.copytree(study / "results", tmp_path / "backup")
    write_study(study, ROWS, extraction={"min_cosine": 0.999})
    succeeded(snakemake(study, "csds"))
    table = study / "results/runs/a/csd.tsv"
    current = table.read_text()
    copy_file = shutil.copy2 if keep_times else shutil.copyfile
    shutil.copytree(backup, study / "results", copy_function=copy_file, dirs_exist_ok=True)
    assert table.read_text() != current
    succeeded(snakemake(study, "csds"))
    assert table.read_text() == current
    assert planned(study, "csds") == {}


def test_one_restored_file_reruns_its_job_and_no_earlier_one(study):
    put_back_in_time(study / "results/tables/run_errors.tsv")
    assert planned(study, *TABLES) == {"compare_runs": 1}
    shutil.copyfile(study / "results/runs/b/csd.tsv", study / "results/runs/a/csd.tsv")
    assert planned(study, "csds") == {"aggregate_csds": 1, "csds": 1}


def test_results_copied_into_a_study_that_has_not_made_them_are_made_again(finished, tmp_path):
    inputs = shutil.ignore_patterns("results", ".snakemake")
    other = shutil.copytree(finished, tmp_path / "other", ignore=inputs)
    write_study(other, ROWS, extraction={"min_cosine": 0.999})
    assert planned(other, "csds")["aggregate_csds"] == 2
    without_logs = shutil.ignore_patterns("logs")
    shutil.copytree(
        finished / "results", other / "results", ignore=without_logs, copy_function=shutil.copyfile
    )
    succeeded(snakemake(other, "csds"))
    summary = json.loads((other / "results/runs/a/summary.json").read_text())
    assert summary["parameters"]["extraction"]["min_cosine"] == 0.999


def test_a_changed_threshold_does_not_trace_mobility_again(simulated, tmp_path):
    write_bruker(simulated.run, tmp_path / "sim.d")
    rows = [{"run": "sim", "spectra": "sim.d", "identifications": simulated.evidence}]
    write_study(tmp_path, rows, method="adaptive")
    succeeded(snakemake(tmp_path, "csds"))
    pepcharge.extract(
        tmp_path / "sim.d", simulated.evidence, tmp_path / "direct", method="adaptive"
    )
    for name in ("csd.tsv", "ions.tsv"):
        by_the_rules = (tmp_path / "results/runs/sim" / name).read_text()
        assert by_the_rules == (tmp_path / "direct" / name).read_text()
    write_study(tmp_path, rows, method="adaptive", adaptive={"identity_sigmas": 3})
    assert set(planned(tmp_path, "csds")) == {"extract_readings", "aggregate_csds", "csds"}


def test_each_searched_run_stands_or_falls_alone(simulated, tmp_path):
    write_mzml(simulated.run, tmp_path / "ms1.mzML")
    proteins = (f">{i}\n{p.sequence}\n" for i, p in enumerate(simulated.run.ions["peptide"]))
    (tmp_path / "db.fasta").write_text("".join(proteins))
    spectra = {"a": simulated.mzml, "b": simulated.mzml, "bad": "ms1.mzML"}
    rows = [{"run": run, "spectra": path, "fasta": "db.fasta"} for run, path in spectra.items()]
    write_study(tmp_path, rows)
    result = snakemake(tmp_path, "--keep-going", "--until", "read_identifications")
    assert_refused(result, "ms1.mzML: it has no data-dependent MS2")
    assert sorted(path.stem for path in tmp_path.glob("results/searches/*/*.tsv")) == ["a", "b"]
    assert len(list(tmp_path.glob("results/work/identifications/*.parquet"))) == 2
    write_study(tmp_path, rows[:1])
    assert not {"search_spectra", "read_identifications"} & set(planned(tmp_path))
    write_study(tmp_path, rows[:1], search={"missed_cleavages": 1})
    assert planned(tmp_path)["search_spectra"] == 1
