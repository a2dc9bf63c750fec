"""Inputs are moved away once they are read. The study goes on, or says which change needs them."""

import os
import shutil

import pytest

from pepcharge import InputError
from pepcharge.simulation.bruker import write_bruker
from pepcharge.study.plan import Study
from pepcharge.study.settings import StudySettings
from support import assert_refused, edit, planned, reinstalled, snakemake, succeeded, write_study

ROWS = [
    {"run": "given", "spectra": "raw/given.mzML", "identifications": "raw/txt", "raw_file": "sim"},
    {"run": "tims", "spectra": "raw/tims.d", "identifications": "ids.txt", "raw_file": "sim"},
    {"run": "searched", "spectra": "raw/searched.mzML", "fasta": "db.fasta"},
    {"run": "table", "quantities": "raw/ions.tsv"},
    {"run": "theirs", "extracted": "raw/theirs"},
]
READING_RULES = {"convert_spectra", "search_spectra", "trace_mobility", "import_extracted"}
THRESHOLD = {"adaptive": {"match_sigmas": 2}}


@pytest.fixture(scope="module")
def finished(simulated, tmp_path_factory):
    """A finished study with every kind of input, most of them in the folder `raw`."""
    folder = tmp_path_factory.mktemp("finished")
    raw = folder / "raw"
    for name in ("txt", "theirs"):
        (raw / name).mkdir(parents=True)
    shutil.copy(simulated.mzml, raw / "given.mzML")
    shutil.copy(simulated.mzml, raw / "searched.mzML")
    write_bruker(simulated.run, raw / "tims.d")
    shutil.copy(simulated.evidence, raw / "txt/evidence.txt")
    shutil.copy(simulated.evidence, folder / "ids.txt")
    peptides = simulated.run.ions["peptide"]
    proteins = (f">{i}\n{peptide.sequence}\n" for i, peptide in enumerate(peptides))
    (folder / "db.fasta").write_text("".join(proteins))
    (raw / "ions.tsv").write_text("peptide\tcharge\tintensity\nAAK\t2\t5\n")
    (raw / "theirs/csd.csv").write_text(",1,2,3,4,5\nAAAK,0,1,0,0,0\n")
    write_study(folder, ROWS, method="adaptive")
    succeeded(snakemake(folder, "csds"))
    return folder


@pytest.fixture
def study(finished, tmp_path, monkeypatch):
    """A finished study whose folder of inputs is gone."""
    folder = shutil.copytree(finished, tmp_path / "study")
    (folder / "raw").rename(tmp_path / "cold")
    monkeypatch.chdir(folder)
    return folder


def plan(folder, rows=ROWS, **config):
    write_study(folder, rows)
    return Study(StudySettings(runs="config/runs.tsv", **{"method": "adaptive"} | config))


def with_cell(run, **cells):
    return [row | cells if row["run"] == run else row for row in ROWS]


def test_nothing_reruns_and_the_report_is_made(study):
    assert planned(study, "csds") == {}
    succeeded(snakemake(study))
    assert "searched" in (study / "results/report.html").read_text()
    (study.parent / "cold").rename(study / "raw")
    assert planned(study) == {}


def test_later_steps_are_redone_from_what_is_stored_even_in_a_copy(study, tmp_path):
    """The copy, without its inputs, ends with the tables of the study that has them back."""
    without_records = shutil.ignore_patterns(".snakemake")
    copy = tmp_path / "copy"
    shutil.copytree(study, copy, copy_function=shutil.copyfile, ignore=without_records)
    write_study(copy, ROWS, method="adaptive", **THRESHOLD)
    jobs = planned(copy, "csds")
    assert jobs["aggregate_csds"] == 3 and not READING_RULES & set(jobs)
    succeeded(snakemake(copy, "csds"))

    (tmp_path / "cold").rename(study / "raw")
    write_study(study, ROWS, method="adaptive", **THRESHOLD)
    before = (study / "results/runs/given/csd.tsv").read_text()
    succeeded(snakemake(study, "csds"))
    assert (study / "results/runs/given/csd.tsv").read_text() != before
    for row in ROWS:
        table = f"results/runs/{row['run']}/csd.tsv"
        assert (copy / table).read_text() == (study / table).read_text()


@pytest.mark.parametrize(
    ("rows", "config", "missing", "change"),
    [
        (ROWS, {"centroiding": {"keep_zero_points": False}}, "given.mzML", "keep_zero_points was"),
        (ROWS, {"identifications": {"q_value": 0.05}}, "txt", "q_value was changed from 0.01 to"),
        (ROWS, {"search": {"min_length": 9}}, "searched.mzML", "search.min_length was changed"),
        (ROWS, {"windows": {"max_window_min": 4}}, "tims.d", "windows.max_window_min was changed"),
        (with_cell("searched", enzyme="LysC"), {}, "searched.mzML", "enzyme setting is now 'LysC'"),
        (with_cell("tims", raw_file="other"), {}, "tims.d", "raw_file was changed from 'sim'"),
    ],
)
def test_a_change_that_needs_the_file_is_named(study, rows, config, missing, change):
    with pytest.raises(InputError, match=f"'raw/{missing}' does not exist.*needs it.*{change}"):
        plan(study, rows, **config)


@pytest.mark.parametrize(("file", "kind"), [("db.fasta", "fasta"), ("ids.txt", "identifications")])
def test_a_changed_input_that_is_there_is_named(study, file, kind):
    lines = (study / file).read_text().splitlines(keepends=True)
    (study / file).write_text("".join(lines[:-2]))
    with pytest.raises(InputError, match=f"its {kind} input is not the one that was read"):
        plan(study)


@pytest.mark.parametrize(
    "rows",
    [
        with_cell("given", spectra="raw/never.mzML"),
        with_cell("given", spectra="raw/searched.mzML"),  # read, but for another run
        with_cell("table", quantities="raw/never.tsv"),
        with_cell("theirs", extracted="raw/never"),
        [*ROWS, ROWS[0] | {"run": "new"}],
    ],
)
def test_a_location_that_was_never_read_is_refused(study, rows):
    with pytest.raises(InputError, match=r"does not exist\. Correct the path"):
        plan(study, rows)


def test_finished_results_stand_without_the_files_between(study):
    shutil.rmtree(study / "results/work")
    assert planned(study, "csds") == {}
    with pytest.raises(InputError, match=r"match_sigmas was changed.*conversion is gone"):
        plan(study, **THRESHOLD)


def test_a_kept_runs_table_is_not_swapped_unnoticed(study):
    shutil.rmtree(study / "results/work")
    shutil.copyfile(study / "results/runs/tims/csd.tsv", study / "results/runs/given/csd.tsv")
    assert_refused(snakemake(study), "given/csd.tsv: it was changed apart from the run's other")


def test_folders_that_were_only_emptied_cost_no_result(study):
    shutil.copytree(study.parent / "cold", study / "raw")
    for name in ("tims.d/analysis.tdf_bin", "txt/evidence.txt", "theirs/csd.csv"):
        (study / "raw" / name).unlink()
    assert planned(study, "csds") == {}


def test_a_store_that_was_copied_in_part_is_no_store(study):
    os.truncate(study / "results/work/runs/given/ms1.arrow", 1000)
    assert "given" in plan(study).reused.finished_runs


def test_restored_results_of_an_earlier_file_of_that_name_are_refused(study, tmp_path):
    (tmp_path / "cold").rename(study / "raw")
    backup = shutil.copytree(study / "results", tmp_path / "backup")
    edit(study / "raw/ions.tsv", "AAK", "GGK")
    succeeded(snakemake(study, "csds"))
    (study / "raw/ions.tsv").unlink()
    shutil.rmtree(study / "results")
    backup.rename(study / "results")
    with pytest.raises(InputError, match="of another file than the one that was last read"):
        plan(study)


def test_new_code_keeps_what_it_cannot_make_again_and_says_so(study, tmp_path):
    code = reinstalled(tmp_path / "code")
    edit(code / "workflow/pepcharge/search/batch.py", '"Oxidation (M); ', '"Oxidation (MW); ')
    result = succeeded(snakemake(study, "csds", root=code))
    assert "Another version of pepcharge made the results of searched." in result.stderr
    edit(code / "workflow/pepcharge/extraction/recipes.py", "version 2", "version 3")
    assert_refused(snakemake(study, "csds", root=code), "converts such spectra differently")
