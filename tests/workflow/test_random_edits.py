"""However a study got to its sheet, settings, inputs and folder, its tables are a fresh run's."""

import os
import random
import shutil
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

import pepcharge
from pepcharge.simulation.mzml import write_mzml
from pepcharge.support.files import checksum
from support import assert_refused, put_back_in_time, snakemake, succeeded, write_study

TABLES = [f"results/tables/{name}.tsv" for name in ("csds", "runs", "run_errors")]
ROUNDS = 5


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """A folder, and its address on a loopback server."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    folder = tmp_path / "archive"
    folder.mkdir()
    handler = partial(QuietHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield folder, f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


class EditedStudy:
    """Run a has a local file, and run b a download. Each `edit_` method is something users do."""

    def __init__(self, root, archive, simulated, rng):
        self.root = root
        self.run = simulated.run
        self.rng = rng
        self.served, self.url = archive
        self.folder = root / "study"
        self.folder.mkdir()
        self.cold = root / "a in cold storage.mzML"
        shutil.copy(simulated.mzml, self.folder / "a.mzML")
        shutil.copy(simulated.mzml, self.served / "b.mzML")
        shutil.copy(simulated.evidence, self.folder / "ids.txt")
        shared = {"identifications": "ids.txt", "raw_file": "sim"}
        self.a = {"run": "a", "spectra": "a.mzML", **shared}
        self.b = {"run": "b", "spectra": self.address_of_b(), **shared}
        self.rows = [self.a, self.b]
        self.config = {}
        self.backups = []
        self.a_is_unread = False
        self.may_need_a = False  # whether an edit since the last run can call for a's spectra

    def address_of_b(self):
        return f"{self.url}/b.mzML#sha256={checksum(self.served / 'b.mzML')}"

    def write_other_spectra(self, path):
        tilt = self.run.mz ** self.rng.uniform(0.5, 1)
        write_mzml(replace(self.run, intensity=(self.run.intensity * tilt).astype("f4")), path)
        put_back_in_time(path)

    def any_copy(self):
        """As `cp -a`, or as `cp -r`, which gives every file a new time."""
        copy_file = self.rng.choice([shutil.copy2, shutil.copyfile])
        return partial(shutil.copytree, symlinks=True, copy_function=copy_file)

    def edit_threshold(self):
        section, key, low, high = self.rng.choice(
            [
                ("windows", "max_window_min", 0.5, 0.7),
                ("calibration", "outlier_spreads", 1, 2),
                ("extraction", "min_cosine", 0.99, 0.999),
            ]
        )
        self.config[section] = {key: self.rng.uniform(low, high)}

    def edit_centroiding(self):
        self.config["centroiding"] = {"min_peak_intensity": self.rng.randrange(100, 400)}
        self.may_need_a = True

    def edit_older_identifications(self):
        table = pd.read_csv(self.folder / "ids.txt", sep="\t", dtype=str)
        table = table.sample(frac=0.9, random_state=self.rng.randrange(99))
        table.to_csv(self.folder / "ids.txt", sep="\t", index=False)
        put_back_in_time(self.folder / "ids.txt")

    def edit_older_spectra(self):
        self.cold.unlink(missing_ok=True)
        self.write_other_spectra(self.folder / "a.mzML")
        self.a_is_unread = True

    def edit_checksum(self):
        self.write_other_spectra(self.served / "b.mzML")
        self.b["spectra"] = self.address_of_b()

    def edit_swapped_rows(self):
        self.rows.reverse()

    def edit_as_fractions(self):
        merged = not self.a.get("fraction")
        for row in self.rows:
            row |= {"sample": "s", "fraction": row["run"] if merged else ""}

    def edit_lost_files(self):
        lost = self.rng.choice([".snakemake", "results/work"])
        if lost == ".snakemake" and self.cold.exists():
            self.bring_back_a()  # or nothing could tell which file of its name was the last
        shutil.rmtree(self.folder / lost, ignore_errors=True)
        self.may_need_a = True
        self.edit_threshold()

    def edit_mistyped_path(self):
        self.rng.choice(self.rows)["identifications"] = "gone.txt"

    def edit_restored_backup(self):
        part = self.rng.choice(["results", "results", "results/runs/a", "results/tables"])
        shutil.rmtree(self.folder / part)
        self.any_copy()(self.rng.choice(self.backups) / part, self.folder / part)
        self.may_need_a = True

    def edit_moved_study(self):
        moved = self.folder.with_name(f"{self.folder.name} moved")
        self.any_copy()(self.folder, moved)
        shutil.rmtree(self.folder)
        self.folder = moved

    def edit_raw_file_removed(self):
        # A file that is replaced and gone before any run has seen it leaves no trace, and
        # without .snakemake, neither does one whose results give way to older ones.
        is_known = (self.folder / ".snakemake").exists() and not self.a_is_unread
        if is_known and not self.cold.exists():
            (self.folder / "a.mzML").rename(self.cold)

    def bring_back_a(self):
        self.cold.rename(self.folder / "a.mzML")

    def make_tables(self):
        write_study(self.folder, self.rows, **self.config)
        return snakemake(self.folder, *TABLES)

    def run_and_mend(self):
        """A refusal must name a cause that the edits have given it."""
        result = self.make_tables()
        while result.returncode:
            said = result.stdout + result.stderr
            if "gone.txt" in said:
                assert_refused(result, "'gone.txt' does not exist")
                self.a["identifications"] = self.b["identifications"] = "ids.txt"
            else:
                assert self.cold.exists() and self.may_need_a, said
                assert_refused(result, "'a.mzML' does not exist, and run 'a' needs it again: ")
                self.bring_back_a()
            result = self.make_tables()
        assert all(row["identifications"] == "ids.txt" for row in self.rows)
        self.a_is_unread = False
        self.may_need_a = not (self.folder / "results/work/runs/a/ms1.arrow").exists()
        backup = self.root / f"backup {len(self.backups)}"
        shutil.copytree(self.folder / "results", backup / "results", symlinks=True)
        self.backups.append(backup)

    def spectra_of(self, run):
        if run == "b":
            return self.served / "b.mzML"
        return self.cold if self.cold.exists() else self.folder / "a.mzML"


@pytest.mark.parametrize("seed", range(int(os.environ.get("PEPCHARGE_EDIT_SEEDS", 1))))
def test_random_edits_end_in_a_fresh_runs_tables_or_a_refusal(archive, simulated, seed, tmp_path):
    """Every edit is made at least once, a few in each round, and the study is run after each."""
    rng = random.Random(seed)
    study = EditedStudy(tmp_path, archive, simulated, rng)
    study.run_and_mend()
    edits = [name for name in vars(EditedStudy) if name.startswith("edit_")]
    edits += ["edit_restored_backup", "edit_raw_file_removed", "edit_threshold"]
    rng.shuffle(edits)
    for round_number in range(ROUNDS):
        chosen = edits[round_number::ROUNDS]
        for edit in chosen:
            getattr(study, edit)()
        study.run_and_mend()
        for run in "ab":
            files = (study.spectra_of(run), study.folder / "ids.txt", tmp_path / run)
            pepcharge.extract(*files, run="sim", thresholds=study.config)
            expected = (tmp_path / run / "csd.tsv").read_text()
            assert (study.folder / f"results/runs/{run}/csd.tsv").read_text() == expected, chosen

    fresh = tmp_path / "fresh"
    write_study(fresh, study.rows, **study.config)
    shutil.copy(study.spectra_of("a"), fresh / "a.mzML")
    shutil.copy(study.folder / "ids.txt", fresh)
    succeeded(snakemake(fresh, *TABLES))
    for table in TABLES:
        assert (study.folder / table).read_text() == (fresh / table).read_text()
