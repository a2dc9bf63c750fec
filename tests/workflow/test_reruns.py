"""However a study got to its sheet, settings and inputs, its results are those of a fresh run."""

import json
import os
import random
import shutil
from dataclasses import replace

import pandas as pd
import pytest

import pepcharge
from pepcharge.simulation.bruker import write_bruker
from pepcharge.simulation.mzml import write_mzml
from support import assert_refused, planned, reinstalled, snakemake, succeeded, write_study

TABLES = [f"results/tables/{name}.tsv" for name in ("csds", "runs", "run_errors")]
ROWS = [
    {"run": run, "spectra": f"{run}.mzML", "identifications": "ids.txt", "raw_file": "sim"}
    for run in "ab"
]


def put_back_in_time(path):
    os.utime(path, (1e9, 1e9))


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


def test_a_missing_file_is_refused_although_its_results_exist(study):
    (study / "a.mzML").unlink()
    write_study(study, ROWS, windows={"max_window_min": 0.3})
    assert_refused(snakemake(study, "csds"), "spectra 'a.mzML' does not exist")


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
        assert (stamp["settings"], stamp["code"]) == (
            direct[name]["settings"],
            direct[name]["code"],
        )
    assert steps["extract_readings"]["settings"]["extraction"]["min_cosine"] == 0.98


class Edits:
    """Each changes what a fresh run would give, or returns the words of its refusal."""

    def __init__(self, folder, run, rng):
        self.folder, self.run, self.rng = folder, run, rng
        self.rows, self.config = [dict(row) for row in ROWS], {}

    def threshold(self):
        section, key, low, high = self.rng.choice(
            [
                ("windows", "max_window_min", 0.5, 0.7),
                ("calibration", "outlier_spreads", 1, 2),
                ("extraction", "min_cosine", 0.99, 0.999),
            ]
        )
        self.config[section] = {key: self.rng.uniform(low, high)}

    def older_identifications(self):
        table = pd.read_csv(self.folder / "ids.txt", sep="\t", dtype=str)
        table = table.sample(frac=0.9, random_state=self.rng.randrange(99))
        table.to_csv(self.folder / "ids.txt", sep="\t", index=False)
        put_back_in_time(self.folder / "ids.txt")

    def older_spectra(self):
        tilt = self.run.mz ** self.rng.uniform(0.5, 1)
        run = replace(self.run, intensity=(self.run.intensity * tilt).astype("f4"))
        write_mzml(run, path := self.folder / self.rng.choice(["a.mzML", "b.mzML"]))
        put_back_in_time(path)

    def swapped_rows(self):
        self.rows.reverse()

    def as_fractions(self):
        merged = not self.rows[0].get("fraction")
        for row in self.rows:
            row |= {"sample": "s", "fraction": row["run"] * merged}

    def lost_files(self):
        shutil.rmtree(self.folder / self.rng.choice([".snakemake", "results/work"]), True)
        self.threshold()

    def missing_file(self):
        self.rng.choice(self.rows)["identifications"] = "gone.txt"
        return "'gone.txt' does not exist"


@pytest.mark.parametrize("seed", range(int(os.environ.get("PEPCHARGE_EDIT_SEEDS", 1))))
def test_random_edits_end_in_a_fresh_runs_tables_or_a_refusal(study, simulated, seed, tmp_path):
    rng = random.Random(seed)
    edits = Edits(study, simulated.run, rng)
    kinds = [name for name in vars(Edits) if name[0] != "_"]
    rng.shuffle(kinds)
    for chosen in (kinds[:2], kinds[2:5], kinds[5:]):
        refusals = list(filter(None, [getattr(edits, kind)() for kind in chosen]))
        write_study(study, edits.rows, **edits.config)
        if refusals:
            assert_refused(snakemake(study, *TABLES), *refusals)
            edits.rows = [row | {"identifications": "ids.txt"} for row in edits.rows]
            write_study(study, edits.rows, **edits.config)
        succeeded(snakemake(study, *TABLES))
        for run in "ab":
            files = (study / f"{run}.mzML", study / "ids.txt", tmp_path / run)
            pepcharge.extract(*files, run="sim", thresholds=edits.config)
            expected = (tmp_path / run / "csd.tsv").read_text()
            assert (study / f"results/runs/{run}/csd.tsv").read_text() == expected, chosen
    results = shutil.ignore_patterns("results", ".snakemake")
    fresh = shutil.copytree(study, tmp_path / "fresh", ignore=results)
    succeeded(snakemake(fresh, *TABLES))
    for table in TABLES:
        assert (study / table).read_text() == (fresh / table).read_text()


def test_a_changed_threshold_does_not_trace_mobility_again(simulated, tmp_path):
    write_bruker(simulated.run, tmp_path / "sim.d")
    rows = [{"run": "sim", "spectra": "sim.d", "identifications": simulated.evidence}]
    write_study(tmp_path, rows, method="adaptive")
    succeeded(snakemake(tmp_path, "csds"))
    pepcharge.extract(
        tmp_path / "sim.d", simulated.evidence, tmp_path / "direct", method="adaptive"
    )
    for name in ("csd.tsv", "ions.tsv"):
        assert (tmp_path / "results/runs/sim" / name).read_text() == (
            tmp_path / "direct" / name
        ).read_text()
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
