"""A study that an earlier release made, with its raw files deleted, goes on under this code."""

import io
import json
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from deposits import fasta_of, files_of_folder
from pepcharge.simulation.bruker import write_bruker
from support import ROOT, assert_refused, planned, snakemake, succeeded, write_study

FIRST_RELEASE = "6d36843"
SECOND_RELEASE = "e7ab3a3"
pytestmark = pytest.mark.upgrade


@pytest.fixture
def first_release(tmp_path):
    return checked_out(FIRST_RELEASE, tmp_path / "first")


def checked_out(commit, folder):
    """Unpack a commit of this repository into `folder`, and return the folder."""
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if packed.returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def test_the_same_csds_and_no_download(first_release, pride, settings, simulated, tmp_path):
    """The first release's conversions and searches stand, if the settings are the same."""
    write_bruker(simulated.run, tmp_path / "tims.d")
    files = files_of_folder(tmp_path / "tims.d")
    files |= {"sim.mzML": simulated.mzml.read_bytes(), "ids.txt": simulated.evidence.read_bytes()}
    pride.deposit("PXD000123", files)
    pride.pages["/a run.mzML"] = files["sim.mzML"]
    pride.pages["/db.fasta"] = fasta_of(simulated).encode()
    rows = [
        {"run": "tims", "spectra": "PXD000123", "identifications": "PXD000123/ids.txt"},
        {
            "run": "searched",
            "spectra": f"{pride.url}/a%20run.mzML",
            "fasta": f"{pride.url}/db.fasta",
        },
    ]
    archives = {"keep_raw": False, "pride_api": settings.pride_api, "attempts": 1}
    study = Path.cwd()
    write_study(study, rows, archives=archives, search={"min_length": 8})
    succeeded(snakemake(study, "csds", root=first_release))
    before = {path: path.read_text() for path in study.glob("results/runs/*/csd.tsv")}
    assert len(before) == 2 and not list(study.glob("resources/spectra/*"))

    # What it made with other settings is not taken over.
    assert planned(study, "--config", "search={min_length: 9}")["fetch_spectra"] == 1
    assert planned(study, "--config", "centroiding={min_peak_intensity: 9}")["fetch_spectra"] == 2
    assert "fetch_spectra" not in planned(study, "--config", "method=adaptive")
    pride.requests.clear()
    assert not {"fetch_spectra", "fetch_file", "list_archive"} & set(planned(study))
    succeeded(snakemake(study))
    assert not pride.requests and (study / "results/report.html").exists()
    assert {path: path.read_text() for path in before} == before
    steps = json.loads((study / "results/runs/searched/summary.json").read_text())["steps"]
    assert steps["search_spectra"]["settings"]["search"]["min_length"] == 8
    assert planned(study) == {}


def local_study(folder, simulated):
    """Put the inputs of two runs in `folder/raw`, and return the rows of their sheet."""
    raw = folder / "raw"
    raw.mkdir()
    shutil.copy(simulated.mzml, raw / "sim.mzML")
    shutil.copy(simulated.evidence, raw / "ids.txt")
    (folder / "db.fasta").write_text(fasta_of(simulated))
    return [
        {"run": "sim", "spectra": "raw/sim.mzML", "identifications": "raw/ids.txt"},
        {"run": "searched", "spectra": "raw/sim.mzML", "fasta": "db.fasta"},
    ]


def test_the_first_releases_inputs_may_be_in_cold_storage(first_release, simulated, tmp_path):
    study = tmp_path / "study"
    study.mkdir()
    rows = local_study(study, simulated)
    write_study(study, rows)
    succeeded(snakemake(study, "csds", root=first_release))
    before = {path: path.read_text() for path in study.glob("results/runs/*/csd.tsv")}
    shutil.rmtree(study / "raw")
    succeeded(snakemake(study))
    assert len(before) == 2 and {path: path.read_text() for path in before} == before
    assert (study / "results/report.html").exists()
    write_study(study, rows, extraction={"min_cosine": 0.9})
    assert_refused(snakemake(study), "'raw/ids.txt' does not exist", "min_cosine was changed")


def test_the_second_releases_searches_and_tracings_stand(pride, settings, simulated, tmp_path):
    """They stand only as long as today's code would give the same, which the end checks."""
    study = Path.cwd()
    rows = local_study(study, simulated)
    write_bruker(simulated.run, tmp_path / "tims.d")
    files = files_of_folder(tmp_path / "tims.d")
    pride.deposit("PXD000123", files | {"far.mzML": simulated.mzml.read_bytes()})
    rows += [
        {"run": "tims", "spectra": "PXD000123", "identifications": simulated.evidence},
        {"run": "far", "spectra": "PXD000123", "fasta": "db.fasta"},
    ]
    config = {"method": "adaptive", "archives": settings.model_dump() | {"keep_raw": False}}
    write_study(study, rows, **config)
    succeeded(snakemake(study, "csds", root=checked_out(SECOND_RELEASE, tmp_path / "second")))

    fresh = tmp_path / "fresh"
    fresh.mkdir()
    (study / "raw").rename(fresh / "raw")
    shutil.copy(study / "db.fasta", fresh)
    config["adaptive"] = {"match_sigmas": 2}
    write_study(study, rows, **config)
    pride.requests.clear()
    assert planned(study, "csds")["aggregate_csds"] == 4
    succeeded(snakemake(study, "csds"))
    assert not pride.requests

    write_study(fresh, rows, **config)
    succeeded(snakemake(fresh, "csds"))
    for row in rows:
        table = f"results/runs/{row['run']}/csd.tsv"
        assert (study / table).read_text() == (fresh / table).read_text()
